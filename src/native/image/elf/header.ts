import { InputError } from '../../../host/errors.js';
import type { Machine } from '../machine.js';
import type { ByteSource } from '../memory.js';

const ET_EXEC = 2;
export const ET_DYN = 3;

const ELF_MAGIC = Buffer.from('\x7fELF', 'latin1');
/** For the message that says which machine's code cannot be read. */
const MACHINE_NAMES: Readonly<Record<number, string>> = {
  3: 'i386',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC64',
  22: 's390',
  40: 'ARM',
  43: 'SPARC',
  62: 'x86-64',
  183: 'AArch64',
  243: 'RISC-V',
  258: 'LoongArch',
};

/** Reads the fields of ELF structures in the file's own class and byte order. */
export class Layout {
  constructor(
    readonly is64: boolean,
    readonly littleEndian: boolean,
  ) {}

  half(bytes: Buffer, offset: number): number {
    return this.littleEndian ? bytes.readUInt16LE(offset) : bytes.readUInt16BE(offset);
  }

  word(bytes: Buffer, offset: number): number {
    return this.littleEndian ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
  }

  /** An address, offset or size, given where it lies in the structure's 32-bit form and in its 64-bit one. */
  wide(bytes: Buffer, base: number, offset32: number, offset64: number): number {
    if (!this.is64) return this.word(bytes, base + offset32);
    const first = this.word(bytes, base + offset64);
    const second = this.word(bytes, base + offset64 + 4);
    return this.littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }
}

export interface HeaderTable {
  offset: number;
  entrySize: number;
  count: number;
}

export interface ElfHeader {
  layout: Layout;
  type: number;
  machine: number;
  entry: number;
  programHeaders: HeaderTable;
  sectionHeaders: HeaderTable;
  sectionNamesIndex: number;
}

export function isElf(source: ByteSource): boolean {
  return source.read(0, ELF_MAGIC.length).equals(ELF_MAGIC);
}

export function readHeader(source: ByteSource): ElfHeader {
  const bytes = source.read(0, 64);
  if (!bytes.subarray(0, ELF_MAGIC.length).equals(ELF_MAGIC)) throw new InputError('not an ELF file');
  if (bytes.length < 64) throw new InputError('truncated ELF file: it ends inside its header');
  const [elfClass, encoding] = [bytes[4], bytes[5]];
  if ((elfClass !== 1 && elfClass !== 2) || (encoding !== 1 && encoding !== 2)) {
    throw new InputError('damaged ELF file: unknown class or byte order');
  }
  const layout = new Layout(elfClass === 2, encoding === 1);
  const type = layout.half(bytes, 16);
  if (type !== ET_EXEC && type !== ET_DYN) throw new InputError('an ELF object or core file, not a program');
  const count = (index: number): number => layout.half(bytes, (layout.is64 ? 54 : 42) + 2 * index);
  return {
    layout,
    type,
    machine: layout.half(bytes, 18),
    entry: layout.wide(bytes, 0, 24, 24),
    programHeaders: { offset: layout.wide(bytes, 0, 28, 32), entrySize: count(0), count: count(1) },
    sectionHeaders: { offset: layout.wide(bytes, 0, 32, 40), entrySize: count(2), count: count(3) },
    sectionNamesIndex: count(4),
  };
}

export function machineOf({ machine, layout }: ElfHeader, machines: readonly Machine[]): Machine | undefined {
  return machines.find(
    ({ elf, pointerBytes, littleEndian }) =>
      elf.number === machine && pointerBytes === (layout.is64 ? 8 : 4) && littleEndian === layout.littleEndian,
  );
}

export function describeMachine({ machine, layout }: ElfHeader): string {
  const name = MACHINE_NAMES[machine] ?? `machine ${machine}`;
  return `${name} (${layout.is64 ? 64 : 32}-bit, ${layout.littleEndian ? 'little' : 'big'}-endian)`;
}
