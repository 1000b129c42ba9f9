import type { Import, Relocations } from '../image.js';
import { type Chunk, wordAt } from '../memory.js';
import { contains } from '../range.js';
import { IMPORT_SPACING } from '../stand-ins.js';
import type { Layout, MachSegment } from './segments.js';
import { type Symbols, sourceName } from './symbols.js';

/** Bounds the work that a damaged count asks for. */
const MAX_FIXUPS = 4_000_000;
/** Binds are filed by blocks of this size, so that patching a page does not go through all of them. */
const BLOCK_BYTES = 32 * 1024;

export interface BoundSymbol {
  /** As the file spells it. */
  name: string;
  /** Counts the file's libraries from 1. Any other number leaves it open, and the file itself may have the symbol. */
  library: number;
}

/** What a pointer within the file has to be, from the word that is stored in its place. */
export type Rebase = (bytes: Buffer, offset: number) => number;

/** A bit for each byte of a segment, set where a pointer within the file starts. */
interface Rebased {
  marks: Uint8Array;
  rebase: Rebase;
}

/** The pointers that dyld sets, in whichever of its two forms the file lists them. */
export class Fixups implements Relocations {
  readonly imports = new Map<string, number>();
  private readonly imported: { name: string; library: string | undefined }[] = [];
  private readonly addresses = new WeakMap<BoundSymbol, number>();
  private readonly slots = new Set<number>();
  private readonly slotsOfSymbols = new Map<number, number[]>();
  /** By block of addresses, each place followed by its value. */
  private readonly blocks = new Map<number, number[]>();
  private readonly rebased = new Map<MachSegment, Rebased>();
  private count = 0;

  constructor(
    private readonly layout: Layout,
    private readonly exported: Symbols,
    private readonly libraries: readonly string[],
    private readonly firstStandIn: number,
  ) {}

  /** False for a place that no pointer can be in, and once there are too many. A table is not read on after that. */
  addRebase(segment: MachSegment | undefined, offset: number, rebase: Rebase = this.slide): boolean {
    if (!this.admits(segment, offset)) return false;
    let rebased = this.rebased.get(segment);
    if (!rebased) {
      rebased = { marks: new Uint8Array(Math.ceil(segment.fileSize / 8)), rebase };
      this.rebased.set(segment, rebased);
    }
    (rebased.marks[offset >>> 3] as number) |= 1 << (offset & 7);
    return true;
  }

  addBind(segment: MachSegment | undefined, offset: number, symbol: BoundSymbol, addend: number): boolean {
    if (!this.admits(segment, offset)) return false;
    const [place, address] = [segment.start + offset, this.addressOf(symbol)];
    const block = Math.floor(place / BLOCK_BYTES);
    if (!this.blocks.get(block)?.push(place, address + addend)) this.blocks.set(block, [place, address + addend]);
    if (!this.slotsOfSymbols.get(address)?.push(place)) this.slotsOfSymbols.set(address, [place]);
    this.slots.add(place);
    return true;
  }

  isSymbolSlot(address: number): boolean {
    return this.slots.has(address);
  }

  slotsOf(address: number): readonly number[] {
    return this.slotsOfSymbols.get(address) ?? [];
  }

  /** A library calls what it exports directly, so those count too. */
  nameOf(address: number): string | undefined {
    return this.exported.nameAt(address);
  }

  importAt(address: number): Import | undefined {
    const found = this.importHolding(address);
    return found && { name: found.name, offset: (address - this.firstStandIn) % IMPORT_SPACING };
  }

  libraryOf(address: number): string | undefined {
    return this.importHolding(address)?.library;
  }

  apply({ address, bytes }: Chunk): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const fits = (offset: number): boolean => offset >= 0 && offset + 8 <= bytes.length;
    const write = (offset: number, value: number): void => {
      view.setUint32(offset, value, true);
      view.setUint32(offset + 4, Math.floor(value / 2 ** 32), true);
    };
    for (const [segment, { marks, rebase }] of this.rebased) {
      const skipped = address - segment.start;
      const end = contains(segment, address) ? Math.min(marks.length, Math.ceil((skipped + bytes.length) / 8)) : 0;
      for (let index = Math.max(0, Math.floor(skipped / 8)); index < end; index++) {
        for (let bits = marks[index] as number, offset = 8 * index - skipped; bits !== 0; bits >>= 1, offset++)
          if (bits & 1 && fits(offset)) write(offset, rebase(bytes, offset));
      }
    }
    // Binds come last: the place of a lazy one is rebased too, to the code that would ask dyld for it.
    for (let offset = -(address % BLOCK_BYTES); offset < bytes.length; offset += BLOCK_BYTES) {
      const pairs = this.blocks.get((address + offset) / BLOCK_BYTES) ?? [];
      for (let at = 0; at < pairs.length; at += 2) {
        const place = (pairs[at] as number) - address;
        if (fits(place)) write(place, pairs[at + 1] as number);
      }
    }
  }

  private readonly slide: Rebase = (bytes, offset) => wordAt(bytes, offset) + this.layout.bias;

  private admits(segment: MachSegment | undefined, offset: number): segment is MachSegment {
    return segment?.writable === true && offset >= 0 && offset + 8 <= segment.fileSize && ++this.count <= MAX_FIXUPS;
  }

  private importHolding(address: number): Fixups['imported'][number] | undefined {
    if (!(address >= this.firstStandIn)) return undefined;
    return this.imported[Math.floor((address - this.firstStandIn) / IMPORT_SPACING)];
  }

  private addressOf(symbol: BoundSymbol): number {
    let address = this.addresses.get(symbol);
    if (address !== undefined) return address;
    const [name, library] = [sourceName(symbol.name), this.libraries[symbol.library - 1]];
    address = (library === undefined ? this.exported.find(name) : undefined) ?? this.imports.get(name);
    if (address === undefined) {
      address = this.firstStandIn + this.imported.length * IMPORT_SPACING;
      this.imported.push({ name, library });
      this.imports.set(name, address);
    }
    this.addresses.set(symbol, address);
    return address;
  }
}
