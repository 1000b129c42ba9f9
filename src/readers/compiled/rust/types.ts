import { type FlatMemory, MAX_BLOCK_BYTES } from '../../../native/trace/flat-memory.js';
import { arrange, type Compiler, type Niche, type Size } from './field-order.js';

/** What a `Vec`, a `String` or a `&str` points to. */
export interface Slice {
  start: number;
  length: number;
  /** The room for each item in its block of the heap, if it owns one. */
  stride?: number;
}

/** The bytes are no value of that type. */
export const MISFIT = Symbol('misfit');
export const NONE = Symbol('None');
/** Undefined where the trace left the bytes unknown. A field with parts of its own gives its address. */
export type Reading = number | bigint | Slice | typeof NONE | typeof MISFIT | undefined;

/** A type of Rust, as some compiler lays it out. */
export interface RustType extends Size {
  read(memory: FlatMemory, address: number): Reading;
}

export interface Field {
  offset: number;
  type: RustType;
}

/** The fields of a struct within it count as its own. */
export interface Struct extends RustType {
  fields: ReadonlyMap<string, Field>;
}

/** Members that are false are left out, as by `#[cfg]`. */
export type Declaration = Readonly<Record<string, RustType | Struct | false>>;

const CHARACTERS = 0x110000;
/** Options nest no deeper than this, and each level takes one spare value. */
const MAX_NESTING = 4;
const MAX_ALIGN = 16;
const NULL: Niche = { count: 1n, offset: 0, bytes: 8, isSpare: (value) => value === 0 };

/** Compilers take spare values from just after the last variant, or lately from -1 downwards. */
function afterVariants(variants: number, bytes: number): Niche {
  const wrap = bytes === 8 ? 0 : 2 ** (8 * bytes);
  const isNear = (value: number | bigint, first: number): boolean => value >= first && value < first + MAX_NESTING;
  const isSpare = (value: number | bigint): boolean => isNear(value, variants) || isNear(value, wrap - MAX_NESTING);
  return { count: 2n ** BigInt(8 * bytes) - BigInt(variants), offset: 0, bytes, isSpare };
}

export function integer(bytes: number): RustType {
  return { bytes, align: bytes, read: (memory, address) => memory.integer(address, bytes) };
}

/** An enum's tag, followed by `dataBytes` that are not read. */
export function tag(variants: number, bytes = 1, dataBytes = 0): RustType {
  return {
    bytes: bytes + dataBytes,
    align: bytes,
    niche: afterVariants(variants, bytes),
    read(memory, address) {
      const value = memory.integer(address, bytes);
      return value === undefined || (value >= 0 && value < variants) ? value : MISFIT;
    },
  };
}

export const USIZE = integer(8);
export const BOOL = tag(2);
export const CHAR = tag(CHARACTERS, 4);

/** Starts with a pointer that is never null, as a `Box<dyn Trait>` or a `HashMap` does. */
export function pointer(bytes = 8): RustType {
  return {
    bytes,
    align: 8,
    niche: NULL,
    read(memory, address) {
      const value = memory.integer(address, 8);
      return value === undefined || (typeof value === 'number' && memory.isMapped(value)) ? value : MISFIT;
    },
  };
}

/** Any bytes fit. */
export function opaque(bytes: number): RustType {
  return { bytes, align: 8, read: () => undefined };
}

export const STR: RustType = {
  bytes: 16,
  align: 8,
  niche: NULL,
  read(memory, address) {
    const start = memory.integer(address, 8);
    const length = memory.integer(address + 8, 8);
    if (start === undefined || length === undefined) return undefined;
    if (typeof start !== 'number' || typeof length !== 'number' || length < 0 || length > MAX_BLOCK_BYTES)
      return MISFIT;
    return (length === 0 && start === 1) || memory.isMapped(start) ? { start, length } : MISFIT;
  },
};

/** An enum whose variants all hold the same, such as a text that is borrowed or owned. */
export function either(variants: number, data: RustType): RustType {
  const which = tag(variants, data.align, data.bytes);
  return {
    ...which,
    read: (memory, address) =>
      which.read(memory, address) === MISFIT ? MISFIT : data.read(memory, address + data.align),
  };
}

