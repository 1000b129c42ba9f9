import type { ByteSource } from '../memory.js';
import type { MachHeader } from './header.js';

/** The types of load command that are read. */
export const LC = {
  SYMTAB: [0x2],
  UNIXTHREAD: [0x5],
  DYSYMTAB: [0xb],
  /** Plain, weak, re-exported, lazy and upward. A bind counts them all, in the file's order. */
  LOAD_DYLIB: [0xc, 0x8000_0018, 0x8000_001f, 0x20, 0x8000_0023],
  SEGMENT_64: [0x19],
  RPATH: [0x8000_001c],
  DYLD_INFO: [0x22, 0x8000_0022],
  FUNCTION_STARTS: [0x26],
  MAIN: [0x8000_0028],
  DYLD_CHAINED_FIXUPS: [0x8000_0034],
} as const;
type Kind = readonly number[];

/** A table is read whole, so a larger one is taken for damaged. */
const MAX_TABLE_BYTES = 64 << 20;
const NO_BYTES = Buffer.alloc(0);
/** Bounds what each of many names costs in a table that has lost its NULs. */
export const MAX_TEXT_BYTES = 16 * 1024;
const MAX_NUMBER_BYTES = 10;

/** Zero where the bytes end too soon. */
export function uint32(bytes: Buffer, at: number): number {
  return at + 4 <= bytes.length ? bytes.readUInt32LE(at) : 0;
}

export function uint64(bytes: Buffer, at: number): number {
  return uint32(bytes, at) + uint32(bytes, at + 4) * 2 ** 32;
}

/** Up to a NUL, or to the end of a field that is full. */
export function textAt(bytes: Buffer, at: number, encoding: BufferEncoding = 'latin1'): string {
  const field = bytes.subarray(at, at + MAX_TEXT_BYTES);
  const end = field.indexOf(0);
  return field.toString(encoding, 0, end < 0 ? field.length : end);
}

/** The load commands of one file, and the tables that they point to. */
export class Commands {
  constructor(
    private readonly source: ByteSource,
    private readonly header: MachHeader,
  ) {}

  all(kind: Kind): Buffer[] {
    return this.header.commands.filter(({ type }) => kind.includes(type)).map(({ bytes }) => bytes);
  }

  /** A 32-bit field of the first command of a kind. The first after the type and size is number 0. */
  field(kind: Kind, index: number): number {
    return uint32(this.all(kind)[0] ?? NO_BYTES, 8 + 4 * index);
  }

  /** The path that each command of a kind holds. */
  paths(kind: Kind): string[] {
    return this.all(kind).map((bytes) => textAt(bytes, uint32(bytes, 8), 'utf8'));
  }

  /** The table whose offset is in this field, and whose size is in the next. */
  table(kind: Kind, index = 0): Buffer {
    return this.read(this.field(kind, index), this.field(kind, index + 1));
  }

  /** Empty if the file does not hold all of it. */
  read(offset: number, length: number): Buffer {
    const { header, source } = this;
    const fits = length > 0 && length <= MAX_TABLE_BYTES && offset + length <= header.size;
    return fits ? source.read(header.offset + offset, length) : NO_BYTES;
  }
}

/** Reads the bytes and LEB128 numbers that the loader's tables are made of. Past the end, all is zero. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.at++] ?? 0;
  }

  /** Linkers step backward by adding a number that wraps around at 64 bits, so the longest form counts as signed. */
  number(isSigned = false): number {
    const start = this.at;
    while (this.byte() & 0x80 && this.at - start < MAX_NUMBER_BYTES);
    const last = this.bytes[this.at - 1] ?? 0;
    const isLongest = this.at - start === MAX_NUMBER_BYTES;
    const isNegative = isLongest ? (last & 1) !== 0 : isSigned && (last & 0x40) !== 0;
    // A negative number is summed as its complement, which is small enough to be exact.
    let value = 0;
    for (let at = this.at - (isLongest ? 2 : 1); at >= start; at--)
      value = value * 128 + (((this.bytes[at] ?? 0) ^ (isNegative ? 0x7f : 0)) & 0x7f);
    return isNegative ? -value - 1 : value;
  }

  text(): string {
    const text = textAt(this.bytes, this.at);
    this.at += text.length + 1;
    return text;
  }
}
