import type { ByteSource } from '../memory.js';
import type { Range } from '../range.js';
import type { ElfHeader } from './header.js';

const SHF_WRITE = 1;
const SHF_ALLOC = 2;
const SHF_EXECINSTR = 4;
export const SHT_PROGBITS = 1;
export const SHT_SYMTAB = 2;
/** Bounds what a damaged size makes us read. */
const MAX_NAME_TABLE_BYTES = 1 << 20;

export interface Section extends Range {
  name: string;
  type: number;
  offset: number;
  link: number;
  loaded: boolean;
  executable: boolean;
  writable: boolean;
}

/** A program runs without section headers, so missing or damaged ones give an empty list. */
export function readSections(source: ByteSource, header: ElfHeader, bias: number): Section[] {
  const { layout, sectionNamesIndex } = header;
  const { offset, entrySize, count } = header.sectionHeaders;
  if (entrySize !== (layout.is64 ? 64 : 40) || sectionNamesIndex >= count) return [];
  const table = source.read(offset, entrySize * count);
  if (table.length < entrySize * count) return [];
  const offsetOf = (index: number): number => layout.wide(table, index * entrySize, 16, 24);
  const sizeOf = (index: number): number => layout.wide(table, index * entrySize, 20, 32);
  const names = source
    .read(offsetOf(sectionNamesIndex), Math.min(sizeOf(sectionNamesIndex), MAX_NAME_TABLE_BYTES))
    .toString('latin1');
  const sections: Section[] = [];
  for (let index = 0, at = 0; index < count; index++, at += entrySize) {
    const nameOffset = layout.word(table, at);
    const flags = layout.wide(table, at, 8, 8);
    const start = layout.wide(table, at, 12, 16) + bias;
    sections.push({
      name: names.slice(nameOffset, names.indexOf('\0', nameOffset)),
      type: layout.word(table, at + 4),
      start,
      end: start + sizeOf(index),
      offset: offsetOf(index),
      link: layout.word(table, at + (layout.is64 ? 40 : 24)),
      loaded: (flags & SHF_ALLOC) !== 0,
      executable: (flags & SHF_EXECINSTR) !== 0,
      writable: (flags & SHF_WRITE) !== 0,
    });
  }
  return sections;
}
