import { type ByteSource, type Memory, wordAt } from '../memory.js';
import { DT, type DynamicSection } from './dynamic.js';
import { type Section, SHT_SYMTAB } from './sections.js';

const SYMBOL_BYTES = 24;
/** `STT_FUNC`, and `STT_GNU_IFUNC`, whose address is that of its resolver. */
const FUNCTION_TYPES = [2, 10];
/** Ends the search of a damaged hash table. */
const MAX_CHAIN_LENGTH = 100_000;
/** The table is read whole, so a program with a larger one is read as if it were stripped. */
const MAX_SYMBOL_TABLE_BYTES = 32 << 20;

export class DynamicSymbols {
  private readonly table: number;

  constructor(
    private readonly memory: Memory,
    private readonly dynamic: DynamicSection,
  ) {
    this.table = dynamic.address(DT.SYMTAB) ?? Number.NaN;
  }

  nameAt(index: number): string {
    return this.dynamic.stringAt(this.word(this.table + index * SYMBOL_BYTES));
  }

  /** Undefined for a symbol that another file defines. */
  addressAt(index: number): number | undefined {
    const at = this.table + index * SYMBOL_BYTES;
    return this.memory.integer(at + 6, 2) ? (this.memory.integer(at + 8, 8) ?? 0) + this.dynamic.bias : undefined;
  }

  sizeAt(index: number): number {
    return this.memory.integer(this.table + index * SYMBOL_BYTES + 16, 8) ?? 0;
  }

  /** The address of a symbol that this file defines. */
  find(name: string): number | undefined {
    for (const index of this.candidates(name)) {
      const address = this.addressAt(index);
      if (address !== undefined && this.nameAt(index) === name) return address;
    }
    return undefined;
  }

  private word(address: number): number {
    return this.memory.integer(address, 4) ?? 0;
  }

  private *candidates(name: string): Generator<number> {
    const table = this.dynamic.address(DT.GNU_HASH);
    if (table === undefined) {
      const count = this.word((this.dynamic.address(DT.HASH) ?? Number.NaN) + 4);
      for (let index = 1; index < Math.min(count, MAX_CHAIN_LENGTH); index++) yield index;
      return;
    }
    const [bucketCount, firstHashed] = [this.word(table), this.word(table + 4)];
    const buckets = table + 16 + 8 * this.word(table + 8);
    const hash = gnuHash(name);
    const first = this.word(buckets + 4 * (hash % bucketCount));
    for (let index = first; first > 0 && index < first + MAX_CHAIN_LENGTH; index++) {
      // Each entry is its symbol's hash, with the lowest bit marking the end of the chain.
      const entry = this.memory.integer(buckets + 4 * (bucketCount + index - firstHashed), 4) ?? 1;
      if ((entry ^ hash) >>> 1 === 0) yield index;
      if (entry & 1) return;
    }
  }
}

function gnuHash(name: string): number {
  let hash = 5381;
  for (let at = 0; at < name.length; at++) hash = (Math.imul(hash, 33) + name.charCodeAt(at)) >>> 0;
  return hash;
}

/** The functions in `.symtab`. A stripped program has none. A large one has far more than are ever asked for. */
export class FunctionSymbols {
  private readonly symbols: Buffer = Buffer.alloc(0);
  private readonly names: Buffer = Buffer.alloc(0);
  private byName: Map<string, number> | undefined;
  /** Where each function's name starts. */
  private byAddress: Map<number, number> | undefined;

  constructor(
    source: ByteSource,
    sections: Section[],
    private readonly bias: number,
  ) {
    const table = sections.find((section) => section.type === SHT_SYMTAB);
    const strings = table && sections[table.link];
    if (!table || !strings || [table, strings].some(({ start, end }) => end - start > MAX_SYMBOL_TABLE_BYTES)) return;
    this.symbols = source.read(table.offset, table.end - table.start);
    this.names = source.read(strings.offset, strings.end - strings.start);
  }

  find(name: string): number | undefined {
    if (!this.byName) {
      const byName = new Map<string, number>();
      this.eachFunction((start, offset) => byName.set(this.nameFrom(start), offset + this.bias));
      this.byName = byName;
    }
    return this.byName.get(name);
  }

  /** Of a function's aliases, the shortest is the public one. */
  nameAt(address: number): string | undefined {
    if (!this.byAddress) {
      const byAddress = new Map<number, number>();
      const lengthOf = (start: number): number => this.names.indexOf(0, start) - start;
      this.eachFunction((start, offset) => {
        const known = byAddress.get(offset);
        if (known === undefined || lengthOf(start) < lengthOf(known)) byAddress.set(offset, start);
      });
      this.byAddress = byAddress;
    }
    const start = this.byAddress.get(address - this.bias);
    return start === undefined ? undefined : this.nameFrom(start);
  }

  private nameFrom(start: number): string {
    return this.names.toString('latin1', start, this.names.indexOf(0, start));
  }

  /** `offset` is the address before the program is placed. */
  private eachFunction(visit: (nameStart: number, offset: number) => void): void {
    const { symbols } = this;
    for (let at = 0; at + SYMBOL_BYTES <= symbols.length; at += SYMBOL_BYTES) {
      const isDefined = symbols.readUInt16LE(at + 6) !== 0;
      if (isDefined && FUNCTION_TYPES.includes(symbols.readUInt8(at + 4) & 0xf))
        visit(symbols.readUInt32LE(at), wordAt(symbols, at + 8));
    }
  }
}
