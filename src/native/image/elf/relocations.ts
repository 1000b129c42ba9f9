import type { Import, Relocations } from '../image.js';
import type { RelocationEffect } from '../machine.js';
import { type Chunk, type Memory, wordAt } from '../memory.js';
import { contains, type Range } from '../range.js';
import { countUpTo } from '../sorted.js';
import { IMPORT_SPACING } from '../stand-ins.js';
import { DT, type DynamicSection } from './dynamic.js';
import type { Section } from './sections.js';
import type { DynamicSymbols } from './symbols.js';
import { SymbolVersions } from './versions.js';

type Effects = Readonly<Record<number, RelocationEffect>>;

const RELA_BYTES = 24;
/** Bounds the work that a damaged size asks for. */
const MAX_RELOCATIONS = 4_000_000;
/** A shorter run of relative relocations is read whole, which does not rely on its order. */
const MIN_SEARCHED_IN_PLACE = 20_000;
/** Relocations are filed by blocks of this size, so that patching a page does not go through all of them. */
const BLOCK_BYTES = 32 * 1024;

/** A C library has a few dozen functions that are chosen at start-up. */
const MAX_RESOLVERS = 1024;
/** Where GNU ld and lld put IRELATIVE relocations, which come last in a section that has others too. */
const RESOLVER_SECTIONS = ['.rela.plt', '.rela.iplt', '.rela.dyn'];

/** By slot, the addends of a static program's last relocations. For the slot of a stub, that is its resolver. */
export function readResolvers(unrelocated: Memory, sections: readonly Section[], bias: number): Map<number, number> {
  const resolvers = new Map<number, number>();
  for (const { start, end } of sections.filter(({ name }) => RESOLVER_SECTIONS.includes(name))) {
    const length = Math.min(end - start, MAX_RESOLVERS * RELA_BYTES);
    const table = unrelocated.bytes(end - length, Math.max(0, length));
    for (let at = 0; at + RELA_BYTES <= table.length; at += RELA_BYTES) {
      resolvers.set(wordAt(table, at) + bias, wordAt(table, at + 16) + bias);
    }
  }
  return resolvers;
}

export class ElfRelocations implements Relocations {
  readonly imports = new Map<string, number>();
  /** The index of the symbol that each word, such as a GOT slot, is set from. */
  private readonly slotSymbols = new Map<number, number>();
  private readonly slotsOfSymbols = new Map<number, number[]>();
  private readonly copies: (Range & { name: string; symbol: number })[] = [];
  /** Holds all of `copies`. */
  private readonly copied: Range = { start: Number.POSITIVE_INFINITY, end: 0 };
  /** By block of addresses, each place followed by its value: NaN where the addend is stored in the place itself. */
  private readonly blocks = new Map<number, number[]>();
  private count = 0;
  /** Linkers put the relative relocations first, sorted. A long run of them is searched where it lies. */
  private readonly searchedInPlace: number;
  private readonly versions: SymbolVersions;

  constructor(
    private readonly unrelocated: Memory,
    private readonly dynamic: DynamicSection,
    private readonly symbols: DynamicSymbols,
    effects: Effects,
    private readonly firstStandIn: number,
  ) {
    this.versions = new SymbolVersions(unrelocated, dynamic);
    const relative = Math.min(dynamic.value(DT.RELACOUNT) ?? 0, MAX_RELOCATIONS);
    this.searchedInPlace = relative >= MIN_SEARCHED_IN_PLACE ? relative : 0;
    this.readRela(this.table(DT.RELA, DT.RELASZ, RELA_BYTES, this.searchedInPlace), effects);
    this.readRela(this.table(DT.JMPREL, DT.PLTRELSZ, RELA_BYTES), effects);
    this.readRelr(this.table(DT.RELR, DT.RELRSZ, 8));
  }

  isSymbolSlot(address: number): boolean {
    return this.slotSymbols.has(address);
  }

  slotsOf(address: number): readonly number[] {
    return this.slotsOfSymbols.get(address) ?? [];
  }

  nameOf(address: number): string | undefined {
    const index = this.slotSymbols.get(this.slotsOf(address)[0] ?? Number.NaN);
    return index === undefined ? undefined : this.symbols.nameAt(index);
  }

  importAt(address: number): Import | undefined {
    if (address >= this.firstStandIn) {
      const offset = (address - this.firstStandIn) % IMPORT_SPACING;
      const name = this.nameOf(address - offset);
      return name === undefined ? undefined : { name, offset };
    }
    if (address < this.copied.start || address >= this.copied.end) return undefined;
    const copy = this.copies.find((each) => contains(each, address));
    return copy && { name: copy.name, offset: address - copy.start };
  }

