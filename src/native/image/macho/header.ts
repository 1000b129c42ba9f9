import { InputError } from '../../../host/errors.js';
import type { Machine } from '../machine.js';
import type { ByteSource } from '../memory.js';

/** As the first four bytes read in big-endian order. */
const MAGIC = { thin: 0xcffaedfe, universal: 0xcafebabe, largeUniversal: 0xcafebabf };
/** Those of 32-bit and big-endian files, which macOS no longer runs. */
const OLD_MAGICS = [0xcefaedfe, 0xfeedface, 0xfeedfacf];
/** A Java class starts like a universal file, and has its version, which is at least this, in the place of the count. */
const FIRST_JAVA_VERSION = 45;
const HEADER_BYTES = 32;
/** Real files have a few kilobytes of load commands. */
const MAX_COMMAND_BYTES = 1 << 20;
const MH_EXECUTE = 2;
/** `MH_DYLIB` and `MH_BUNDLE`. */
const LIBRARY_TYPES = [6, 8];
const MH_PIE = 0x20_0000;
const ARM64E = { type: 0x0100_000c, subtype: 2 };

/** One machine's file. That is the whole of a thin file, and a slice of a universal one. */
export interface MachHeader {
  /** Where it starts, which its own offsets count from. */
  offset: number;
  size: number;
  cpuType: number;
  machine: Machine | undefined;
  hasFixedAddress: boolean;
  commands: LoadCommand[];
}

interface LoadCommand {
  type: number;
  /** From its type on. */
  bytes: Buffer;
}

export function damaged(why: string): InputError {
  return new InputError(`damaged Mach-O file: ${why}`);
}

export function truncated(why: string): InputError {
  return new InputError(`truncated Mach-O file: ${why}`);
}

export function isMachO(source: ByteSource): boolean {
  const bytes = source.read(0, 8);
  const magic = bytes.length < 4 ? 0 : bytes.readUInt32BE(0);
  if (magic === MAGIC.universal) return bytes.length < 8 || bytes.readUInt32BE(4) < FIRST_JAVA_VERSION;
  return magic === MAGIC.thin || magic === MAGIC.largeUniversal || OLD_MAGICS.includes(magic);
}

/** Of a universal file, the part for the first of `machines` that it has one for. */
export function readHeader(source: ByteSource, machines: readonly Machine[]): MachHeader {
  const { offset, size } = chooseSlice(source, machines);
  const bytes = source.read(offset, Math.min(size, HEADER_BYTES));
  if (bytes.length < HEADER_BYTES) throw truncated('it ends inside its header');
  const magic = bytes.readUInt32BE(0);
  if (OLD_MAGICS.includes(magic)) throw new InputError('unsupported architecture: a 32-bit or big-endian Mach-O file');
  if (magic !== MAGIC.thin) throw damaged('a part of it is no program or library');
  const field = (index: number): number => bytes.readUInt32LE(4 * index);
  const [cpuType, type, count, commandBytes, flags] = [field(1), field(3), field(4), field(5), field(6)];
  if (type !== MH_EXECUTE && !LIBRARY_TYPES.includes(type))
    throw new InputError('a Mach-O object or core file, not a program');
  if (HEADER_BYTES + commandBytes > size) throw truncated('it ends before its load commands do');
  return {
    offset,
    size,
    cpuType,
    machine: machines.find(({ macho }) => macho.cpuType === cpuType),
    hasFixedAddress: type === MH_EXECUTE && (flags & MH_PIE) === 0,
    commands: splitCommands(source.read(offset + HEADER_BYTES, Math.min(commandBytes, MAX_COMMAND_BYTES)), count),
  };
}

function splitCommands(table: Buffer, count: number): LoadCommand[] {
  const commands: LoadCommand[] = [];
  for (let at = 0; commands.length < count; ) {
    const size = at + 8 <= table.length ? table.readUInt32LE(at + 4) : 0;
    if (size < 8 || at + size > table.length) throw damaged('a load command has an impossible size');
    commands.push({ type: table.readUInt32LE(at), bytes: table.subarray(at, at + size) });
    at += size;
  }
  return commands;
}

function chooseSlice(source: ByteSource, machines: readonly Machine[]): { offset: number; size: number } {
  const head = source.read(0, 8);
  const isLarge = head.readUInt32BE(0) === MAGIC.largeUniversal;
  if (!isLarge && head.readUInt32BE(0) !== MAGIC.universal) return { offset: 0, size: source.size };
  if (head.length < 8) throw truncated('it ends inside its header');
  const [count, rowBytes] = [head.readUInt32BE(4), isLarge ? 32 : 20];
  if (count === 0 || count >= FIRST_JAVA_VERSION) throw damaged(`it lists ${count} machines`);
  const table = source.read(8, count * rowBytes);
  if (table.length < count * rowBytes) throw truncated('it ends inside its list of machines');
  const slices = Array.from({ length: count }, (_, index) => {
    const row = table.subarray(index * rowBytes);
    const place = (which: number): number =>
      isLarge ? Number(row.readBigUInt64BE(8 + 8 * which)) : row.readUInt32BE(8 + 4 * which);
    const [offset, size] = [place(0), place(1)];
    if (offset + size > source.size)
      throw truncated(`it has ${source.size} bytes, and a part ends at ${offset + size}`);
    return { offset, size, rank: rankOf(row.readUInt32BE(0), row.readUInt8(7), machines) };
  });
  return slices.reduce((best, each) => (each.rank < best.rank ? each : best));
}

/** Apple's own programs sign their pointers on arm64. Their part for another machine says the same more plainly. */
function rankOf(type: number, subtype: number, machines: readonly Machine[]): number {
  const index = machines.findIndex(({ macho }) => macho.cpuType === type);
  if (index < 0) return Number.POSITIVE_INFINITY;
  return type === ARM64E.type && subtype === ARM64E.subtype ? machines.length : index;
}
