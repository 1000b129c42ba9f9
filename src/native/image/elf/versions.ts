import type { Memory } from '../memory.js';
import { DT, type DynamicSection } from './dynamic.js';

/** Offsets in `Elf64_Verneed`, one for each library, and in `Elf64_Vernaux`, one for each of its versions. */
const NEED = { file: 4, versions: 8, next: 12 };
const VERSION = { index: 6, next: 12 };
/** The top bit of a symbol's version marks it as hidden. */
const INDEX_BITS = 0x7fff;
/** Bounds the walk of a damaged list. */
const MAX_ENTRIES = 256;

/** An imported symbol's version names the library that the linker found it in. */
export class SymbolVersions {
  private libraries: Map<number, string> | undefined;

  constructor(
    private readonly memory: Memory,
    private readonly dynamic: DynamicSection,
  ) {}

  libraryOf(symbol: number): string | undefined {
    const table = this.dynamic.address(DT.VERSYM);
    if (table === undefined) return undefined;
    this.libraries ??= this.readLibraries();
    return this.libraries.get(this.field(table + 2 * symbol, 2) & INDEX_BITS);
  }

  private readLibraries(): Map<number, string> {
    const libraries = new Map<number, string>();
    for (const need of this.chain(this.dynamic.address(DT.VERNEED), NEED.next)) {
      const name = this.dynamic.stringAt(this.field(need + NEED.file, 4));
      for (const version of this.chain(need + this.field(need + NEED.versions, 4), VERSION.next))
        libraries.set(this.field(version + VERSION.index, 2) & INDEX_BITS, name);
    }
    return libraries;
  }

  /** Each entry gives the distance to the next, and the last gives zero. */
  private chain(first: number | undefined, next: number): number[] {
    const entries: number[] = [];
    for (let at = first; at !== undefined && entries.length < MAX_ENTRIES; ) {
      entries.push(at);
      const distance = this.field(at + next, 4);
      at = distance === 0 ? undefined : at + distance;
    }
    return entries;
  }

  private field(address: number, size: number): number {
    return this.memory.integer(address, size) ?? 0;
  }
}
