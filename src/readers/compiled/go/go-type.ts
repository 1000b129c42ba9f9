import { type Memory, wordAt } from '../../../native/image/memory.js';
import type { FunctionTable } from './function-table.js';

const KINDS = `invalid bool int int int int int uint uint uint uint uint uint float float complex complex array channel
  function interface map pointer slice string struct`.split(/\s+/) as Kind[];
// biome-ignore format: a list reads better on two lines
export type Kind = 'invalid' | 'bool' | 'int' | 'uint' | 'float' | 'complex' | 'array' | 'channel' | 'function'
  | 'interface' | 'map' | 'pointer' | 'slice' | 'string' | 'struct';

/** Offsets in a type's descriptor. Those from 48 on belong to some kinds only. */
const TYPE = {
  size: 0,
  hash: 16,
  flags: 20,
  kind: 23,
  name: 40,
  pointerToThis: 44,
  element: 48,
  parameters: 48,
  mapElement: 56,
  list: 56,
};
const KIND_MASK = 0x1f;
const STRUCT = KINDS.indexOf('struct');
const [HAS_METHODS, HAS_EXTRA_STAR] = [1, 2];
/** The size of a descriptor, after which a named type has its package and methods. A map's depends on the version. */
const DESCRIPTOR_BYTES: Partial<Record<Kind, number[]>> = {
  array: [72],
  channel: [64],
  function: [56],
  interface: [80],
  map: [88, 96, 104, 112, 120, 128, 136, 144],
  pointer: [56],
  slice: [56],
  struct: [80],
};
const COMMON_BYTES = 48;
const NAMED = { packagePath: 0, methodCount: 4, methods: 8, bytes: 16 };
const NAMED_STRUCT_BYTES = 80 + NAMED.bytes;
const METHOD = { name: 0, code: 8, bytes: 16 };
const INTERFACE_METHOD_BYTES = 8;
const FIELD = { name: 0, type: 8, offset: 16, bytes: 24 };
/** Bits of the byte before a field's name. */
const [IS_EXPORTED, HAS_TAG, IS_EMBEDDED] = [1, 2, 8];
/** A length is kept seven bits to a byte, and this bit says that another byte follows. */
const CONTINUES = 0x80;
/** A larger count of fields or methods comes from a damaged file, or from an address that is no type. */
const MAX_MEMBERS = 1024;

export interface Field {
  name: string;
  offset: number;
  type: GoType;
  tag: string;
  isExported: boolean;
  isEmbedded: boolean;
}

/** Where its descriptor and its name are. */
interface NamedStruct {
  address: number;
  name: number;
}

/** The descriptors that a Go program keeps of its types, for reflection. */
export class Types {
  private readonly known = new Map<number, GoType>();
  private structs: NamedStruct[] | undefined;

  constructor(
    readonly memory: Memory,
    readonly table: Pick<FunctionTable, 'types' | 'text'>,
  ) {}

  at(address: number): GoType {
    const type = this.known.get(address) ?? new GoType(this, address);
    this.known.set(address, type);
    return type;
  }

  struct(packagePath: string, name: string): GoType | undefined {
    this.structs ??= this.findNamedStructs();
    const ending = Buffer.from(`.${name}`);
    const path = packagePath.replaceAll('%2e', '.');
    const last = ending.at(-1);
    for (const { address, name: at } of this.structs) {
      const length = this.integer(at + 1, 1);
      if (length < CONTINUES && this.integer(at + 1 + length, 1) !== last) continue;
      if (!this.nameBytes(at).subarray(-ending.length).equals(ending)) continue;
      if (this.at(address).packagePath === path) return this.at(address);
    }
    return undefined;
  }

  integer(address: number, size = 8): number {
    return this.memory.integer(address, size) ?? 0;
  }

  /** The name whose offset is kept at this address. */
  nameFrom(slot: number): string {
    return this.nameBytes(this.table.types.start + this.integer(slot, 4)).toString();
  }

  /** A text after its length, which takes a second byte from 128 on. */
  counted(address: number): [bytes: Buffer, end: number] {
    const low = this.integer(address, 1);
    const length = low < CONTINUES ? low : low - CONTINUES + CONTINUES * this.integer(address + 1, 1);
    const start = address + (low < CONTINUES ? 1 : 2);
    return [this.memory.bytes(start, length), start + length];
  }

  private nameBytes(address: number): Buffer {
    return this.counted(address + 1)[0];
  }

  /** No list of them is kept, but each points to its fields, which directly follow it. */
  private findNamedStructs(): NamedStruct[] {
    const found: NamedStruct[] = [];
    for (const { address, bytes } of this.memory.chunks(this.table.types, NAMED_STRUCT_BYTES))
      for (const at of namedStructsIn(bytes, address))
        found.push({ address: address + at, name: this.table.types.start + bytes.readUInt32LE(at + TYPE.name) });
    return found;
  }
}

function namedStructsIn(bytes: Buffer, address: number): number[] {
  const places: number[] = [];
  for (let at = -address & 7, last = bytes.length - NAMED_STRUCT_BYTES; at <= last; at += 8) {
    if (((bytes[at + TYPE.kind] as number) & KIND_MASK) !== STRUCT) continue;
    if (wordAt(bytes, at + TYPE.list) === address + at + NAMED_STRUCT_BYTES) places.push(at);
  }
  return places;
}

