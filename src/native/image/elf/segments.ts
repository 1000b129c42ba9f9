import { InputError } from '../../../host/errors.js';
import type { ByteSource, Segment } from '../memory.js';
import type { ElfHeader } from './header.js';

export const PT_LOAD = 1;
export const PT_DYNAMIC = 2;
export const PT_GNU_EH_FRAME = 0x6474e550;
export const PT_GNU_RELRO = 0x6474e552;
const PF_X = 1;
const PF_W = 2;
const ADDRESS_SPACE_BYTES = 2 ** 48;

export interface ElfSegment extends Segment {
  type: number;
}

export function readSegments(source: ByteSource, { layout, programHeaders }: ElfHeader, bias: number): ElfSegment[] {
  const { offset, entrySize, count } = programHeaders;
  if (entrySize !== (layout.is64 ? 56 : 32) || count === 0)
    throw new InputError('damaged ELF file: no program headers');
  if (offset + entrySize * count > source.size) {
    throw new InputError('truncated ELF file: it ends before its program headers do');
  }
  const table = source.read(offset, entrySize * count);
  const segments: ElfSegment[] = [];
  for (let at = 0; at + entrySize <= table.length; at += entrySize) {
    const flags = layout.word(table, at + (layout.is64 ? 4 : 24));
    const start = layout.wide(table, at, 8, 16) + bias;
    const segment: ElfSegment = {
      type: layout.word(table, at),
      start,
      end: start + layout.wide(table, at, 20, 40),
      offset: layout.wide(table, at, 4, 8),
      fileSize: layout.wide(table, at, 16, 32),
      executable: (flags & PF_X) !== 0,
      writable: (flags & PF_W) !== 0,
    };
    if (segment.type === PT_LOAD) checkLoadable(segment, source.size);
    segments.push(segment);
  }
  return segments;
}

function checkLoadable({ start, end, offset, fileSize }: Segment, sizeOfFile: number): void {
  if (fileSize > 0 && offset + fileSize > sizeOfFile) {
    throw new InputError(`truncated ELF file: it has ${sizeOfFile} bytes, and a segment ends at ${offset + fileSize}`);
  }
  if (end > ADDRESS_SPACE_BYTES || fileSize > end - start)
    throw new InputError('damaged ELF file: a segment has an impossible size');
}
