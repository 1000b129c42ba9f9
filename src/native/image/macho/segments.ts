import type { Segment } from '../memory.js';
import type { Range } from '../range.js';
import { type Commands, LC, textAt, uint32, uint64 } from './commands.js';
import { damaged, type MachHeader, truncated } from './header.js';

const [SEGMENT_BYTES, SECTION_BYTES, NAME_BYTES] = [72, 80, 16];
const [VM_PROT_WRITE, VM_PROT_EXECUTE] = [2, 4];
/** The flag for *some* instructions is no use: a table in an assembler's file sets it on all the constants. */
const S_ATTR_PURE_INSTRUCTIONS = 0x8000_0000;
const S_SYMBOL_STUBS = 0x8;
const SG_READ_ONLY = 0x10;
const ADDRESS_SPACE_BYTES = 2 ** 48;
/** These hold nothing that the program reads: the trap for null pointers, the loader's tables, and a debugger's. */
const NOT_PROGRAM_MEMORY = ['__PAGEZERO', '__LINKEDIT', '__DWARF'];

export interface Section extends Range {
  name: string;
  /** The low byte of its flags. */
  type: number;
  executable: boolean;
  writable: boolean;
  /** It is written by the loader at most. */
  isConstant: boolean;
  /** Of a section of stubs: the size of one, and the first one's place in the table of indirect symbols. */
  stubBytes: number;
  firstIndirect: number;
}

/** Its `offset` counts from the start of the whole file. */
export interface MachSegment extends Segment {
  isMapped: boolean;
  sections: Section[];
}

export interface Layout {
  bias: number;
  /** Where the header lies in memory. Many tables count from there. */
  origin: number;
  /** In the file's order, by which the loader's tables name them. */
  segments: MachSegment[];
}

/** A file that can lie anywhere is put at `base`. */
export function readLayout(commands: Commands, header: MachHeader, base: number): Layout {
  const all = commands.all(LC.SEGMENT_64);
  const first = all.find((bytes) => uint64(bytes, 40) === 0 && uint64(bytes, 48) > 0);
  if (!first) throw damaged('no segment holds its header');
  const preferred = uint64(first, 24);
  const bias = header.hasFixedAddress ? 0 : base - preferred;
  const segments = all.map((bytes) => readSegment(bytes, header, bias));
  if (!segments.some(({ isMapped }) => isMapped)) throw damaged('it has no segments');
  return { bias, origin: preferred + bias, segments };
}

function readSegment(bytes: Buffer, header: MachHeader, bias: number): MachSegment {
  const name = nameAt(bytes, 8);
  const [start, size] = [uint64(bytes, 24) + bias, uint64(bytes, 32)];
  const [offset, fileSize] = [uint64(bytes, 40), uint64(bytes, 48)];
  const [protection, count] = [uint32(bytes, 60), uint32(bytes, 64)];
  if (fileSize > 0 && offset + fileSize > header.size)
    throw truncated(`it has ${header.size} bytes, and a segment ends at ${offset + fileSize}`);
  if (SEGMENT_BYTES + count * SECTION_BYTES > bytes.length) throw damaged('a segment has no room for its sections');
  const isMapped = size > 0 && !NOT_PROGRAM_MEMORY.includes(name);
  const end = start + size;
  if (isMapped && (start < 0 || end > ADDRESS_SPACE_BYTES || fileSize > size))
    throw damaged('a segment has an impossible size');
  const writable = (protection & VM_PROT_WRITE) !== 0;
  const isConstant = !writable || (uint32(bytes, 68) & SG_READ_ONLY) !== 0 || name === '__DATA_CONST';
  const sections = Array.from({ length: isMapped ? count : 0 }, (_, index): Section => {
    const at = SEGMENT_BYTES + index * SECTION_BYTES;
    const [own, from, flags] = [nameAt(bytes, at), uint64(bytes, at + 32) + bias, uint32(bytes, at + 64)];
    return {
      name: own,
      start: from,
      end: from + uint64(bytes, at + 40),
      type: flags & 0xff,
      executable: (flags & S_ATTR_PURE_INSTRUCTIONS) !== 0 || own === '__text',
      writable,
      firstIndirect: uint32(bytes, at + 68),
      stubBytes: (flags & 0xff) === S_SYMBOL_STUBS ? uint32(bytes, at + 72) : 0,
      // A file for an older macOS has no `__DATA_CONST`, and keeps such sections among its variables.
      isConstant: isConstant || own === '__const' || own === '__got',
    };
  });
  return {
    start,
    end,
    offset: header.offset + offset,
    fileSize,
    executable: (protection & VM_PROT_EXECUTE) !== 0,
    writable,
    isMapped,
    sections: sections.filter((section) => section.start >= start && section.end <= end),
  };
}

function nameAt(bytes: Buffer, at: number): string {
  return textAt(bytes.subarray(at, at + NAME_BYTES), 0);
}