/** One descriptor. At any other address, it has no fields and no methods. */
export class GoType {
  readonly kind: Kind;
  readonly size: number;
  private knownFields: Map<string, Field> | undefined;
  private knownKey: GoType | undefined;
  private knownElement: GoType | undefined;
  private knownDemands: string[] | undefined;
  private knownMethods: Map<string, number> | undefined;

  constructor(
    private readonly types: Types,
    readonly address: number,
  ) {
    this.kind = KINDS[types.integer(address + TYPE.kind, 1) & KIND_MASK] ?? 'invalid';
    this.size = types.integer(address + TYPE.size);
  }

  /** As Go prints it: `*flag.stringValue`. */
  get name(): string {
    return this.types.nameFrom(this.address + TYPE.name).slice(this.has(HAS_EXTRA_STAR) ? 1 : 0);
  }

  get packagePath(): string {
    const { named } = this;
    return named === undefined ? '' : this.types.nameFrom(named + NAMED.packagePath);
  }

  get hash(): number {
    return this.types.integer(this.address + TYPE.hash, 4);
  }

  /** What a pointer, slice or map leads to. */
  get element(): GoType | undefined {
    const { kind } = this;
    if (kind !== 'map' && kind !== 'pointer' && kind !== 'slice') return undefined;
    this.knownElement ??= this.typeAt(this.address + (kind === 'map' ? TYPE.mapElement : TYPE.element));
    return this.knownElement;
  }

  get key(): GoType | undefined {
    if (this.kind === 'map') this.knownKey ??= this.typeAt(this.address + TYPE.element);
    return this.knownKey;
  }

  /** What a pointer leads to; any other type itself. */
  get pointee(): GoType {
    return (this.kind === 'pointer' && this.element) || this;
  }

  /** Undefined if the program has no descriptor for it. */
  get pointer(): GoType | undefined {
    const offset = this.types.integer(this.address + TYPE.pointerToThis, 4);
    return offset === 0 ? undefined : this.types.at(this.types.table.types.start + offset);
  }

  /** The code of a method of this type or of a pointer to it, which takes such a pointer. */
  methodNamed(name: string): number | undefined {
    return (this.pointer ?? this).methods.get(name);
  }

  /** Past all pointers, slices and maps. A type can be a pointer to itself, so their number is bounded. */
  innermost(depth = 4): GoType {
    return (depth > 0 && this.element?.innermost(depth - 1)) || this;
  }

  get parameterCount(): number | undefined {
    return this.kind === 'function' ? this.types.integer(this.address + TYPE.parameters, 2) : undefined;
  }

  get fields(): ReadonlyMap<string, Field> {
    this.knownFields ??= this.kind === 'struct' ? this.readFields() : new Map();
    return this.knownFields;
  }

  /** The code that an interface calls for each. The linker keeps the name of a method whose code it leaves out. */
  get methods(): ReadonlyMap<string, number> {
    this.knownMethods ??= this.readMethods();
    return this.knownMethods;
  }

  /** Of an interface, in the order of its table of methods. */
  get demandedMethods(): string[] {
    this.knownDemands ??= this.listed(INTERFACE_METHOD_BYTES).map((at) => this.types.nameFrom(at));
    return this.knownDemands;
  }

  private has(flag: number): boolean {
    return (this.types.integer(this.address + TYPE.flags, 1) & flag) !== 0;
  }

  private get named(): number | undefined {
    if (!this.has(HAS_METHODS)) return undefined;
    const places = (DESCRIPTOR_BYTES[this.kind] ?? [COMMON_BYTES]).map((bytes) => this.address + bytes);
    return places.find((at) => places.length === 1 || this.types.integer(at + NAMED.methods, 4) === NAMED.bytes);
  }

  private typeAt(slot: number): GoType {
    return this.types.at(this.types.integer(slot));
  }

  private listed(bytes: number): number[] {
    const first = this.types.integer(this.address + TYPE.list);
    const length = Math.min(this.types.integer(this.address + TYPE.list + 8), MAX_MEMBERS);
    return Array.from({ length }, (_, index) => first + index * bytes);
  }

  private readMethods(): Map<string, number> {
    const { named, types } = this;
    const methods = new Map<string, number>();
    if (named === undefined) return methods;
    const first = named + types.integer(named + NAMED.methods, 4);
    for (let index = Math.min(types.integer(named + NAMED.methodCount, 2), MAX_MEMBERS); index-- > 0; ) {
      const at = first + index * METHOD.bytes;
      methods.set(types.nameFrom(at + METHOD.name), types.table.text + types.integer(at + METHOD.code, 4));
    }
    return methods;
  }

  private readFields(): Map<string, Field> {
    const { types } = this;
    const fields = new Map<string, Field>();
    const places = this.listed(FIELD.bytes);
    // Go 1.18 marks an embedded field in the offset's lowest bit, which puts the last field beyond the struct's size.
    const shift = types.integer((places.at(-1) ?? 0) + FIELD.offset) > this.size ? 1 : 0;
    for (const at of places) {
      const flagsAt = types.integer(at + FIELD.name);
      const [flags, offset] = [types.integer(flagsAt, 1), types.integer(at + FIELD.offset)];
      const [bytes, tagAt] = types.counted(flagsAt + 1);
      const name = bytes.toString();
      fields.set(name, {
        name,
        offset: offset >> shift,
        type: this.typeAt(at + FIELD.type),
        tag: flags & HAS_TAG ? types.counted(tagAt)[0].toString() : '',
        isExported: (flags & IS_EXPORTED) !== 0,
        isEmbedded: (flags & IS_EMBEDDED) !== 0 || (offset & shift) !== 0,
      });
    }
    return fields;
  }
}
