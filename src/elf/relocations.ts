import { DT, type DynamicSection } from './dynamic.js';
import { EM_AARCH64, EM_X86_64 } from './header.js';
import { type Chunk, type Memory, wordAt } from './memory.js';
import type { Range } from './segments.js';
import { countUpTo } from './sorted.js';
import type { DynamicSymbols } from './symbols.js';

type Effect = 'relative' | 'symbol' | 'copy';

const EFFECTS: Readonly<Record<number, Readonly<Record<number, Effect>>>> = {
  // R_X86_64_64, COPY, GLOB_DAT, JUMP_SLOT, RELATIVE
  [EM_X86_64]: { 1: 'symbol', 5: 'copy', 6: 'symbol', 7: 'symbol', 8: 'relative' },
  // R_AARCH64_ABS64, COPY, GLOB_DAT, JUMP_SLOT, RELATIVE
  [EM_AARCH64]: { 257: 'symbol', 1024: 'copy', 1025: 'symbol', 1026: 'symbol', 1027: 'relative' },
};
const RELA_BYTES = 24;
const MAX_RELOCATIONS = 4_000_000;
/** The room between two stand-in addresses, so that an offset into an imported object still names it. */
const IMPORT_SPACING = 4096;

/** A place inside a symbol that another file defines. */
export interface Import {
  name: string;
  offset: number;
}

/**
 * What the loader would write. An imported symbol gets a stand-in address above the file's own, so that a pointer
 * to it reads like any other pointer.
 */
export class Relocations {
  /** The stand-in address of each imported symbol. */
  readonly imports = new Map<string, number>();
  /** The names of this file's own symbols that it reaches through relocations, by address. */
  readonly definitions = new Map<number, string>();
  /** Each word that is set to a symbol's address, such as a GOT slot, with that address. */
  readonly symbolSlots = new Map<number, number>();
  private readonly copies: (Range & { name: string })[] = [];
  private readonly places: number[] = [];
  /** NaN where the addend is stored in the place itself. */
  private readonly values: number[] = [];
  private readonly order: Uint32Array;

  constructor(
    private readonly unrelocated: Memory,
    private readonly dynamic: DynamicSection,
    private readonly symbols: DynamicSymbols,
    machine: number,
    private readonly firstStandIn: number,
  ) {
    const effects = EFFECTS[machine] ?? {};
    this.readRela(this.table(DT.RELA, DT.RELASZ, RELA_BYTES), effects);
    this.readRela(this.table(DT.JMPREL, DT.PLTRELSZ, RELA_BYTES), effects);
    this.readRelr(this.table(DT.RELR, DT.RELRSZ, 8));
    const { places } = this;
    this.order = Uint32Array.from(places.keys()).sort((a, b) => (places[a] as number) - (places[b] as number));
  }

  /** The import that a stand-in address, or the target of a COPY relocation, belongs to. */
  importAt(address: number): Import | undefined {
    if (address >= this.firstStandIn) {
      const distance = address - this.firstStandIn;
      const symbol = this.symbols.at(Math.floor(distance / IMPORT_SPACING));
      return symbol && this.imports.has(symbol.name)
        ? { name: symbol.name, offset: distance % IMPORT_SPACING }
        : undefined;
    }
    for (const { start, end, name } of this.copies) {
      if (address >= start && address < end) return { name, offset: address - start };
    }
    return undefined;
  }

  apply({ address, bytes }: Chunk): void {
    const { order, places, values } = this;
    const placeAt = (rank: number): number => places[order[rank] as number] as number;
    for (let rank = countUpTo(order.length, placeAt, address - 1); rank < order.length; rank++) {
      const offset = placeAt(rank) - address;
      if (offset + 8 > bytes.length) return;
      const given = values[order[rank] as number] as number;
      const value = Number.isNaN(given) ? wordAt(bytes, offset) + this.dynamic.bias : given;
      bytes.writeUInt32LE(value >>> 0, offset);
      bytes.writeUInt32LE(Math.floor(value / 2 ** 32) >>> 0, offset + 4);
    }
  }

  private table(addressTag: number, sizeTag: number, entryBytes: number): Buffer {
    const size = Math.min(this.dynamic.value(sizeTag) ?? 0, MAX_RELOCATIONS * entryBytes);
    return this.unrelocated.bytes(this.dynamic.address(addressTag) ?? Number.NaN, Math.max(0, size));
  }

  private add(place: number, value: number): void {
    this.places.push(place);
    this.values.push(value);
  }

  private readRela(table: Buffer, effects: Readonly<Record<number, Effect>>): void {
    const { bias } = this.dynamic;
    for (let at = 0; at + RELA_BYTES <= table.length; at += RELA_BYTES) {
      const effect = effects[table.readUInt32LE(at + 8)];
      const place = wordAt(table, at) + bias;
      const addend = wordAt(table, at + 16);
      if (effect === 'relative') this.add(place, bias + addend);
      else if (effect) this.addSymbolic(effect, place, table.readUInt32LE(at + 12), addend);
    }
  }

  private addSymbolic(effect: Effect, place: number, index: number, addend: number): void {
    const symbol = this.symbols.at(index);
    if (!symbol) return;
    if (effect === 'copy') {
      this.copies.push({ start: place, end: place + symbol.size, name: symbol.name });
      return;
    }
    const address = symbol.address ?? this.firstStandIn + index * IMPORT_SPACING;
    if (symbol.address === undefined) this.imports.set(symbol.name, address);
    else this.definitions.set(address, symbol.name);
    this.symbolSlots.set(place, address + addend);
    this.add(place, address + addend);
  }

  /** An even entry is a place. An odd one is a bitmap of the 63 words that follow the last place. */
  private readRelr(table: Buffer): void {
    let next = 0;
    for (let at = 0; at + 8 <= table.length && this.places.length < MAX_RELOCATIONS; at += 8) {
      if ((table.readUInt8(at) & 1) === 0) {
        next = wordAt(table, at) + this.dynamic.bias;
        this.add(next, Number.NaN);
        next += 8;
        continue;
      }
      for (let bit = 1; bit < 64; bit++, next += 8) {
        if ((table.readUInt8(at + (bit >> 3)) >> (bit & 7)) & 1) this.add(next, Number.NaN);
      }
    }
  }
}
