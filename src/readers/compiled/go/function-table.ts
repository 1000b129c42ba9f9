import type { Image } from '../../../native/image/image.js';
import { type Memory, wordAt } from '../../../native/image/memory.js';
import type { Range } from '../../../native/image/range.js';
import { countUpTo } from '../../../native/image/sorted.js';

export interface GoFunction extends Range {
  /** As the linker has it: `github.com/spf13/cobra.(*Command).Flags`. */
  name: string;
  /** Without the package's directories, so that a vendored copy or a fork reads the same. */
  shortName: string;
  packagePath: string;
  /** What follows the package: `(*Command).Flags`. */
  localName: string;
  /** The room that its caller leaves on the stack: for arguments, and for the results that do not fit in registers. */
  argumentBytes: number;
}

/** Of Go 1.18, and of 1.20 onward. Earlier versions pass arguments on the stack. */
const [MAGIC_1_18, MAGIC_1_20] = [0xfffffff0, 0xfffffff1];
const MAGICS = new Set([MAGIC_1_18, MAGIC_1_20]);
/** Offsets in the runtime's `moduledata`, which starts with a pointer to the pclntab's header. */
const MODULE = { names: 8, functions: 104, index: 128, text: 176, typesBefore120: 280, types: 296, bytes: 320 };
/** Offsets in a function's record. */
const RECORD = { name: 4, argumentBytes: 8 };
/** A larger size is damaged, or marks assembly whose arguments are not declared. */
const MAX_ARGUMENT_BYTES = 16 * 1024;
/** The names follow the pclntab's header, whose size is in this range in every known version. */
const [MIN_HEADER_BYTES, MAX_HEADER_BYTES] = [64, 128];
/** Where that header says how far on the names start. */
const HEADER_NAMES_OFFSET = 32;
const INDEX_ENTRY_BYTES = 8;
const SIEVE_MASK = 0xffff;
/** These two bound what a damaged length makes us read. */
const MAX_NAME_BYTES = 128 << 20;
const MAX_FUNCTIONS = 2_000_000;

/** The names and bounds of a Go program's functions, from the pclntab, which its runtime needs and so is never stripped. */
export class FunctionTable {
  /** Where the descriptors of types lie. They refer to names and to each other by offsets from its start. */
  readonly types: Range;
  readonly isBeforeGo120: boolean;
  readonly text: number;
  private readonly known = new Map<number, GoFunction>();
  /** Pairs of a function's offset in the text and the offset of its record. One more pair ends the last function. */
  private readonly index: Uint32Array;
  private readonly names: Buffer;
  private readonly nameOffsets: Uint32Array;
  private readonly records: number;

  private constructor(
    private readonly memory: Memory,
    module: Buffer,
  ) {
    const word = (offset: number): number => wordAt(module, offset);
    this.text = word(MODULE.text);
    this.records = word(MODULE.functions);
    const index = memory.bytes(word(MODULE.index), INDEX_ENTRY_BYTES * clamp(word(MODULE.index + 8), MAX_FUNCTIONS));
    this.index = new Uint32Array(new Uint8Array(index).buffer, 0, 2 * Math.floor(index.length / INDEX_ENTRY_BYTES));
    this.names = memory.bytes(word(MODULE.names), clamp(word(MODULE.names + 8), MAX_NAME_BYTES));
    this.nameOffsets = this.readNameOffsets();
    this.isBeforeGo120 = memory.integer(word(0), 4) === MAGIC_1_18;
    const types = this.isBeforeGo120 ? MODULE.typesBefore120 : MODULE.types;
    // The latest versions keep a length between the start and the end.
    this.types = { start: word(types), end: word(types + 8) > word(types) ? word(types + 8) : word(types + 16) };
  }

  /** Undefined if there is none of a known version. */
  static read(image: Image): FunctionTable | undefined {
    const module = findModuleData(image);
    return module && new FunctionTable(image.memory, module);
  }

  /** How many functions there are. */
  get size(): number {
    return this.nameOffsets.length;
  }

  at(address: number): GoFunction | undefined {
    const count = this.nameOffsets.length;
    if (count === 0 || address < this.text || address >= this.startOf(count)) return undefined;
    const position = countUpTo(count, this.startOf, address) - 1;
    return position < 0 ? undefined : this.numbered(position);
  }

