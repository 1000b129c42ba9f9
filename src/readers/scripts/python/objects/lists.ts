import { CHARACTERS_PER_STEP, contains, noteComparison, operate } from '../../evaluate/operators.js';
import { ARGUMENT, ARGV, itemsOf, listOf, type Thing, toText, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { methodsOf } from './python-object.js';
import type { PythonRun } from './python-run.js';

/** Tuples and sets are lists too. In a list, `ARGV` stands for any number of the program's arguments. */
export function itemAt(list: Value[], position: number, run: PythonRun): Value {
  const start = list.indexOf(ARGV);
  if (start >= 0 && (position < 0 || position >= start)) return ARGUMENT;
  if (position < list.length && position >= -list.length) return list.at(position);
  return run.fail('IndexError', !run.isDoubted(list) && !list.includes(undefined));
}

export function lengthOf(value: Value, run: PythonRun): number | undefined {
  if (isKnownText(value)) return value.length;
  if (!(Array.isArray(value) || value instanceof Map) || run.isDoubted(value)) return undefined;
  const items = itemsOf(run.scanning(value));
  return items.includes(undefined) || items.includes(ARGV) ? undefined : items.length;
}

const isBound = (bound: Value): bound is number | null => bound === null || typeof bound === 'number';

export function slice(subject: Value, from: Value, to: Value, run: PythonRun): Value {
  const words = subject === ARGV ? [ARGV] : run.scanning(subject);
  if (Array.isArray(words) && words.includes(ARGV)) {
    if (typeof from === 'number' && to === from + 1) return [itemAt(words, from, run)];
    const rest = words.slice(Math.min(typeof from === 'number' && from > 0 ? from : 0, words.indexOf(ARGV)));
    return rest.length === 1 ? ARGV : rest;
  }
  if (!isBound(from) || !isBound(to) || !(Array.isArray(words) || typeof words === 'string')) return undefined;
  return run.derived(words.slice(from ?? 0, to ?? undefined), words);
}

export function splice(list: Value[], start: number, count: number, items: Value[], run: PythonRun): Value[] {
  run.spend(items.length + (list.length - start) / CHARACTERS_PER_STEP);
  run.changing(list);
  const [removed, added, after] = [list.slice(start, start + count), [...items], list.slice(start + count)];
  list.length = start;
  for (const item of added) list.push(item);
  for (const item of after) list.push(item);
  return removed;
}

export const spread = (items: Value): Value[] => (items === ARGV ? [ARGV] : itemsOf(items));

/** Only texts are put in order, as nothing here depends on the order of other things. */
export function sorted(items: Value[], key: Value): Value[] {
  return key === null && items.every(isKnownText) ? items.toSorted() : [...items];
}

export function distinct(items: Value[]): Value[] {
  return [...new Set(items)];
}

export function without(items: Value[], others: Value[]): Value[] {
  const excluded = new Set(others);
  return items.filter((item) => item === undefined || !excluded.has(item));
}

export function shared(items: Value[], others: Value[]): Value[] {
  const wanted = new Set(others);
  return items.filter((item) => item === undefined || wanted.has(item) || wanted.has(undefined));
}

function positionOf(list: Value[], item: Value, run: PythonRun): number | undefined {
  run.spend(list.length);
  const position = list.findIndex((each) => operate('==', each, item, run) === true);
  return position < 0 ? undefined : position;
}

const append = (self: Value[], items: Value[], run: PythonRun): null =>
  splice(self, self.length, 0, items, run) && null;

export const listMethod = methodsOf<Value[]>({
  'copy __iter__': (self, _, run) => slice(self, null, null, run),
  append,
  add: (self, [item], run) => (item !== undefined && self.includes(item) ? null : append(self, [item], run)),
  'extend update': (self, others, run) => append(self, others.flatMap(spread), run),
  insert: (self, [position, item], run) =>
    splice(self, typeof position === 'number' ? self.slice(0, position).length : self.length, 0, [item], run) && null,
  pop: (self, [position = -1], run) => {
    if (typeof position !== 'number') return undefined;
    const item = itemAt(self, position, run);
    if (item !== ARGUMENT && item !== undefined) splice(self, self.slice(0, position).length, 1, [], run);
    return item;
  },
  'remove discard': (self, [item], run) => {
    const position = positionOf(self, item, run);
    if (position !== undefined) splice(self, position, 1, [], run);
    return null;
  },
  index: (self, [item], run) => positionOf(self, item, run),
  'sort reverse': () => null,
  union: (self, others, run) => distinct([...self, ...run.scanning(others.flatMap(itemsOf))]),
  difference: (self, others, run) => without(self, run.scanning(others.flatMap(itemsOf))),
  intersection: (self, [other], run) => shared(self, run.scanning(itemsOf(other))),
  __getitem__: (self, [position], run) => (typeof position === 'number' ? itemAt(self, position, run) : undefined),
  __contains__: (self, [item], run) =>
    self.includes(ARGV) && !self.includes(item) ? contains(ARGV, item, run) : contains(self, item, run),
});

export const argumentsMethod = methodsOf<Thing>({
  copy: () => ARGV,
  pop: () => ARGUMENT,
  'index count remove': (_, [item], run) => noteComparison([item], run),
});

export const argumentMethod = methodsOf<Thing>({
  'lower strip casefold': () => ARGUMENT,
  startswith: (_, [prefix], run) =>
    noteComparison(
      listOf(prefix).filter((each) => toText(each).endsWith('=')),
      run,
    ),
});
