import { External } from '../../evaluate/externals.js';
import { contains } from '../../evaluate/operators.js';
import {
  ARGUMENT,
  type Arguments,
  type Dictionary,
  forced,
  invoke,
  isObject,
  itemsOf,
  Thing,
  type Value,
} from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { Instance } from './instances.js';
import { methodsOf } from './python-object.js';
import type { PythonRun } from './python-run.js';

/** Starts the text that stands for a key that is none, such as a class. To the parsers' models it is unknown. */
const OBJECT_KEY = `${HOLE}:`;

const objectNumbers = new WeakMap<object, number>();
let objectCount = 0;
/** For each dictionary, its keys that are no texts, by the text that stands for them. */
const originalKeys = new WeakMap<Dictionary, Map<string, Value>>();
/** For a `defaultdict`, what makes a missing value. */
export const defaultFactories = new WeakMap<Dictionary, Value>();

function keyText(key: Value): string {
  const plain = key instanceof Instance && typeof key.base === 'string' ? key.base : key;
  if (typeof plain === 'string') return isKnownText(plain) ? plain : HOLE;
  if (typeof plain === 'number') return String(plain);
  if (plain === undefined || plain === ARGUMENT) return HOLE;
  if (plain instanceof External) return OBJECT_KEY + plain.name;
  if (!isObject(plain)) return OBJECT_KEY + plain;
  if (Array.isArray(plain) && plain.every(isKnownText)) return OBJECT_KEY + plain.join(OBJECT_KEY);
  if (!objectNumbers.has(plain)) objectNumbers.set(plain, objectCount++);
  return `${OBJECT_KEY}#${objectNumbers.get(plain)}`;
}

/** The dictionary that a value is or extends. */
export function dictionaryOf(value: Value): Dictionary | undefined {
  const plain = value instanceof Instance ? value.base : value;
  return plain instanceof Map ? plain : undefined;
}

export function keysOf(dictionary: Dictionary): Value[] {
  const originals = originalKeys.get(dictionary);
  return [...dictionary.keys()].map((key) => (key === HOLE ? undefined : (originals?.get(key) ?? key)));
}

function entriesOf(dictionary: Dictionary): Value[][] {
  const values = [...dictionary.values()];
  return keysOf(dictionary).map((key, at) => [key, forced(values[at])]);
}

export function store(dictionary: Dictionary, key: Value, value: Value, run: PythonRun): void {
  const text = keyText(key);
  if (typeof key !== 'string' && text !== HOLE)
    originalKeys.set(dictionary, (originalKeys.get(dictionary) ?? new Map()).set(text, key));
  run.write(dictionary, text, value);
}

/** Whether it has the key. An object may equal another, so a miss proves nothing of one. */
export function hasKey(dictionary: Dictionary, key: Value, run: PythonRun): boolean | undefined {
  if (key === ARGUMENT) return contains(dictionary, key, run);
  const text = keyText(key);
  if (text === HOLE) return dictionary.size === 0 ? false : undefined;
  if (dictionary.has(text)) return run.isDoubted(dictionary) ? undefined : true;
  const mayEqual = text.startsWith(OBJECT_KEY) && isObject(key) && originalKeys.has(dictionary);
  return dictionary.has(HOLE) || mayEqual ? undefined : false;
}

/** The value under a key, or else what `missing` gives. That is told whether the key is certainly missing. */
export function retrieve(
  dictionary: Dictionary,
  key: Value,
  run: PythonRun,
  missing: (isCertain: boolean) => Value,
): Value {
  const text = keyText(key);
  if (text !== HOLE && dictionary.has(text)) return forced(dictionary.get(text));
  return missing(hasKey(dictionary, key, run) === false);
}

/** Adds a dictionary's entries, or a list of pairs. */
export function update(dictionary: Dictionary, { positional, named }: Arguments, run: PythonRun): Dictionary {
  for (const source of [...positional, named]) {
    const table = dictionaryOf(source);
    const pairs = table ? entriesOf(table) : itemsOf(source);
    run.spend(pairs.length);
    for (const pair of pairs) store(dictionary, itemsOf(pair)[0], itemsOf(pair)[1], run);
  }
  return dictionary;
}

/** What is written to a dictionary that nothing else has seen is no change that a branch makes. */
export function newDictionary(args: Arguments, run: PythonRun): Dictionary {
  return run.derived(
    run.regardless(() => update(new Map(), args, run)),
    args.positional[0],
  );
}

export function remove(dictionary: Dictionary, key: Value): void {
  if (keyText(key) !== HOLE) dictionary.delete(keyText(key));
}

export function subscriptOf(dictionary: Dictionary, key: Value, run: PythonRun): Value {
  return retrieve(dictionary, key, run, (isCertain) => {
    const factory = defaultFactories.get(dictionary);
    if (!(factory instanceof Thing)) return run.fail('KeyError', isCertain);
    const made = invoke(factory);
    store(dictionary, key, made, run);
    return made;
  });
}

const orElse = (fallback: Value) => (isCertain: boolean) => (isCertain ? fallback : undefined);

export const dictionaryMethod = methodsOf<Dictionary>({
  'keys __iter__': (self, _, run) => run.derived(keysOf(run.scanning(self)), self),
  values: (self, _, run) => run.derived([...run.scanning(self).values()].map(forced), self),
  items: (self, _, run) => run.derived(entriesOf(run.scanning(self)), self),
  copy: (self, _, run) => newDictionary({ positional: [self], named: new Map() }, run),
  get: (self, positional, run) =>
    retrieve(self, positional[0], run, orElse(positional.length > 1 ? positional[1] : null)),
  pop: (self, [key, fallback], run) => {
    const value = retrieve(self, key, run, orElse(fallback));
    remove(self, key);
    return value;
  },
  setdefault: (self, [key, fallback], run) =>
    retrieve(self, key, run, () => {
      store(self, key, fallback, run);
      return fallback;
    }),
  update: (self, _, run, args) => update(self, args, run) && null,
  __getitem__: (self, [key], run) => subscriptOf(self, key, run),
  __setitem__: (self, [key, value], run) => void store(self, key, value, run),
  __contains__: (self, [key], run) => hasKey(self, key, run),
});
