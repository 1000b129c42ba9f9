import { External, lookup } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import { ARGUMENT, invoke, itemsOf, Native, Thing, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Dispatch } from '../runtime/dispatch.js';
import { isArgument, lookUpArgument } from './command-line.js';

/** A `Map` or a `Set`. One that was given a key that is not known has the key `HOLE`. */
export class Collection extends Thing {
  /** Any value can be a key. They are typed as texts only to be journalled like other slots. */
  private readonly slots = new Map<string, Value>();

  private readonly methods: Record<string, (key: Value, value: Value) => Value> = {
    set: (key, value) => this.put(key, value),
    add: (key) => this.put(key, key),
    get: (key) => {
      if (this.has(key) === false) return null;
      const stored = (each: Value) => this.slots.get(slotFor(each));
      return key === ARGUMENT ? Dispatch.among([...this.slots.keys()], stored, this.run) : stored(key);
    },
    has: (key) => this.has(key),
    delete: (key) => {
      if (slotFor(key) === HOLE || !this.slots.has(slotFor(key))) return undefined;
      this.run.write(this.slots, slotFor(key), null);
      return this.slots.delete(slotFor(key));
    },
    keys: () => this.pairs().map((pair) => pair?.[0]),
    values: () => this.pairs().map((pair) => pair?.[1]),
    entries: () => this.pairs(),
    forEach: (callback) => {
      for (const pair of this.pairs()) invoke(callback, pair?.[1], pair?.[0], this);
      return null;
    },
  };

  constructor(
    readonly kind: 'Map' | 'Set',
    initial: Value,
    private readonly run: Run,
  ) {
    super();
    const items = itemsOf(initial);
    run.spend(items.length);
    for (const item of items) {
      const [key, value] = kind === 'Set' ? [item, item] : itemsOf(item);
      this.slots.set(slotFor(key), slotFor(key) === HOLE ? undefined : value);
    }
  }

  override get(name: string): Value {
    if (name === 'size') return this.slots.has(HOLE) || this.run.isDoubted(this.slots) ? undefined : this.slots.size;
    const method = lookup(this.methods, name);
    return method && new Native(({ positional: [key, value] }) => method(key, value));
  }

  override items(): Value[] {
    return this.kind === 'Map' ? this.pairs() : this.pairs().map((pair) => pair?.[0]);
  }

  private pairs(): ([Value, Value] | undefined)[] {
    this.run.spend(this.slots.size);
    return [...this.slots].map(([key, value]) => (key === HOLE ? undefined : [key, value]));
  }

  private put(key: Value, value: Value): this {
    this.run.write(this.slots, slotFor(key), slotFor(key) === HOLE ? undefined : value);
    return this;
  }

  private has(key: Value): boolean | undefined {
    if (isArgument(key)) return lookUpArgument(key, [...this.slots.keys()], [...this.slots.values()], this.run);
    if (slotFor(key) === HOLE) return undefined;
    if (this.slots.has(slotFor(key))) return !this.run.isDoubted(this.slots) || undefined;
    return this.slots.has(HOLE) ? undefined : false;
  }
}

function slotFor(key: Value): string {
  // A global such as `String` is one object throughout the run.
  const isForeign = key instanceof External && !/^[A-Z][a-z]\w*$/.test(key.name);
  const isUnknown =
    key === undefined || isArgument(key) || isForeign || (typeof key === 'string' && key.includes(HOLE));
  return isUnknown ? HOLE : (key as string);
}
