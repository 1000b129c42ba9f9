import { constantChunks } from '../../../native/image/constants.js';
import type { Image } from '../../../native/image/image.js';
import type { Chunk } from '../../../native/image/memory.js';
import type { Range } from '../../../native/image/range.js';

/** For each crate, a text that it only uses once it has been given a command. They are asked in this order. */
const LANDMARKS = {
  // Every version describes its `help` subcommand so.
  clap: 'this message or the help of the given subcommand(s)',
  bpaf: 'Available positional items:',
  getopts: 'this long-format option was given no name',
  // These are given no command, and are read by trial. The last two show by the paths in their panic messages.
  argh: 'Trailing arguments are not allowed after `help`',
  'pico-args': '/pico-args',
  lexopt: '/lexopt',
} as const;
export type LibraryName = keyof typeof LANDMARKS;

/** Every version of clap has the first. The second lies within one group of eight bytes of its landmark, after either lead. */
const [CLAP_BUG_REPORTS, CLAP_PIECE] = ['clap-rs/clap/issues', 'ven sub'];

/** A landmark can follow a word of this length that differs between versions, as `Prints ` does. */
const LEAD_BYTES = 7;
const LONGEST = Math.max(...Object.values(LANDMARKS).map(({ length }) => length));
/** A program can link several versions of a crate, but not more than this. */
const MAX_COPIES = 4;
/** Rust's standard library alone takes more than this. */
const MIN_RUST_BYTES = 200 * 1024;

/** Where a program has the landmarks of the crates that it links. Empty for one that is not Rust. */
export function findLandmarks(image: Image): Map<LibraryName, Range[]> {
  const found = new Map(Object.keys(LANDMARKS).map((name) => [name as LibraryName, [] as Range[]]));
  for (const { address, bytes } of mayBeRust(image) ? constantChunks(image, LONGEST) : []) {
    for (const [name, ranges] of found) {
      const text = LANDMARKS[name];
      for (let at = bytes.indexOf(text); at >= 0 && ranges.length < MAX_COPIES; at = bytes.indexOf(text, at + 1))
        ranges.push({ start: address + at - LEAD_BYTES, end: address + at + text.length });
    }
  }
  if (image.platform === 'darwin' && found.get('clap')?.length === 0) found.set('clap', clapLandmarkInCode(image));
  return new Map([...found].filter(([, ranges]) => ranges.length > 0));
}

/** For an Intel Mac, the compiler copies a short text eight bytes at a time from within the code, and keeps no constant. */
function clapLandmarkInCode(image: Image): Range[] {
  if (!mayBeRust(image) || findText(image, CLAP_BUG_REPORTS).length === 0) return [];
  return image.codeRanges().flatMap((range) => placesOf(CLAP_PIECE, image.memory.chunks(range, CLAP_PIECE.length)));
}

/** Where a text is among a program's constants. */
export function findText(image: Image, text: string): Range[] {
  return placesOf(text, constantChunks(image, text.length));
}

function placesOf(text: string, chunks: Iterable<Chunk>): Range[] {
  const ranges: Range[] = [];
  for (const { address, bytes } of chunks) {
    for (let at = bytes.indexOf(text); at >= 0 && ranges.length < MAX_COPIES; at = bytes.indexOf(text, at + 1))
      ranges.push({ start: address + at, end: address + at + text.length });
  }
  return ranges;
}

/** Rust's standard library brings tables for unwinding, which C has not, and walks the stack itself, unlike C++. */
export function mayBeRust(image: Image): boolean {
  const { extent, libraries } = image;
  if (extent.end - extent.start < MIN_RUST_BYTES) return false;
  const usesCxx = libraries.some((name) => /^lib(?:std)?c\+\+/.test(name));
  return (
    image.relocations.imports.has('_Unwind_GetIP') || (!usesCxx && image.sectionsFor('exceptionTables').length > 0)
  );
}