export function option(some: RustType): RustType {
  const { niche } = some;
  if (!niche) {
    const which = tag(2, some.align, some.bytes);
    return {
      ...which,
      read(memory, address) {
        const variant = which.read(memory, address);
        return variant === 1 ? some.read(memory, address + some.align) : variant === 0 ? NONE : variant;
      },
    };
  }
  return {
    bytes: some.bytes,
    align: some.align,
    niche: niche.count > 1n ? { ...niche, count: niche.count - 1n } : undefined,
    read(memory, address) {
      const value = memory.integer(address + niche.offset, niche.bytes);
      return value === undefined ? undefined : niche.isSpare(value) ? NONE : some.read(memory, address);
    },
  };
}

/** The types whose layout differs between compilers. */
export class Types {
  readonly string: RustType;
  private readonly vectors = new Map<number, RustType>();

  constructor(readonly compiler: Compiler) {
    this.string = this.vector(1);
  }

  /** An empty one has no block, and holds the alignment of its items in place of a pointer. With 0, that may be any. */
  vector(itemAlign = 8): RustType {
    const known = this.vectors.get(itemAlign);
    if (known) return known;
    const topBit: Niche = { count: 2n ** 63n, offset: 0, bytes: 8, isSpare: (value) => value < 0 };
    const buffer = arrange(
      [pointer(), { ...USIZE, niche: this.compiler.hasCapacityNiche ? topBit : undefined }],
      this.compiler,
    );
    const [startAt = 0, capacityAt = 0] = buffer.offsets;
    const read: RustType['read'] = (memory, address) => {
      const start = memory.integer(address + startAt, 8);
      const capacity = memory.integer(address + capacityAt, 8);
      const length = memory.integer(address + buffer.bytes, 8);
      if (start === undefined || capacity === undefined || length === undefined) return undefined;
      if (typeof start !== 'number' || typeof capacity !== 'number' || typeof length !== 'number') return MISFIT;
      if (capacity === 0)
        return (start === itemAlign || (itemAlign === 0 && start <= MAX_ALIGN)) && length === 0
          ? { start, length }
          : MISFIT;
      const block = memory.blockAt(start);
      const fits = block && length >= 0 && length <= capacity && capacity <= (block.size ?? MAX_BLOCK_BYTES);
      return fits ? { start, length, stride: (block.size ?? 0) / capacity } : MISFIT;
    };
    const vector = { bytes: buffer.bytes + USIZE.bytes, align: 8, niche: buffer.niche, read };
    this.vectors.set(itemAlign, vector);
    return vector;
  }

  struct(declaration: Declaration): Struct {
    const members = Object.entries(declaration).filter((member): member is [string, RustType] => member[1] !== false);
    const { offsets, ...size } = arrange(
      members.map(([, type]) => type),
      this.compiler,
    );
    const fields = new Map<string, Field>();
    for (const [index, [name, type]] of members.entries()) {
      const offset = offsets[index] as number;
      const inner = 'fields' in type ? (type as Struct).fields : new Map([[name, { offset: 0, type }]]);
      for (const [innerName, field] of inner) fields.set(innerName, { ...field, offset: offset + field.offset });
    }
    return { ...size, fields, read: (_, address) => address };
  }

  /** A struct that is read as its first declared field. */
  wrapper(...members: RustType[]): RustType {
    const { offsets, ...size } = arrange(members, this.compiler);
    return { ...size, read: (memory, address) => members[0]?.read(memory, address + (offsets[0] as number)) };
  }
}

/** The struct as it would be with one more field of this size before an offset. */
export function withGap(struct: Struct, before: number, bytes: number): Struct {
  const moved = ([name, field]: [string, Field]): [string, Field] => [
    name,
    field.offset < before ? field : { ...field, offset: field.offset + bytes },
  ];
  return { ...struct, bytes: struct.bytes + bytes, fields: new Map([...struct.fields].map(moved)) };
}
