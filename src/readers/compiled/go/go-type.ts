import type { Memory } from '../../../native/image/memory.js';

const KINDS = { 1: 'bool', 19: 'function', 20: 'interface', 22: 'pointer', 23: 'slice', 25: 'struct' } as const;
/** Offsets in a type's descriptor. The last three belong to some kinds only. */
const TYPE = { size: 0, kind: 23, element: 48, parameters: 48, fields: 56 };
const KIND_MASK = 0x1f;
const FIELD = { name: 0, type: 8, offset: 16, bytes: 24 };
const HAS_TAG = 2;
/** A length is kept seven bits to a byte, and this bit says that another byte follows. */
const CONTINUES = 0x80;
/** A larger count comes from a damaged file, or from an address that is no type. */
const MAX_FIELDS = 1024;

export interface Field {
  offset: number;
  type: GoType;
  tag: string;
}

/** The descriptor that Go keeps of a type for reflection. At any other address, it has no fields. */
export class GoType {
  private knownFields: Map<string, Field> | undefined;

  constructor(
    private readonly memory: Memory,
    readonly address: number,
  ) {}

  get kind(): (typeof KINDS)[keyof typeof KINDS] | undefined {
    return KINDS[((this.memory.integer(this.address + TYPE.kind, 1) ?? 0) & KIND_MASK) as keyof typeof KINDS];
  }

  get size(): number {
    return this.word(this.address + TYPE.size);
  }

  /** What a pointer or slice leads to. */
  get element(): GoType | undefined {
    const { kind } = this;
    return kind === 'pointer' || kind === 'slice' ? this.typeAt(this.address + TYPE.element) : undefined;
  }

  /** Past all pointers and slices. A type can be a pointer to itself, so their number is bounded. */
  innermost(depth = 4): GoType {
    return (depth > 0 && this.element?.innermost(depth - 1)) || this;
  }

  get parameterCount(): number | undefined {
    return this.kind === 'function' ? this.memory.integer(this.address + TYPE.parameters, 2) : undefined;
  }

  get fields(): ReadonlyMap<string, Field> {
    this.knownFields ??= this.kind === 'struct' ? this.readFields() : new Map();
    return this.knownFields;
  }

  /** The type that a word of the file points to. */
  typeAt(slot: number): GoType {
    return new GoType(this.memory, this.word(slot));
  }

  private readFields(): Map<string, Field> {
    const fields = new Map<string, Field>();
    const first = this.word(this.address + TYPE.fields);
    const count = Math.min(this.word(this.address + TYPE.fields + 8), MAX_FIELDS);
    // Go 1.18 keeps a flag in the offset's lowest bit, which puts the last field beyond the struct's size.
    const shift = this.word(first + (count - 1) * FIELD.bytes + FIELD.offset) > this.size ? 1 : 0;
    for (let index = 0; index < count; index++) {
      const at = first + index * FIELD.bytes;
      const flagsAt = this.word(at + FIELD.name);
      const [name, tagAt] = this.counted(flagsAt + 1);
      const [tag = ''] = (this.memory.integer(flagsAt, 1) ?? 0) & HAS_TAG ? this.counted(tagAt) : [];
      fields.set(name, { offset: this.word(at + FIELD.offset) >> shift, type: this.typeAt(at + FIELD.type), tag });
    }
    return fields;
  }

  /** A text after its length, which takes a second byte from 128 on. */
  private counted(address: number): [text: string, end: number] {
    const low = this.memory.integer(address, 1) ?? 0;
    const length = low < CONTINUES ? low : low - CONTINUES + CONTINUES * (this.memory.integer(address + 1, 1) ?? 0);
    const start = address + (low < CONTINUES ? 1 : 2);
    return [this.memory.bytes(start, length).toString(), start + length];
  }

  private word(address: number): number {
    return this.memory.integer(address, 8) ?? 0;
  }
}
