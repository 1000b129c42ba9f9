import { External } from '../../evaluate/externals.js';
import { parseJson } from '../../evaluate/json.js';
import { truthOf } from '../../evaluate/operators.js';
import type { Library, Run } from '../../evaluate/run.js';
import {
  ARGUMENT,
  ARGV,
  Deferred,
  type Dictionary,
  entry,
  forced,
  given,
  invoke,
  isObject,
  isVague,
  itemsOf,
  Native,
  type Value,
} from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { callWith, construct } from '../runtime/calls.js';
import { ClassValue, Instance } from '../runtime/classes.js';
import {
  Getter,
  holderOf,
  keysOf,
  prototypeOf,
  SYMBOL,
  setProperty,
  setPrototype,
  slotsOf,
  stringOf,
  toKey,
  unlistedOf,
} from '../runtime/objects.js';
import { equals, numberOf } from '../runtime/operators.js';
import { copyProperties, getProperty, hasProperty } from '../runtime/properties.js';
import { Collection } from './collections.js';
import { each } from './method.js';
import { Pattern } from './patterns.js';

type Entry = Library[string];

/** Tables of options are not nested deeper. */
const MAX_COPY_DEPTH = 16;

export const first: Entry = ({ positional }) => positional[0];

function copied(value: Value, run: Run, depth = 0): Value {
  run.spend(1);
  if (depth > MAX_COPY_DEPTH) return undefined;
  if (Array.isArray(value)) return value.map((item) => copied(item, run, depth + 1));
  if (!(value instanceof Map)) return value;
  return new Map([...value.keys()].map((key) => [key, copied(entry(value, key), run, depth + 1)]));
}

function defineProperty(target: Value, key: string, descriptor: Value, run: Run): Value {
  const getter = entry(descriptor, 'get');
  const value = getter
    ? new Getter((receiver) => callWith(getter, receiver ?? target, given(), run))
    : entry(descriptor, 'value');
  const holder = holderOf(target, key);
  if (holder && value === null) return target;
  if (!holder && target instanceof Map && key !== HOLE && !entry(descriptor, 'enumerable'))
    unlistedOf(target).set(key, value);
  else setProperty(target, key, value, run);
  return target;
}

function defineProperties(target: Value, descriptors: Value, run: Run): Value {
  for (const key of keysOf(descriptors)) defineProperty(target, key ?? HOLE, entry(descriptors, key ?? HOLE), run);
  return target;
}

function descriptorOf(object: Value, key: string, run: Run): Value {
  if (hasProperty(object, key, run, true) === false) return null;
  const holder = holderOf(object, key);
  const stored = holder?.get(key);
  // A getter keeps what has not been worked out yet from being so now.
  const read = () => getProperty(object, key, run);
  const isLazy = holder ? stored instanceof Deferred : !(object instanceof ClassValue);
  const access: [string, Value] = isLazy
    ? ['get', new Native(holder ? () => forced(stored) : read)]
    : ['value', read()];
  return new Map([access, ['enumerable', !holder || holder === slotsOf(object)]]);
}

function entriesOf(object: Value, run: Run): ([string, Value] | undefined)[] {
  const keys = keysOf(object);
  run.spend(keys.length);
  return keys.map((key) => (key === undefined ? undefined : [key, getProperty(object, key, run)]));
}

function listingKeys(withUnlisted: boolean): Entry {
  return ({ positional: [object] }, run) => {
    const keys = keysOf(object, withUnlisted);
    run.spend(keys.length);
    return keys;
  };
}

const OBJECT: Library = {
  Object: ({ positional }) => (positional.length > 0 ? positional[0] : new Map()),
  ...each<Entry>('Object.freeze Object.seal Object.preventExtensions', () => first),
  'Object.assign': ({ positional: [target, ...sources] }, run) => {
    for (const source of sources) copyProperties(target, source, run);
    return target;
  },
  'Object.create': ({ positional: [prototype, descriptors = null] }, run) =>
    defineProperties(setPrototype(new Map(), prototype), descriptors, run),
  ...each<Entry>(
    'Object.defineProperty Reflect.defineProperty',
    () =>
      ({ positional: [target, key, descriptor] }, run) =>
        defineProperty(target, toKey(key), descriptor, run),
  ),
  'Object.defineProperties': ({ positional: [target, descriptors] }, run) => defineProperties(target, descriptors, run),
  'Object.getOwnPropertyDescriptor': ({ positional: [object, key] }, run) => descriptorOf(object, toKey(key), run),
  'Object.getOwnPropertyDescriptors': ({ positional: [object] }, run) =>
    new Map(keysOf(object, true).map((key = HOLE) => [key, descriptorOf(object, key, run)])),
  'Object.getOwnPropertySymbols': () => [],
  'Object.getPrototypeOf': ({ positional: [object] }, run) => {
    if (object instanceof Instance) return getProperty(object.type, 'prototype', run);
    if (object instanceof ClassValue) return object.lineage[1];
    return slotsOf(object) && (prototypeOf(object) ?? new External(run, 'Object.prototype'));
  },
  'Object.setPrototypeOf': ({ positional: [object, prototype] }) => setPrototype(object, prototype),
  'Object.keys': listingKeys(false),
  ...each<Entry>('Object.getOwnPropertyNames Reflect.ownKeys', () => listingKeys(true)),
  'Object.values': ({ positional }, run) => entriesOf(positional[0], run).map((pair) => pair?.[1]),
  'Object.entries': ({ positional }, run) => entriesOf(positional[0], run),
  'Object.fromEntries': ({ positional }, run) => {
    const pairs = itemsOf(positional[0]).map(itemsOf);
    run.spend(pairs.length);
    return new Map(pairs.map(([key, value]) => [toKey(key), value]));
  },
  'Object.hasOwn': ({ positional: [object, key] }, run) => hasProperty(object, key, run, true),
  'Object.is': ({ positional: [left, right] }, run) => equals(left, right, run),
  'Reflect.has': ({ positional: [object, key] }, run) => hasProperty(object, key, run),
  'Reflect.get': ({ positional: [object, key] }, run) => getProperty(object, toKey(key), run),
  'Reflect.apply': ({ positional: [callee, self, list] }, run) => callWith(callee, self, given(...itemsOf(list)), run),
  'Reflect.construct': ({ positional: [callee, list] }, run) => construct(callee, given(...itemsOf(list)), run),
};

