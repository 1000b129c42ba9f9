import { type Memory, type Segment, wordAt } from '../memory.js';

export const DT = {
  NEEDED: 1,
  PLTRELSZ: 2,
  HASH: 4,
  STRTAB: 5,
  SYMTAB: 6,
  RELA: 7,
  RELASZ: 8,
  RPATH: 15,
  JMPREL: 23,
  INIT_ARRAY: 25,
  INIT_ARRAYSZ: 27,
  RUNPATH: 29,
  RELRSZ: 35,
  RELR: 36,
  GNU_HASH: 0x6ffffef5,
  VERSYM: 0x6ffffff0,
  RELACOUNT: 0x6ffffff9,
  VERNEED: 0x6ffffffe,
} as const;

/** Real files have a few dozen. Bounds what a damaged size makes us read. */
const MAX_ENTRIES = 4096;

/** The dynamic section of a 64-bit little-endian file; empty for a static program. */
export class DynamicSection {
  private readonly entries = new Map<number, number[]>();

  constructor(
    private readonly memory: Memory,
    segment: Segment | undefined,
    readonly bias: number,
  ) {
    if (!segment) return;
    const bytes = memory.bytes(segment.start, Math.min(segment.fileSize, MAX_ENTRIES * 16));
    for (let at = 0; at + 16 <= bytes.length && wordAt(bytes, at) !== 0; at += 16) {
      const tag = wordAt(bytes, at);
      this.entries.set(tag, [...(this.entries.get(tag) ?? []), wordAt(bytes, at + 8)]);
    }
  }

  value(tag: number): number | undefined {
    return this.entries.get(tag)?.[0];
  }

  address(tag: number): number | undefined {
    const value = this.value(tag);
    return value === undefined ? undefined : value + this.bias;
  }

  strings(tag: number): string[] {
    return (this.entries.get(tag) ?? []).map((offset) => this.stringAt(offset));
  }

  stringAt(offset: number): string {
    return this.memory.string((this.address(DT.STRTAB) ?? Number.NaN) + offset) ?? '';
  }
}
