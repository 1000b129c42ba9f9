import { isWithin, type Task } from '../../../gaps/budget.js';
import { visibleCharacter } from '../characters.js';
import type { GoType, Types } from './go-type.js';
import { CONCRETE_TYPE } from './runtime/interfaces.js';
import type { Maps } from './runtime/maps.js';
import type { Effort } from './trace/guide.js';
import type { Tracer } from './trace/tracer.js';
import type { Word } from './trace/word.js';

const [MAX_ITEMS, MAX_TEXTS] = [4096, 256];
/** Enough for a method that returns a constant or a field. */
const GETTER: Effort = { steps: 3000, guesses: 0 };

/** What a value is read through. */
export interface Heap {
  tracer: Tracer;
  types: Types;
  maps: Maps;
}

/** A place in traced memory, read by the names that the program's own types give to its parts. */
export class GoValue {
  constructor(
    private readonly heap: Heap,
    readonly type: GoType,
    /** Zero if it is not known. */
    readonly address: number,
  ) {}

  static at(heap: Heap, type: GoType, pointer: Word): GoValue {
    return new GoValue(heap, type, typeof pointer === 'number' ? pointer : 0);
  }

  /** Goes down by the names of fields, through any pointer or interface on the way. */
  get(...path: string[]): GoValue | undefined {
    const [name, ...rest] = path;
    if (name === undefined) return this;
    const { target } = this;
    const field = target?.type.fields.get(name);
    return target && field && new GoValue(this.heap, field.type, target.address + field.offset).get(...rest);
  }

  /** What a pointer or an interface leads to; any other value itself. Undefined if that is nil or not known. */
  get target(): GoValue | undefined {
    const { kind } = this.type;
    if (kind !== 'pointer' && kind !== 'interface') return this;
    const [type, pointer] = kind === 'pointer' ? [this.type, this.word(0)] : [this.heldType, this.word(8)];
    return type && typeof pointer === 'number' && pointer ? new GoValue(this.heap, type.pointee, pointer) : undefined;
  }

  /** Of an interface. */
  get heldType(): GoType | undefined {
    if (this.type.kind !== 'interface') return undefined;
    const first = this.word(0);
    const type = this.type.demandedMethods.length > 0 ? this.heap.tracer.memory.word(first, CONCRETE_TYPE) : first;
    return typeof type === 'number' && type ? this.heap.types.at(type) : undefined;
  }

  get text(): string | undefined {
    return this.heap.tracer.memory.string(this.word(0), this.word(8));
  }

  /** Good enough to describe something, and never to name it. */
  get roughText(): string | undefined {
    return this.heap.tracer.memory.roughString(this.word(0), this.word(8));
  }

  /** True also for a string whose text is not known. */
  get hasText(): boolean {
    return this.word(8) !== 0;
  }

  get integer(): number | undefined {
    const value = this.heap.tracer.memory.load(this.address, Math.min(this.type.size, 8));
    return typeof value === 'number' ? value : undefined;
  }

  get isSet(): boolean {
    return this.integer === 1;
  }

  /** False if what it holds is not known. */
  get isNil(): boolean {
    return this.word(0) === 0;
  }

  get rune(): string {
    return visibleCharacter(this.integer) ?? '';
  }

  /** Of a slice. */
  get items(): GoValue[] {
    return this.firstItems(MAX_ITEMS, { doing: 'reading a list', unit: 'rows' });
  }

  /** Of a slice: whether its length is known, and each of its pointers or interfaces. */
  get isKnownList(): boolean {
    const isKnown = (item: GoValue): boolean => item.type.kind === 'struct' || typeof item.word(0) === 'number';
    return (
      this.word(8) === 0 ||
      (typeof this.word(0) === 'number' && typeof this.word(8) === 'number' && this.items.every(isKnown))
    );
  }

  /** Of a short slice of strings. */
  get texts(): string[] {
    return this.firstItems(MAX_TEXTS, { doing: 'reading a list', unit: 'words', lacks: 'details' }).flatMap(
      ({ text }) => text ?? [],
    );
  }

  /** Of a map. */
  get entries(): [key: GoValue, element: GoValue][] {
    const { heap } = this;
    const { key: keyType, element: elementType } = this.type;
    if (!keyType || !elementType) return [];
    return heap.maps
      .entries(this.word(0))
      .map(({ key, element }) => [new GoValue(heap, keyType, key), new GoValue(heap, elementType, element)]);
  }

  /** Of an interface: traces a small method that takes no arguments. Undefined if it has none of this name. */
  ask(method: string): Word[] | undefined {
    const code = this.heldType?.methods.get(method);
    return code === undefined ? undefined : this.heap.tracer.call(code, [this.word(8)], GETTER);
  }

  word(offset: number): Word {
    return this.heap.tracer.memory.word(this.address, offset);
  }

  private firstItems(limit: number, task: Task): GoValue[] {
    const { element, kind } = this.type;
    const [first, length] = [this.word(0), this.word(8)];
    if (kind !== 'slice' || !element || typeof first !== 'number' || typeof length !== 'number') return [];
    return Array.from(
      { length: isWithin(length, limit, task) ? length : limit },
      (_, index) => new GoValue(this.heap, element, first + index * element.size),
    );
  }
}
