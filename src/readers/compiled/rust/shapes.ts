import type { FlatMemory } from '../../../native/trace/flat-memory.js';
import { visibleCharacter } from '../characters.js';

/** `None` in an `Option<char>`, and in the capacity of an `Option<String>`. Recent compilers use -1 for both. */
const [NO_CHARACTER, NO_CAPACITY] = [0x110000, -(2n ** 63n)];
/** An empty vector has no block, and holds the alignment of its items in place of a pointer. */
const EMPTY_VECTOR = 8;
const MINUS_ONE = 0xffffffff;
/** Fields are sorted by size, so a struct that nests no other has its characters within this much of its end. */
const SMALL_FIELDS_BYTES = 24;
/** clap's `Arg` and `Command` lie between these sizes in every version. */
export const [MIN_STRUCT_BYTES, MAX_STRUCT_BYTES] = [128, 1024];
/** A larger length is no help text, but some other number. */
const MAX_TEXT_BYTES = 16 * 1024;
/** Lists of value names, and the pieces of a styled text, have a few entries. */
const MAX_LIST_BYTES = 256;
const NOT_TEXT = /[\0-\x08\x0e-\x1a\ufffd]/;

/** A `Vec` of large structs. */
export interface Structs {
  addresses: number[];
  size: number;
}

/** The offsets from zero up to a size, a step apart. */
export function offsetsIn(size: number, step: number): number[] {
  const offsets: number[] = [];
  for (let offset = 0; offset + step <= size; offset += step) offsets.push(offset);
  return offsets;
}

/** Recognizes Rust's values in memory. The compiler orders a struct's fields as it likes, so no offset is known. */
export class Shapes {
  constructor(readonly memory: FlatMemory) {}

  /** The vector whose pointer is at this address. Its capacity comes after the pointer or, in newer Rust, before it. */
  structsAt(address: number): Structs | undefined {
    const { memory } = this;
    const start = memory.word(address);
    const block = memory.blockAt(start);
    if (!block?.size) return undefined;
    for (const [capacity, length] of [
      [8, 16],
      [-8, 8],
    ].map((pair) => pair.map((at) => memory.word(address + at))) as [number, number][]) {
      const size = block.size / capacity;
      if (size % 8 !== 0 || size < MIN_STRUCT_BYTES || size > MAX_STRUCT_BYTES || !(length > 0 && length <= capacity))
        continue;
      if (Math.ceil(block.used / size) >= length)
        return { size, addresses: offsetsIn(length * size, size).map((at) => start + at) };
    }
    return undefined;
  }

  isVectorPointer(address: number): boolean {
    const start = this.memory.word(address);
    return start === EMPTY_VECTOR || this.memory.blockAt(start) !== undefined;
  }

  /** The vectors of large structs among a struct's fields. */
  structsIn(address: number, size: number): Structs[] {
    return offsetsIn(size, 8).flatMap((offset) => this.structsAt(address + offset) ?? []);
  }

  /** The `&str` or `String` whose pointer is at this address. */
  textAt(address: number): string | undefined {
    const { memory } = this;
    const start = memory.word(address);
    const block = memory.blockAt(start);
    if (!block && !(start > 0 && memory.process.program.image.isConstant(start))) return undefined;
    // A capacity too large to be one marks `None`, and then the pointer is whatever lay there before.
    const capacity = block && memory.integer(address - 8, 8);
    if (capacity === NO_CAPACITY || capacity === -1) return undefined;
    const lengths = [memory.word(address + 8), memory.word(address + 16)];
    const length = block ? lengths.find((each) => each === block.used) : lengths[0];
    const text = length && length <= MAX_TEXT_BYTES ? memory.bytes(start, length)?.toString() : undefined;
    return text === undefined || NOT_TEXT.test(text) ? undefined : text;
  }

  /** Several words, as a description has. clap 4 at first kept those as a vector of styled pieces. */
  sentenceAt(address: number): string | undefined {
    const pieces = this.textsAt(address);
    const text = this.textAt(address) ?? (pieces.length === 1 ? pieces[0] : undefined);
    return text?.trim().includes(' ') ? text : undefined;
  }

  /** The strings in the short vector whose pointer is at this address. */
  textsAt(address: number): string[] {
    const start = this.memory.word(address);
    const used = this.memory.blockAt(start)?.used ?? 0;
    return used > MAX_LIST_BYTES ? [] : offsetsIn(used, 8).flatMap((offset) => this.textAt(start + offset) ?? []);
  }

  /** The character in an `Option<char>`, if it is one that could name an option. */
  letterAt(address: number): string | undefined {
    return visibleCharacter(this.memory.integer(address, 4));
  }

  /** Whether an `Option<char>` that is `None` lies here, and not half of a word that is -1. */
  isNoCharacter(address: number): boolean {
    const code = this.memory.integer(address, 4);
    return code === NO_CHARACTER || (code === MINUS_ONE && this.memory.word(address - (address % 8)) !== -1);
  }

  /** The offsets at which each of the structs has an `Option<char>`. */
  characterFields({ addresses, size }: Structs): number[] {
    return offsetsIn(size, 4).filter((offset) => {
      const isAtEnd = offset >= size - SMALL_FIELDS_BYTES;
      const nones: unknown[] = isAtEnd ? [NO_CHARACTER, MINUS_ONE] : [NO_CHARACTER];
      const isNone = (address: number): boolean => nones.includes(this.memory.integer(address + offset, 4));
      const known = addresses.filter((address) => this.memory.integer(address + offset, 4) !== undefined);
      if (known.length < addresses.length * (isAtEnd ? 0.5 : 1)) return false;
      if (!known.every((address) => isNone(address) || this.letterAt(address + offset))) return false;
      // A string's length or capacity can look like a letter.
      const isCount = (address: number): boolean => [-16, -8, 8].some((near) => this.textAt(address + offset + near));
      return addresses.some(isNone) || !addresses.every(isCount);
    });
  }
}