const PROMISE: Library = {
  // A promise is taken for its value.
  ...each<Entry>(
    'Promise.resolve Promise.all',
    () => (args, run) => (args.positional.length ? first(args, run) : null),
  ),
  Promise: ({ positional: [executor] }) => {
    const results: Value[] = [];
    invoke(executor, new Native(({ positional }) => void results.push(positional[0])), undefined);
    return results[0];
  },
  ...each<Entry>(
    'setImmediate queueMicrotask process.nextTick',
    () =>
      ({ positional: [callback, ...rest] }) =>
        void invoke(callback, ...rest),
  ),
};

/** Numbers each symbol, to tell apart two with one description. */
let symbols = 0;

/** JavaScript's own functions, as far as programs use them on the way to their parser. */
export const GLOBALS: Library = {
  ...OBJECT,
  ...PROMISE,
  ...each<Entry>('=window =document =navigator =define =Deno =Bun =importScripts', () => () => null),
  '=Infinity': () => Number.POSITIVE_INFINITY,
  Array: ({ positional }) => (positional.length === 1 ? [] : positional),
  'Array.of': ({ positional }) => positional,
  'Array.from': ({ positional: [source, change] }, run) => {
    if (source === ARGV) return ARGV;
    const items = source instanceof Map ? [undefined] : itemsOf(source);
    run.spend(items.length);
    return items.map((item, at) => (change ? invoke(change, item, at) : item));
  },
  'Array.isArray': ({ positional: [value] }) =>
    isVague(value) || value instanceof External ? undefined : Array.isArray(value) || value === ARGV,
  ...each<Entry>(
    'Map WeakMap',
    () =>
      ({ positional }, run) =>
        new Collection('Map', positional.length > 0 ? positional[0] : null, run),
  ),
  ...each<Entry>(
    'Set WeakSet',
    () =>
      ({ positional }, run) =>
        positional[0] === ARGV ? ARGV : new Collection('Set', positional.length > 0 ? positional[0] : null, run),
  ),
  String: ({ positional: [value] }) => (value === ARGUMENT || (value && isVague(value)) ? value : stringOf(value)),
  Boolean: ({ positional }, run) => truthOf(positional[0], run),
  ...each<Entry>(
    'Number parseInt parseFloat',
    () =>
      ({ positional }) =>
        numberOf(positional[0]),
  ),
  ...each<Entry>('Math.max Math.min Math.floor Math.ceil Math.round Math.abs', (name) => ({ positional }) => {
    const compute = Reflect.get(Math, name.replace('Math.', '')) as (...numbers: number[]) => number;
    return positional.every((value) => typeof value === 'number') ? compute(...positional) : undefined;
  }),
  Symbol: () => `${SYMBOL}${symbols++}`,
  'Symbol.for': ({ positional }) => `${SYMBOL}for ${stringOf(positional[0])}`,
  RegExp: ({ positional: [source, flags] }, run) => {
    const text = source instanceof Pattern ? source.source : source;
    return isKnownText(text) ? new Pattern(text, isKnownText(flags) ? flags : '', run) : undefined;
  },
  // What the handler does is not followed, so missing properties are unknown.
  Proxy: ({ positional: [target] }): Value =>
    target instanceof Map ? (new Map(target) as Dictionary).set(HOLE, undefined) : target,
  'JSON.parse': ({ positional }, run) => parseJson(positional[0], run),
  'JSON.stringify': ({ positional: [value] }) =>
    isObject(value) || value === undefined || value === null
      ? HOLE
      : typeof value === 'string'
        ? `"${value}"`
        : String(value),
  structuredClone: ({ positional }, run) => copied(positional[0], run),
};
