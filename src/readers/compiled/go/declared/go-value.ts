import { atomsOf, Symbolic, type Value } from '../../../../native/flow/value.js';
import { visibleCharacter } from '../../characters.js';
import type { GoType } from '../go-type.js';
import { type Heap, objectOf } from '../heap.js';

/** Where an interface's table of methods has the type of its value. */
const CONCRETE_TYPE = 8;
const [MAX_ITEMS, MAX_TEXTS] = [4096, 64];

/** A place on the heap or in the file, read by the names that the program's own types give to its parts. */
export class GoValue {
  /** Remembered, since finding it anew would read its type's fields again for each that is asked for. */
  private struct: GoValue | undefined;

  constructor(
    private readonly heap: Heap,
    readonly type: GoType,
    private readonly base: Value,
    private readonly offset = 0,
  ) {}

  /** Goes down by the names of fields, through any pointer or interface on the way. */
  get(...path: string[]): GoValue | undefined {
    const [name, ...rest] = path;
    if (name === undefined) return this;
    this.struct ??= this.target();
    const { struct } = this;
    const field = struct?.type.fields.get(name);
    return (
      struct && field && new GoValue(this.heap, field.type, struct.base, struct.offset + field.offset).get(...rest)
    );
  }

  get text(): string | undefined {
    return this.heap.stringField(this.base, this.offset);
  }

  /** Good enough to describe something, and never to name it. */
  get roughText(): string | undefined {
    return this.heap.roughStringField(this.base, this.offset);
  }

  /** True also for a string whose text is not known. */
  get hasText(): boolean {
    return this.heap.hasString(this.base, this.offset);
  }

  get isSet(): boolean {
    return this.heap.isSet(this.base, this.offset);
  }

  /** Of a function or an interface. False if what it holds is not known. */
  get isNil(): boolean {
    return this.word(0) === 0;
  }

  get rune(): string {
    const [code] = atomsOf(this.heap.field(this.base, this.offset, 4));
    return visibleCharacter(code) ?? '';
  }

  /** Of an interface. */
  get methods(): Value {
    return this.word(0);
  }

  /** Of a slice. */
  get items(): GoValue[] {
    return this.firstItems(MAX_ITEMS);
  }

  /** Of a short slice of strings. */
  get texts(): string[] {
    return this.firstItems(MAX_TEXTS).flatMap(({ text }) => text ?? []);
  }

  private firstItems(limit: number): GoValue[] {
    const { element } = this.type;
    const [length] = atomsOf(this.word(8));
    if (!element || typeof length !== 'number') return [];
    return Array.from(
      { length: Math.min(length, limit) },
      (_, index) => new GoValue(this.heap, element, this.word(0), index * element.size),
    );
  }

  private word(offset: number): Value {
    return this.heap.field(this.base, this.offset + offset);
  }

  /** An interface holds a pointer as it is, and a struct behind one. */
  private target(): GoValue | undefined {
    const { kind, element } = this.type;
    if (kind === 'pointer') return element && this.behind(element, this.word(0));
    if (kind !== 'interface') return this;
    const table = objectOf(this.methods);
    const concrete = typeof table === 'number' ? this.type.typeAt(table + CONCRETE_TYPE) : undefined;
    return concrete && this.behind(concrete.element ?? concrete, this.word(8));
  }

  private behind(type: GoType, pointer: Value): GoValue | undefined {
    const object = objectOf(pointer);
    const isUnknown = object === undefined || (object instanceof Symbolic && object.origin.kind === 'content');
    return isUnknown ? undefined : new GoValue(this.heap, type, object);
  }
}
