import { Budget } from '../../../gaps/budget.js';
import type { Datum } from '../../../native/flow/datum.js';
import { atomsOf, Symbolic } from '../../../native/flow/value.js';
import type { Image } from '../../../native/image/image.js';

export const WORD = 8;
/** No list of options or commands is longer. */
export const MAX_ROWS = 2000;
/** Enough for a description's first sentence. */
const TEXT_BYTES = 400;
/** Lists lead to lists, which in a damaged file can be themselves. After this many reads, all reads as zero. */
const MAX_READS = 10_000_000;
const MAX_STRING_BYTES = 64 * 1024;
/** Where a table that code builds is taken to lie: above every file. */
export const BUILT_START = 2 ** 47;
/** Stands for a pointer to the stack or the heap, such as to the variable that an option sets. */
const SOME_POINTER = BUILT_START - WORD;

const NOT_TEXT = /[\0-\x08\x0e-\x1a\x1c-\x1f\x7f]|\ufffd(?!$)/;
const BARE_NAME = /^[A-Za-z0-9?#][\w.+:-]{0,60}=?$/;
/** With its dashes, a name may be written as help shows it: `-o, --output <file>`. */
const DASHED_NAME = /^ {0,8}--?[\w?#[][^\n]{0,80}$/;

export type WordKind = 'null' | 'number' | 'code' | 'data';

export function isName(text: string | undefined): text is string {
  return text !== undefined && (BARE_NAME.test(text) || DASHED_NAME.test(text));
}

/** A program's memory as words, pointers and strings. What is not there reads as zero. */
export class Data {
  private readonly reads = new Budget(MAX_READS, { doing: 'reading its arrays of structs', unit: 'reads' });
  private readonly texts = new Map<number, string>();
  /** By offset. A word that code built is slow to read. */
  private readonly builtWords = new Map<number, number>();
  private readonly kinds = new Map<number, WordKind>();

  /**
   * With `isSized`, a string or a list is a pointer and a length, as in Go, Rust and Zig; else it has a terminator.
   * `built` points to memory that code has filled in, which is then found at `BUILT_START`.
   */
  constructor(
    readonly image: Image,
    readonly isSized: boolean,
    private readonly built?: Datum,
  ) {}

  word(address: number): number {
    if (!this.reads.spend()) return 0;
    if (address < BUILT_START) return this.image.memory.integer(address, WORD) ?? 0;
    const word = this.builtWords.get(address - BUILT_START) ?? this.builtWord(address);
    this.builtWords.set(address - BUILT_START, word);
    return word;
  }

  private builtWord(address: number): number {
    const first = atomsOf(this.built?.field(address - BUILT_START).value)[0];
    if (first instanceof Symbolic) return /^(?:stack|result)$/.test(first.origin.kind) ? SOME_POINTER : 0;
    // Two `int`s, of which one may not have been stored.
    return first === undefined ? this.integer(address, 4) + this.integer(address + 4, 4) * 2 ** 32 : Number(first);
  }

  integer(address: number, size: 1 | 2 | 4): number {
    if (address < BUILT_START) return this.image.memory.integer(address, size) ?? 0;
    return (this.built?.integerAt(address - BUILT_START, size) ?? 0) >>> 0;
  }

  kindAt(slot: number): WordKind {
    if (!this.reads.spend()) return 'null';
    let kind = this.kinds.get(keyOf(slot));
    if (kind === undefined) {
      kind = this.kindOf(this.word(slot));
      this.kinds.set(keyOf(slot), kind);
    }
    return kind;
  }

  private kindOf(value: number): WordKind {
    const { image } = this;
    if (value === 0) return 'null';
    if (value < image.extent.start) return 'number';
    if (image.isFunction(value) || image.relocations.importAt(value)?.offset === 0) return 'code';
    return value === SOME_POINTER || image.memory.segmentAt(value) ? 'data' : 'number';
  }

  /** Where a slot points, if a struct or an array of pointers can be there. */
  target(slot: number): number | undefined {
    const value = this.word(slot);
    return value % WORD === 0 && value !== SOME_POINTER && this.kindAt(slot) === 'data' ? value : undefined;
  }

  /** The length that follows a pointer, if it can be that of a list. Undefined where lists have terminators. */
  count(slot: number): number | undefined {
    if (!this.isSized) return undefined;
    const count = this.word(slot + WORD);
    return count > 0 && count <= MAX_ROWS ? count : 0;
  }

  /** The start of the string that a slot points to, unless that is empty. */
  text(slot: number): string | undefined {
    if (!this.reads.spend()) return undefined;
    const key = keyOf(slot);
    let text = this.texts.get(key);
    if (text === undefined) {
      text = this.readText(slot) ?? '';
      this.texts.set(key, text);
    }
    return text || undefined;
  }

  /** The strings in the list that a slot points to. */
  textList(slot: number, limit: number): string[] {
    const list = this.target(slot);
    const texts: string[] = [];
    for (let index = 0; list !== undefined && index < Math.min(this.count(slot) ?? limit, limit); index++) {
      const text = this.text(list + index * (this.isSized ? 2 : 1) * WORD);
      if (text === undefined) break;
      texts.push(text);
    }
    return texts;
  }

  private readText(slot: number): string | undefined {
    const { memory } = this.image;
    const pointer = this.word(slot);
    if (slot >= BUILT_START && this.kindAt(slot) === 'data' && !this.image.isConstant(pointer)) {
      return printable(this.built?.field(slot - BUILT_START).text);
    }
    const length = this.isSized ? this.word(slot + WORD) : TEXT_BYTES;
    if (length <= 0 || length > MAX_STRING_BYTES || memory.segmentAt(pointer)?.writable !== false) return undefined;
    if (this.image.isFunction(pointer)) return undefined;
    const bytes = memory.bytes(pointer, Math.min(length, TEXT_BYTES));
    const end = this.isSized ? -1 : bytes.indexOf(0);
    return printable(bytes.toString('utf8', 0, end < 0 ? undefined : end));
  }
}

/** A small integer, which a map finds several times sooner than a large one. */
function keyOf(slot: number): number {
  return slot < BUILT_START ? slot : BUILT_START - 1 - slot;
}

function printable(text: string | undefined): string | undefined {
  return !text || NOT_TEXT.test(text) ? undefined : text;
}
