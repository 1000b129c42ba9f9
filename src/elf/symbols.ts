import { DT, type DynamicSection } from './dynamic.js';
import type { ByteSource } from './header.js';
import { type Memory, wordAt } from './memory.js';
import { type Section, SHT_SYMTAB } from './sections.js';

const SYMBOL_BYTES = 24;
const STT_FUNC = 2;
const MAX_CHAIN_LENGTH = 100_000;
const MAX_SYMBOL_TABLE_BYTES = 32 << 20;

export interface ElfSymbol {
  name: string;
  /** Undefined for a symbol that another file defines. */
  address: number | undefined;
  size: number;
}

export class DynamicSymbols {
  private readonly known = new Map<number, ElfSymbol | undefined>();

  constructor(
    private readonly memory: Memory,
    private readonly dynamic: DynamicSection,
  ) {}

  at(index: number): ElfSymbol | undefined {
    if (!this.known.has(index)) this.known.set(index, this.read(index));
    return this.known.get(index);
  }

  /** The address of a symbol that this file defines. */
  find(name: string): number | undefined {
    for (const index of this.candidates(name)) {
      const symbol = this.at(index);
      if (symbol?.name === name && symbol.address !== undefined) return symbol.address;
    }
    return undefined;
  }

  private read(index: number): ElfSymbol | undefined {
    const at = (this.dynamic.address(DT.SYMTAB) ?? Number.NaN) + index * SYMBOL_BYTES;
    const size = this.memory.integer(at + 16, 8);
    if (size === undefined) return undefined;
    const isDefined = this.memory.integer(at + 6, 2) !== 0;
    return {
      name: this.dynamic.stringAt(this.word(at)),
      address: isDefined ? (this.memory.integer(at + 8, 8) ?? 0) + this.dynamic.bias : undefined,
      size,
    };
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
    const first = this.word(buckets + 4 * (gnuHash(name) % bucketCount));
    for (let index = first; first > 0 && index < first + MAX_CHAIN_LENGTH; index++) {
      yield index;
      if ((this.memory.integer(buckets + 4 * (bucketCount + index - firstHashed), 4) ?? 1) & 1) return;
    }
  }
}

function gnuHash(name: string): number {
  let hash = 5381;
  for (const byte of Buffer.from(name)) hash = (Math.imul(hash, 33) + byte) >>> 0;
  return hash;
}

/** The functions in `.symtab`, by name. A stripped program has none. */
export function readFunctionSymbols(source: ByteSource, sections: Section[], bias: number): Map<string, number> {
  const functions = new Map<string, number>();
  const table = sections.find((section) => section.type === SHT_SYMTAB);
  const strings = table && sections[table.link];
  if (!table || !strings || [table, strings].some(({ start, end }) => end - start > MAX_SYMBOL_TABLE_BYTES)) {
    return functions;
  }
  const symbols = source.read(table.offset, table.end - table.start);
  const names = source.read(strings.offset, strings.end - strings.start);
  for (let at = 0; at + SYMBOL_BYTES <= symbols.length; at += SYMBOL_BYTES) {
    if ((symbols.readUInt8(at + 4) & 0xf) !== STT_FUNC || symbols.readUInt16LE(at + 6) === 0) continue;
    const name = symbols.readUInt32LE(at);
    functions.set(names.toString('latin1', name, names.indexOf(0, name)), wordAt(symbols, at + 8) + bias);
  }
  return functions;
}
