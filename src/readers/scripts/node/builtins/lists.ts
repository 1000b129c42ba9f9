import { CHARACTERS_PER_STEP, charged, truthOf } from '../../evaluate/operators.js';
import type { Run } from '../../evaluate/run.js';
import { ARGUMENT, ARGV, invoke, isObject, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { Dispatch } from '../runtime/dispatch.js';
import { stringOf } from '../runtime/objects.js';
import { equals, negated } from '../runtime/operators.js';
import { compareArgument, isArgument } from './command-line.js';
import { each, type Methods } from './method.js';

type Behaviour = Methods<Value[]>[string];

/** Copying or searching this many items costs about one step. */
const ITEMS_PER_STEP = 16;

/** Unknown if an item is, since that stands for any number of them. */
export function countOf(list: Value[], run: Run): number | undefined {
  run.spend(list.length / CHARACTERS_PER_STEP);
  return run.isDoubted(list) || list.includes(undefined) || list.includes(ARGV) ? undefined : list.length;
}

function paid(list: Value[], run: Run): Value[] {
  run.spend(list.length / ITEMS_PER_STEP);
  return list;
}

/** Changes a list in place. */
function changing(change: Behaviour): Behaviour {
  return (self, positional, run) => {
    run.changing(self);
    return change(self, positional, run);
  };
}

function isBound(value: Value): value is number | null {
  return value === null || typeof value === 'number';
}

function mapped(self: Value[], callback: Value, run: Run): Value[] {
  return paid([...self], run).map((item, at) => invoke(callback, item === ARGV ? ARGUMENT : item, at, self));
}

function flattened(list: Value[], run: Run): Value[] {
  for (const item of list) if (Array.isArray(item)) paid(item, run);
  return list.flatMap((item) => (Array.isArray(item) ? item : [item]));
}

/** Where the first item that passes the test is, or -1. Unknown if one before it may pass. */
function positionOf(
  self: Value[],
  test: (item: Value, at: number) => boolean | undefined,
  run: Run,
): number | undefined {
  let isSure = !run.isDoubted(self);
  for (const [at, item] of paid([...self], run).entries()) {
    const verdict = test(item === ARGV ? ARGUMENT : item, at);
    if (verdict) return isSure ? at : undefined;
    isSure &&= verdict === false;
  }
  return isSure ? -1 : undefined;
}

function indexOf(self: Value[], [sought]: Value[], run: Run): number | undefined {
  if (isArgument(sought)) return compareArgument(sought, self, run);
  return positionOf(self, (item) => equals(item, sought, run), run);
}

function findIndex(self: Value[], [callback]: Value[], run: Run): number | undefined {
  return positionOf(self, (item, at) => truthOf(invoke(callback, item, at, self), run), run);
}

function isFound(position: number | undefined): boolean | undefined {
  return position === undefined ? undefined : position >= 0;
}

/** The order of options hardly matters, so items that cannot be compared stay as they are. */
function sort(self: Value[], [compare]: Value[], run: Run): Value[] {
  run.spend(self.length);
  return self.sort((left, right) => {
    if (!compare) return isKnownText(left) && isKnownText(right) ? Number(left > right) - Number(left < right) : 0;
    const order = invoke(compare, left, right);
    return typeof order === 'number' ? order : 0;
  });
}

export const LIST_METHODS: Methods<Value[]> = {
  push: changing((self, items) => void self.push(...items)),
  unshift: changing((self, items, run) => void paid(self, run).unshift(...items)),
  ...each<Behaviour>('pop shift', (name) =>
    changing((self) => {
      const item = self.at(name === 'pop' ? -1 : 0);
      if (self.length === 0) return null;
      if (item === undefined || item === ARGV) return item && ARGUMENT;
      return name === 'pop' ? self.pop() : self.shift();
    }),
  ),
  splice: changing((self, [start, count = self.length, ...items], run) => {
    if (typeof start === 'number' && typeof count === 'number') return paid(self, run).splice(start, count, ...items);
    return void self.push(...items, undefined);
  }),
  reverse: (self, _, run) => paid(self, run).reverse(),
  toReversed: (self, _, run) => paid(self, run).toReversed(),
  sort,
  toSorted: (self, positional, run) => sort([...self], positional, run),
  slice: (self, [from = null, to = null], run) => {
    if (self.includes(ARGV)) return ARGV;
    if (!isBound(from) || !isBound(to)) return undefined;
    const part = paid(self, run).slice(from ?? 0, to ?? undefined);
    return self.includes(undefined) && !part.includes(undefined) ? [...part, undefined] : part;
  },
  at: (self, [position]) => (typeof position === 'number' ? self.at(position) : undefined),
  concat: (self, others, run) => {
    const all = flattened([self, ...others], run);
    return all.length === 1 && all[0] === ARGV ? ARGV : all;
  },
  flat: (self, _, run) => flattened(self, run),
  join: (self, positional, run) => {
    const separator = positional.length > 0 ? stringOf(positional[0]) : ',';
    const texts = self.map((item) => (item === null ? '' : stringOf(item)));
    run.spend(texts.reduce((sum, text) => sum + text.length + separator.length, 0) / CHARACTERS_PER_STEP);
    return charged(texts.join(separator), run);
  },
  toString: (self: Value[]) => (self.length > 1 ? HOLE : stringOf(self)),
  values: (self) => self,
  keys: (self, _, run) => paid(self, run).map((item, at) => (item === undefined ? undefined : at)),
  entries: (self, _, run) => paid(self, run).map((item, at) => (item === undefined ? undefined : [at, item])),
  forEach: (self, [callback], run) => mapped(self, callback, run) && null,
  map: (self, [callback], run) => mapped(self, callback, run),
  flatMap: (self, [callback], run) => flattened(mapped(self, callback, run), run),
  // An item that may pass is kept.
  filter: (self, [callback], run) => {
    const verdicts = mapped(self, callback, run);
    return self.filter((_, at) => truthOf(verdicts[at], run) !== false);
  },
  ...each<Behaviour>('reduce reduceRight', (name) => (self, [callback, ...first], run) => {
    const [start = null, ...items] = [...first, ...(name === 'reduce' ? self : self.toReversed())];
    const offset = 1 - first.length;
    const initial = first.length > 0 ? first[0] : start;
    return paid(items, run).reduce<Value>((result, item, at) => invoke(callback, result, item, at + offset), initial);
  }),
  indexOf,
  findIndex,
  includes: (self, [sought], run) => {
    const isThere = sought !== undefined && !run.isDoubted(self) && paid(self, run).includes(sought);
    return (isThere && equals(sought, sought, run)) || isFound(indexOf(self, [sought], run));
  },
  some: (self, positional, run) => isFound(findIndex(self, positional, run)),
  every: (self, [callback], run) =>
    negated(isFound(positionOf(self, (item, at) => negated(truthOf(invoke(callback, item, at), run)), run))),
  find: (self, [callback], run) => {
    // Where an earlier item only may pass, the one that surely does is still the best guess.
    const passed: Value[] = [];
    const byWord = new Map<Value, Value>();
    const test = (item: Value, at: number) => {
      const before = run.wordsCompared.length;
      const verdict = truthOf(invoke(callback, item, at, self), run);
      if (verdict) passed.push(item);
      if (isObject(item) && !isArgument(item))
        for (const word of run.wordsCompared.splice(before)) if (!byWord.has(word)) byWord.set(word, item);
      return verdict;
    };
    const position = positionOf(self, test, run);
    // In `commands.find(({ name }) => name === word)`, the list is a table of subcommands.
    if (byWord.size > 1) return Dispatch.among([...byWord.keys()], (word) => byWord.get(word), run);
    return position === undefined ? run.either(undefined, passed[0]) : (passed[0] ?? null);
  },
};
