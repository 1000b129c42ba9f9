import { OWN_NAME } from '../synopsis.js';

/** Stands for a byte that is no part of the text, so that offsets stay as they are. No UTF-8 has it. */
export const FILLER = '\xff';
/** A placeholder's first byte is followed by no byte that would make it a character of UTF-8. */
const TEXT_UP_TO_PLACEHOLDER =
  /(?:[^\0\xc0-\xff]|[\xc2-\xf4][\x80-\xbf]){0,8000}(?=[\xc0\xc1]|[\xc2-\xfe](?![\x80-\xbf]))/y;
const [LONG_PIECE, PLACEHOLDER] = [0x80, 0xc0];
/** The bytes that follow a placeholder for each of its low bits: flags, width, precision and the argument's index. */
const FIELD_BYTES = [4, 2, 2, 2];
/** The second bit says that the width is an argument, as in `{:1$}`. The first argument's index is left out. */
const HAS_WIDTH = 0x02 | 0x10;
const MAX_PIECES = 200;

/**
 * Newer Rust keeps a format string as one run of bytes: pieces of text, each after its length, between placeholders.
 * Makes plain text of those that hold a usage line.
 */
export function withPlainTemplates(data: string): string {
  let [done, upTo] = ['', 0];
  for (const index of usageLines(data)) {
    if (index < upTo) continue;
    TEXT_UP_TO_PLACEHOLDER.lastIndex = index;
    const start = index + (TEXT_UP_TO_PLACEHOLDER.exec(data)?.[0].length ?? Number.NaN);
    const plain = Number.isNaN(start) ? undefined : plainFrom(data, start);
    if (plain !== undefined) [done, upTo] = [done + data.slice(upTo, start) + plain, start + plain.length];
  }
  return upTo === 0 ? data : done + data.slice(upTo);
}

function* usageLines(data: string): Generator<number> {
  for (let index = data.indexOf('sage:'); index >= 0; index = data.indexOf('sage:', index + 1)) yield index;
}

/** The rest of a template, at the same length. Undefined unless the lengths of its pieces lead to its end. */
function plainFrom(data: string, start: number): string | undefined {
  let plain = '';
  /** What the last placeholder shows as. It is put where the length of the next piece is too. */
  let shown = '';
  for (let at = start, count = 0; count < MAX_PIECES; count++) {
    const code = data.charCodeAt(at);
    if (code === 0) return count > 1 ? plain.padEnd(at - start, FILLER) : undefined;
    if (code >= PLACEHOLDER) {
      at += FIELD_BYTES.reduce((sum, bytes, bit) => sum + (code & (1 << bit) ? bytes : 0), 1);
      // One with a width fills a column.
      shown = code & HAS_WIDTH ? '  ' : OWN_NAME;
    } else if (code <= LONG_PIECE && shown !== '') {
      // Only after a placeholder: any plain text could pass for a row of pieces.
      const length = code === LONG_PIECE ? data.charCodeAt(at + 1) + 256 * data.charCodeAt(at + 2) : code;
      at += code === LONG_PIECE ? 3 : 1;
      plain = (plain + shown).padEnd(at - start, FILLER) + data.slice(at, at + length);
      [at, shown] = [at + length, ''];
    } else return undefined;
  }
  return undefined;
}
