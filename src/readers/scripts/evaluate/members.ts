import { HOLE, isKnownText } from '../text.js';
import { BoundMethod, Closure } from './closure.js';
import { External, lookup } from './externals.js';
import { CHARACTERS_PER_STEP, charged, contains, noteComparison, operate, truthOf } from './operators.js';
import type { Run } from './run.js';
import {
  ARGUMENT,
  ARGV,
  type Arguments,
  type Dictionary,
  entry,
  forced,
  given,
  invoke,
  itemsOf,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from './values.js';

/** The methods of built-in values, under Python's names and JavaScript's. */
type Methods<T> = Record<string, (self: T, positional: Value[], run: Run, args: Arguments) => Value>;

function aliased<T>(methods: Methods<T>): Methods<T> {
  return Object.fromEntries(
    Object.entries(methods).flatMap(([names, method]) => names.split(' ').map((name) => [name, method])),
  );
}

function slice<T extends string | Value[]>(self: T, [from = null, to = null]: Value[]): Value {
  const isBound = (bound: Value): bound is number | null => bound === null || typeof bound === 'number';
  return isBound(from) && isBound(to) ? self.slice(from ?? 0, to ?? undefined) : undefined;
}

function join(items: Value, separator: Value, run: Run): string {
  const texts = itemsOf(items).map(toText);
  run.spend((texts.length * toText(separator).length) / CHARACTERS_PER_STEP);
  return charged(texts.join(toText(separator)), run);
}

function append(self: Value[], items: Value[], run: Run): null {
  run.spend(items.length);
  run.changing(self);
  for (const item of [...items]) self.push(item);
  return null;
}

function strip(text: string, characters: Value, sides: 'left' | 'right' | 'both'): string {
  const set = typeof characters === 'string' ? characters : ' \t\n';
  let [start, end] = [0, text.length];
  while (sides !== 'right' && start < end && set.includes(text.charAt(start))) start++;
  while (sides !== 'left' && end > start && set.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

const TEXT_METHODS = aliased<string>({
  'slice substring': slice,
  'lower toLowerCase casefold': (self) => self.toLowerCase(),
  'upper toUpperCase': (self) => self.toUpperCase(),
  'strip trim': (self, [characters]) => strip(self, characters, 'both'),
  'lstrip trimStart': (self, [characters]) => strip(self, characters, 'left'),
  'rstrip trimEnd': (self, [characters]) => strip(self, characters, 'right'),
  'toString encode decode capitalize': (self) => self,
  'replace replaceAll': (self, [from, to], run) =>
    isKnownText(from) && from !== '' ? join(self.split(from), to, run) : HOLE,
  split: (self, [separator]) =>
    isKnownText(self)
      ? self.split(isKnownText(separator) ? separator : /\s+/).filter((part) => separator || part)
      : undefined,
  splitlines: (self) => self.split('\n'),
  join: (self, [items], run) => join(items, self, run),
  includes: (self, [item], run) => contains(self, item, run),
  'startswith startsWith': (self, [prefix]) =>
    isKnownText(self) && listOf(prefix).every(isKnownText)
      ? listOf(prefix).some((each) => self.startsWith(toText(each)))
      : undefined,
  'endswith endsWith': (self, [suffix]) =>
    isKnownText(self) && isKnownText(suffix) ? self.endsWith(suffix) : undefined,
  format: (self, positional, run, { named }) => {
    let next = 0;
    return self.replace(/\{\{|\}\}|\{(\w*)([^{}]*)\}/g, (whole, key: string | undefined, rest: string) => {
      if (key === undefined) return whole.charAt(0);
      const value = /^\d*$/.test(key) ? positional[key === '' ? next++ : Number(key)] : named.get(key);
      return /^[.[]/.test(rest) ? HOLE : charged(toText(value), run);
    });
  },
});

const LIST_METHODS = aliased<Value[]>({
  slice,
  'copy toSorted sort reverse values flat': (self) => [...self],
  'append push add unshift': append,
  insert: (self, [, item], run) => append(self, [item], run),
  'extend update': (self, [items], run) => append(self, items === ARGV ? [ARGV] : itemsOf(items), run),
  'pop shift remove': (self, _, run) => void append(self, [undefined], run),
  concat: (self, others, run) => others.reduce((all, other) => operate('+', all, listOf(other), run), self),
  join: (self, [separator = ','], run) => join(self, separator, run),
  'includes has': (self, [item], run) => contains(self, item, run),
  'map forEach': (self, [callback]) => [...self].map((item, position) => invoke(callback, item, position)),
  filter: (self, [callback], run) => self.filter((item) => truthOf(invoke(callback, item), run) !== false),
  reduce: (self, [callback, first]) => self.reduce((result, item) => invoke(callback, result, item), first),
});

const DICTIONARY_METHODS = aliased<Dictionary>({
  keys: (self) => itemsOf(self),
  values: (self) => [...self.values()],
  items: (self) => [...self].map(([key, value]) => (key === HOLE ? undefined : [key, value])),
  copy: (self) => new Map(self),
  get: (self, [key, fallback = null]) => valueOr(self, key, fallback),
  pop: (self, [key, fallback]) => {
    const value = valueOr(self, key, fallback);
    self.delete(toText(key));
    return value;
  },
  setdefault: (self, [key, fallback], run) => {
    if (!self.has(toText(key))) run.write(self, toText(key), fallback);
    return self.get(toText(key));
  },
  update: (self, others, run, { named }) => {
    for (const other of [...others, named]) {
      if (!(other instanceof Map)) run.write(self, HOLE, undefined);
      else for (const [key, value] of other) run.write(self, key, value);
    }
    return null;
  },
});

const ARGV_METHODS = aliased<Thing>({
  'slice copy splice filter concat': () => ARGV,
  'pop shift at': () => ARGUMENT,
  'includes indexOf index count remove has': (_, [item], run) => noteComparison([item], run),
  'forEach some find findIndex map every': (_, [callback], run) => void run.perhaps(() => invoke(callback, ARGUMENT)),
});

const ARGUMENT_METHODS = aliased<Thing>({
  'lower toLowerCase strip trim': () => ARGUMENT,
  'startswith startsWith': (_, [prefix], run) =>
    noteComparison(
      listOf(prefix).filter((each) => toText(each).endsWith('=')),
      run,
    ),
});

function valueOr(dictionary: Dictionary, key: Value, fallback: Value): Value {
  if (!isKnownText(key)) return undefined;
  return dictionary.has(key) || dictionary.has(HOLE) ? dictionary.get(key) : fallback;
}

function methodOf<T>(methods: Methods<T>, self: T, name: string, run: Run): Value {
  const method = lookup(methods, name);
  return method && new Native((args) => method(self, args.positional, run, args));
}

export function attributeOf(object: Value, name: string, run: Run): Value {
  return run.dialect.attribute ? run.dialect.attribute(object, name) : commonAttribute(object, name, run);
}

/** The members that built-in values have in a language that does not bring its own. */
export function commonAttribute(object: Value, name: string, run: Run): Value {
  if (object === ARGV) return methodOf(ARGV_METHODS, ARGV, name, run);
  if (object === ARGUMENT) return methodOf(ARGUMENT_METHODS, ARGUMENT, name, run);
  if (object instanceof Closure && !run.dialect.pythonic) {
    if (name === 'bind') return new Native(({ positional }) => new BoundMethod(object, positional[0]));
    if (name === 'call') return new Native(({ positional: [self, ...rest] }) => object.call(given(...rest), self));
  }
  if (object instanceof Thing) return object.get(name);
  if (object instanceof Map)
    return run.dialect.pythonic ? methodOf(DICTIONARY_METHODS, object, name, run) : entry(object, name);
  if (name === 'length') return lengthOf(object, run);
  if (typeof object === 'string') return methodOf(TEXT_METHODS, object, name, run);
  return Array.isArray(object) ? methodOf(LIST_METHODS, object, name, run) : undefined;
}

export function indexOf(object: Value, key: Value, run: Run): Value {
  if (object === ARGV) return ARGUMENT;
  if (object instanceof External && run.dialect.pythonic) return new External(run, object.name, listOf(key));
  if (object instanceof Map) return toText(key).includes(HOLE) ? undefined : (entry(object, toText(key)) ?? undefined);
  if (typeof key === 'number' && (Array.isArray(object) || isKnownText(object))) return object.at(key);
  if (!(object instanceof Thing)) return undefined;
  // In Python this is a generic class with its parameters, as a base class may be.
  if (run.dialect.pythonic) return object.get('__name__') === undefined ? undefined : object;
  return isKnownText(key) ? object.get(key) : undefined;
}

export function lengthOf(value: Value, run: Run): number | undefined {
  if (isKnownText(value)) return value.length;
  if (!(Array.isArray(value) || value instanceof Map) || run.isDoubted(value)) return undefined;
  const items = itemsOf(value);
  return items.includes(undefined) || items.includes(ARGV) ? undefined : items.length;
}

export function pairsOf(dictionary: Value): [string, Value][] {
  if (dictionary instanceof Map) return [...dictionary].map(([key, value]) => [key, forced(value)]);
  if (!(dictionary instanceof Thing)) return dictionary === null ? [] : [[HOLE, undefined]];
  return dictionary.keys()?.map((key) => [key, dictionary.get(key)]) ?? [[HOLE, undefined]];
}
