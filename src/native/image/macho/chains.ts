/** Chained fixups, the form since macOS 12: each pointer's place says what it is, and how far off the next one lies. */
import type { Memory } from '../memory.js';
import { textAt, uint32 } from './commands.js';
import type { BoundSymbol, Fixups, Rebase } from './fixups.js';
import type { Layout, MachSegment } from './segments.js';

/** How a link is packed into the low and high halves of its word. */
interface PointerFormat {
  /** Zero at the end of a chain. */
  bytesToNext(high: number): number;
  /** Undefined for a pointer within the file. */
  bind(low: number, high: number): { index: number; addend: number } | undefined;
  target(low: number, high: number, layout: Layout): number;
}

/** What a stored target is added to: it is an address before the file was moved, or counts from the header. */
type Basis = 'bias' | 'origin';

const plain = (basis: Basis): PointerFormat => ({
  bytesToNext: (high) => 4 * ((high >>> 19) & 0xfff),
  bind: (low, high) => (high >>> 31 ? { index: low & 0xff_ffff, addend: low >>> 24 } : undefined),
  target: (low, high, layout) => low + (high & 0xf) * 2 ** 32 + layout[basis],
});

/** arm64e's. A signed pointer has its key where another has its addend, or the upper part of its target. */
const signable = (basis: Basis, indexMask: number): PointerFormat => ({
  bytesToNext: (high) => 8 * ((high >>> 19) & 0x7ff),
  bind: (low, high) =>
    (high >>> 30) & 1 ? { index: low & indexMask, addend: high >>> 31 ? 0 : (high << 13) >> 13 } : undefined,
  target: (low, high, layout) => low + (high >>> 31 ? layout.origin : (high & 0x7ff) * 2 ** 32 + layout[basis]),
});

/** By `DYLD_CHAINED_PTR_*`. The others are for kernels, firmware and 32 bits. */
const POINTER_FORMATS: Readonly<Record<number, PointerFormat>> = {
  1: signable('bias', 0xffff),
  2: plain('bias'),
  6: plain('origin'),
  9: signable('origin', 0xffff),
  12: signable('origin', 0xff_ffff),
};
/** By `DYLD_CHAINED_IMPORT*`: without an addend, with one of 32 bits, and with one of 64. */
const IMPORT_BYTES: Readonly<Record<number, number>> = { 1: 4, 2: 8, 3: 16 };
const PAGE_STARTS_OFFSET = 22;
const PAGE_WITHOUT_CHAIN = 0xffff;

type ChainedImport = BoundSymbol & { addend: number };

/** `table` is what `LC_DYLD_CHAINED_FIXUPS` points to. */
export function readChains(table: Buffer, unfixed: Memory, layout: Layout, fixups: Fixups): void {
  const starts = table.subarray(uint32(table, 4));
  const imports = new Map<number, ChainedImport>();
  const importAt = (index: number): ChainedImport => {
    const found = imports.get(index) ?? readImport(table, index);
    imports.set(index, found);
    return found;
  };
  const follow = (segment: MachSegment, format: PointerFormat, rebase: Rebase, first: number): void => {
    for (let offset = first, step = 1; step > 0; offset += step) {
      const low = unfixed.integer(segment.start + offset, 4) ?? 0;
      const high = unfixed.integer(segment.start + offset + 4, 4) ?? 0;
      const bind = format.bind(low, high);
      const symbol = bind && importAt(bind.index);
      const isAdded = symbol
        ? fixups.addBind(segment, offset, symbol, symbol.addend + bind.addend)
        : fixups.addRebase(segment, offset, rebase);
      step = isAdded ? format.bytesToNext(high) : 0;
    }
  };
  for (const [index, segment] of layout.segments.slice(0, uint32(starts, 0)).entries()) {
    const at = uint32(starts, 4 + 4 * index);
    const pages = starts.subarray(at);
    const format = at > 0 && pages.length > PAGE_STARTS_OFFSET && POINTER_FORMATS[pages.readUInt16LE(6)];
    if (!format) continue;
    const rebase: Rebase = (bytes, offset) => format.target(uint32(bytes, offset), uint32(bytes, offset + 4), layout);
    const count = Math.min(pages.readUInt16LE(20), (pages.length - PAGE_STARTS_OFFSET) >> 1);
    for (let page = 0; page < count; page++) {
      const first = pages.readUInt16LE(PAGE_STARTS_OFFSET + 2 * page);
      if (first !== PAGE_WITHOUT_CHAIN) follow(segment, format, rebase, page * pages.readUInt16LE(4) + first);
    }
  }
}

function readImport(table: Buffer, index: number): ChainedImport {
  const bytes = IMPORT_BYTES[uint32(table, 20)];
  if (!bytes || index >= uint32(table, 16)) return { name: '', library: 0, addend: 0 };
  const at = uint32(table, 8) + index * bytes;
  const [first, second] = [uint32(table, at), uint32(table, at + 4)];
  const nameAt = (offset: number): string => textAt(table, uint32(table, 12) + offset);
  if (bytes < 16) return { name: nameAt(first >>> 9), library: first & 0xff, addend: bytes === 8 ? second | 0 : 0 };
  const addend = uint32(table, at + 8) + (uint32(table, at + 12) | 0) * 2 ** 32;
  return { name: nameAt(second), library: first & 0xffff, addend };
}
