import { Closure } from '../../evaluate/closure.js';
import { External } from '../../evaluate/externals.js';
import type { Run } from '../../evaluate/run.js';
import {
  ARGUMENT,
  ARGV,
  Deferred,
  type Dictionary,
  forced,
  isObject,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Instance } from './classes.js';

/** A symbol is a text that starts with this. */
export const SYMBOL = '\ue7ff';
const PROTOTYPE = `${SYMBOL}prototype`;
/** The function that is asked for any key which the result of a parse is not known to have. */
export const KEY_READER = `${SYMBOL}key reader`;
/** Far more than real objects have. It ends the search in a chain that is a circle. */
const MAX_PROTOTYPES = 32;

/** What a loop over an object's keys does not see: its prototype, its symbols, a list's named properties. */
const unlisted = new WeakMap<object, Dictionary>();

/** A property that is worked out each time that it is read. */
export class Getter extends Deferred {
  /** The objects that it is being read from. */
  private readonly receivers = new Set<Value>();

  constructor(private readonly getter: (receiver: Value) => Value) {
    super(undefined);
  }

  /** Unknown to a getter that needs its own value. */
  read(receiver: Value): Value {
    if (this.receivers.has(receiver)) return undefined;
    this.receivers.add(receiver);
    try {
      return this.getter(receiver);
    } finally {
      this.receivers.delete(receiver);
    }
  }

  override force(): Value {
    return this.read(undefined);
  }
}

/** In any other list, the program's arguments are taken to have been spread. */
const tuples = new WeakSet<Value[]>();

/** Marks a list such as `[options, rest]`, of which the program's arguments are one item. */
export function asTuple(list: Value[]): Value[] {
  tuples.add(list);
  return list;
}

export function itemAt(list: Value[], position: number): Value {
  return list[position] === ARGV && !tuples.has(list) ? ARGUMENT : list[position];
}

export function unlistedOf(object: object): Dictionary {
  const properties = unlisted.get(object) ?? new Map();
  unlisted.set(object, properties);
  return properties;
}

export function prototypeOf(object: Value): Value {
  const properties = isObject(object) ? unlisted.get(object) : undefined;
  return properties?.has(PROTOTYPE) ? properties.get(PROTOTYPE) : null;
}

export function setPrototype<T extends Value>(object: T, prototype: Value): T {
  const isPlain = prototype instanceof External && /^(?:Object|Function)\.prototype$/.test(prototype.name);
  if (isObject(object)) unlistedOf(object).set(PROTOTYPE, isPlain ? null : prototype);
  return object;
}

/** The object, then its prototypes. It ends with an unknown if one of them is that. */
export function chainOf(object: Value): Value[] {
  const chain: Value[] = [];
  for (let link = object; link !== null && chain.length < MAX_PROTOTYPES; link = prototypeOf(link)) chain.push(link);
  return chain;
}

/** Where a record, a function or an instance keeps its own properties. */
export function slotsOf(object: Value): Dictionary | undefined {
  if (object instanceof Map) return object;
  return object instanceof Closure || object instanceof Instance ? object.attributes : undefined;
}

/** The slots that hold an own property of this name, if there is one. */
export function holderOf(object: Value, name: string): Dictionary | undefined {
  const slots = slotsOf(object);
  if (slots?.has(name)) return slots;
  const others = isObject(object) ? unlisted.get(object) : undefined;
  return others?.has(name) ? others : undefined;
}

/** As `Object.keys` gives them. An unknown one stands for any number. */
export function keysOf(object: Value, withUnlisted = false): (string | undefined)[] {
  if (Array.isArray(object)) return object.map((item, at) => (item === undefined ? undefined : String(at)));
  if (!isObject(object)) return object === undefined ? [undefined] : [];
  const listed = object instanceof Map || object instanceof Closure ? slotsOf(object)?.keys() : object.keys();
  const others = withUnlisted ? (unlisted.get(object)?.keys() ?? []) : [];
  return [...(listed ?? [HOLE]), ...others]
    .filter((key) => !key.startsWith(SYMBOL))
    .map((key) => (key === HOLE ? undefined : key));
}

/** `HOLE` if it is not known. */
export function toKey(value: Value): string {
  if (value instanceof External && value.name.startsWith('Symbol.')) return SYMBOL + value.name;
  const key = stringOf(value);
  return key.includes(HOLE) ? HOLE : key;
}

/** A value as a template shows it. Null is left unknown, since it stands for both `null` and `undefined`. */
export function stringOf(value: Value): string {
  if (typeof value === 'boolean') return String(value);
  return Array.isArray(value) && value.length === 1 ? toText(value[0]) : toText(value);
}

export function setProperty(object: Value, key: string, value: Value, run: Run): void {
  if (Array.isArray(object)) setInList(object, key, value, run);
  else if (key === '__proto__') setPrototype(object, value);
  else if (object instanceof Map || object instanceof Closure) {
    const slots = holderOf(object, key) ?? (key.startsWith(SYMBOL) ? unlistedOf(object) : slotsOf(object));
    if (slots) run.write(slots, key, value);
  } else if (object instanceof Thing) object.set(key, value instanceof Getter ? value : forced(value));
}

function setInList(list: Value[], key: string, value: Value, run: Run): void {
  const position = /^\d+$/.test(key) ? Number(key) : undefined;
  if (position === undefined && key !== HOLE && key !== 'length') {
    run.write(unlistedOf(list), key, value);
    return;
  }
  run.changing(list);
  if (key === 'length' && typeof value === 'number') list.splice(value);
  else if (position !== undefined && position <= list.length) list[position] = value;
  else if (list.length === 0 || list.at(-1) !== undefined) list.push(undefined);
}

export function deleteProperty(object: Value, key: string, run: Run): void {
  const holder = holderOf(object, key);
  if (!holder || key === HOLE) return;
  // In a branch that may be skipped, the write is what brings the property back afterwards.
  run.write(holder, key, null);
  holder.delete(key);
}