  /** The functions whose names hold one of these fragments, by address. A NUL marks the end of a name. */
  containing(...fragments: string[]): GoFunction[] {
    const { names, nameOffsets } = this;
    const offsets = new Set<number>();
    for (const fragment of fragments) {
      for (let at = names.indexOf(fragment); at >= 0; at = names.indexOf(fragment, at + 1)) {
        offsets.add(names.lastIndexOf(0, at) + 1);
      }
    }
    // Few names match, and a look at an array rules the others out faster than the set does.
    const sieve = new Uint8Array(SIEVE_MASK + 1);
    for (const offset of offsets) sieve[offset & SIEVE_MASK] = 1;
    const found: GoFunction[] = [];
    for (let position = 0, end = offsets.size > 0 ? nameOffsets.length : 0; position < end; position++) {
      const offset = nameOffsets[position] as number;
      if (sieve[offset & SIEVE_MASK] && offsets.has(offset)) found.push(this.numbered(position));
    }
    return found;
  }

  /** Also true for a function that is only inlined, whose name is kept for stack traces. */
  hasName(name: string): boolean {
    return this.names.includes(`${name}\0`);
  }

  private readonly startOf = (position: number): number => this.text + (this.index[2 * position] as number);

  private recordOf(position: number): number {
    return this.records + (this.index[2 * position + 1] as number);
  }

  private recorded(position: number, offset: number): number {
    return this.memory.integer(this.recordOf(position) + offset, 4) ?? 0;
  }

  /** The records follow each other over many megabytes, which would push all else out of the memory's pages. */
  private readNameOffsets(): Uint32Array {
    const offsets = new Uint32Array(Math.max(0, this.index.length / 2 - 1));
    if (offsets.length === 0) return offsets;
    let position = 0;
    const records = { start: this.recordOf(0), end: this.recordOf(offsets.length - 1) + RECORD.name + 4 };
    for (const { address, bytes } of this.memory.chunks(records, 4)) {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      for (; position < offsets.length; position++) {
        const at = this.recordOf(position) + RECORD.name - address;
        if (at + 4 > bytes.length) break;
        if (at >= 0) offsets[position] = view.getUint32(at, true);
      }
    }
    return offsets;
  }

  private numbered(position: number): GoFunction {
    let known = this.known.get(position);
    if (!known) {
      const offset = this.nameOffsets[position] as number;
      const name = this.names.toString('latin1', offset, this.names.indexOf(0, offset));
      // The type arguments of a generic function have directories of their own.
      const base = name.lastIndexOf('/', name.includes('[') ? name.indexOf('[') : name.length) + 1;
      const dot = Math.max(0, name.indexOf('.', base));
      const argumentBytes = this.recorded(position, RECORD.argumentBytes);
      known = {
        start: this.startOf(position),
        end: this.startOf(position + 1),
        name,
        shortName: name.slice(base),
        packagePath: name.slice(0, dot),
        localName: name.slice(dot + 1),
        argumentBytes: argumentBytes > MAX_ARGUMENT_BYTES ? 0 : argumentBytes,
      };
      this.known.set(position, known);
    }
    return known;
  }
}

function clamp(count: number, limit: number): number {
  return Math.max(0, Math.min(count, limit));
}

/**
 * The pclntab has no section of its own in every kind of link, and since Go 1.26 does not say where the text starts.
 * So we look for the `moduledata`: a pointer to the header, then one to the names that follow that header.
 */
function findModuleData(image: Image): Buffer | undefined {
  const sections = image.sectionsFor('goModuleData');
  for (const range of sections.length > 0 ? sections : image.dataRanges().toReversed()) {
    for (const { address, bytes } of image.memory.chunks(range, 16)) {
      for (let at = -address & 7; at + 16 <= bytes.length; at += 8) {
        const distance = bytes.readInt32LE(at + 8) - bytes.readInt32LE(at);
        if (distance < MIN_HEADER_BYTES || distance > MAX_HEADER_BYTES) continue;
        const header = wordAt(bytes, at);
        if (
          !MAGICS.has(image.memory.integer(header, 4) ?? 0) ||
          image.memory.integer(header + HEADER_NAMES_OFFSET, 8) !== distance
        )
          continue;
        const module = image.memory.bytes(address + at, MODULE.bytes);
        if (module.length === MODULE.bytes) return module;
      }
    }
  }
  return undefined;
}