  libraryOf(address: number): string | undefined {
    const symbol =
      address >= this.firstStandIn
        ? Math.floor((address - this.firstStandIn) / IMPORT_SPACING)
        : this.copies.find((each) => contains(each, address))?.symbol;
    return symbol === undefined ? undefined : this.versions.libraryOf(symbol);
  }

  apply({ address, bytes }: Chunk): void {
    const { unrelocated } = this;
    const { bias } = this.dynamic;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const write = (offset: number, given: number): void => {
      if (offset < 0 || offset + 8 > bytes.length) return;
      const value = Number.isNaN(given) ? wordAt(bytes, offset) + bias : given;
      view.setUint32(offset, value, true);
      view.setUint32(offset + 4, Math.floor(value / 2 ** 32), true);
    };
    for (let offset = -(address % BLOCK_BYTES); offset < bytes.length; offset += BLOCK_BYTES) {
      const pairs = this.blocks.get((address + offset) / BLOCK_BYTES) ?? [];
      for (let at = 0; at < pairs.length; at += 2) write((pairs[at] as number) - address, pairs[at + 1] as number);
    }
    if (this.searchedInPlace === 0) return;
    const table = this.dynamic.address(DT.RELA) ?? Number.NaN;
    const countBelow = (limit: number): number =>
      countUpTo(
        this.searchedInPlace,
        (index) => unrelocated.integer(table + index * RELA_BYTES, 8) ?? 0,
        limit - bias - 1,
      );
    const first = countBelow(address);
    const entries = unrelocated.bytes(
      table + first * RELA_BYTES,
      Math.max(0, countBelow(address + bytes.length) - first) * RELA_BYTES,
    );
    for (let at = 0; at + RELA_BYTES <= entries.length; at += RELA_BYTES) {
      write(wordAt(entries, at) + bias - address, wordAt(entries, at + 16) + bias);
    }
  }

  private table(addressTag: number, sizeTag: number, entryBytes: number, skipped = 0): Buffer {
    const size = Math.min((this.dynamic.value(sizeTag) ?? 0) - skipped * entryBytes, MAX_RELOCATIONS * entryBytes);
    return this.unrelocated.bytes(
      (this.dynamic.address(addressTag) ?? Number.NaN) + skipped * entryBytes,
      Math.max(0, size),
    );
  }

  private add(place: number, value: number): void {
    const block = Math.floor(place / BLOCK_BYTES);
    if (!this.blocks.get(block)?.push(place, value)) this.blocks.set(block, [place, value]);
    this.count++;
  }

  private readRela(table: Buffer, effects: Effects): void {
    const { bias } = this.dynamic;
    const view = new DataView(table.buffer, table.byteOffset, table.length);
    for (let at = 0; at + RELA_BYTES <= table.length; at += RELA_BYTES) {
      const effect = effects[view.getUint32(at + 8, true)];
      const place = wordAt(table, at) + bias;
      const addend = wordAt(table, at + 16);
      if (effect === 'relative') this.add(place, bias + addend);
      else if (effect === 'symbol') this.addSlot(place, view.getUint32(at + 12, true), addend);
      // The loader ignores a slot's addend, where `ld -z mark-plt` keeps the address of the slot's stub.
      else if (effect === 'slot') this.addSlot(place, view.getUint32(at + 12, true), 0);
      else if (effect === 'copy') this.addCopy(place, view.getUint32(at + 12, true));
    }
  }

  private addCopy(start: number, index: number): void {
    const end = start + this.symbols.sizeAt(index);
    this.copies.push({ start, end, name: this.symbols.nameAt(index), symbol: index });
    this.copied.start = Math.min(this.copied.start, start);
    this.copied.end = Math.max(this.copied.end, end);
  }

  private addSlot(place: number, index: number, addend: number): void {
    const defined = this.symbols.addressAt(index);
    const address = defined ?? this.firstStandIn + index * IMPORT_SPACING;
    const slots = this.slotsOfSymbols.get(address);
    if (slots) slots.push(place);
    else this.slotsOfSymbols.set(address, [place]);
    if (!slots && defined === undefined) this.imports.set(this.symbols.nameAt(index), address);
    this.slotSymbols.set(place, index);
    this.add(place, address + addend);
  }

  /** An even entry is a place. An odd one is a bitmap of the 63 words that follow the last place. */
  private readRelr(table: Buffer): void {
    let next = 0;
    for (let at = 0; at + 8 <= table.length && this.count < MAX_RELOCATIONS; at += 8) {
      if ((table.readUInt8(at) & 1) === 0) {
        next = wordAt(table, at) + this.dynamic.bias;
        this.add(next, Number.NaN);
        next += 8;
        continue;
      }
      for (let bit = 1; bit < 64; bit++, next += 8) {
        const byte = table.readUInt8(at + Math.floor(bit / 8));
        if (byte & (1 << (bit % 8))) this.add(next, Number.NaN);
      }
    }
  }
}
