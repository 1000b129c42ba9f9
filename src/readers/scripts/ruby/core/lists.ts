import type { Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Argument, Argv, Rest } from '../command-line.js';
import { negate, some } from '../language/control-flow.js';
import type { Call } from '../language/frame.js';
import { type Builtin, builtins, Hash, nameOf, Range, RubyObject, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';
import { equals, matchesAny } from './comparing.js';
import { enumerable } from './enumerable.js';
import { instantiate } from './modules.js';
import { concatenate, toText } from './strings.js';

/** A longer range is a bound on a number, and not a list to go through. */
const MAX_RANGE_LENGTH = 64;

/** What `*value` gives. One unknown item stands for any number of them. */
export function toList(value: Value): Value[] {
  if (Array.isArray(value)) return value.length === 1 && value[0] instanceof Rest ? value[0].argv.spread() : value;
  if (value instanceof Argv) return value.spread();
  if (value instanceof Hash) return value.pairs;
  if (value instanceof Range) return membersOf(value);
  if (value instanceof RubyObject && value.inner) return toList(value.inner);
  return value === null ? [] : [value];
}

function membersOf({ first, last, excludesLast }: Range): Value[] {
  const codeOf = (end: Value) => (typeof end === 'string' && end.length === 1 ? end.charCodeAt(0) : end);
  const [from, to] = [codeOf(first), codeOf(last)];
  if (typeof from !== 'number' || typeof to !== 'number' || !(to - from < MAX_RANGE_LENGTH)) return [undefined];
  const numbers = Array.from({ length: to - from + Number(!excludesLast) }, (_, at) => from + at);
  return typeof first === 'string' ? numbers.map((code) => String.fromCharCode(code)) : numbers;
}

/** The items of a value and of all the lists in it. */
export function flatten(run: RubyRun, value: Value): Value[] {
  const items: Value[] = [];
  const seen = new Set<Value>();
  const add = (item: Value): void => {
    run.spend(1 / 4);
    if (item instanceof Argv) items.push(...item.spread());
    else if (!Array.isArray(item)) items.push(item);
    else if (!seen.has(item) && seen.add(item)) item.forEach(add);
  };
  add(value ?? toList(value));
  return items;
}

/** Whether it is known how many items a list has. */
export function isSettled(run: RubyRun, list: Value[]): boolean {
  return !run.isDoubted(list) && !list.some((item) => item === undefined || item instanceof Rest);
}

/** Visits each item. An unknown one may not be there at all. */
export function each(
  { run }: Pick<Call, 'run'>,
  items: Value[],
  visit: (item: Value, at: number | undefined) => Value,
) {
  [...items].forEach((item, at) => {
    run.spend(1);
    if (item instanceof Rest) run.maybe(() => visit(new Argument({ how: 'listed' }), undefined));
    else if (item === undefined) run.maybe(() => visit(item, undefined));
    else visit(item, at);
  });
  return undefined;
}

/** `[at]`, `[start, length]` and `[first..last]`. */
export function sliceOf(whole: string | Value[], [from, ...rest]: Value[]): Value {
  const resolve = (at: number) => (at < 0 ? at + whole.length : at);
  const start = from instanceof Range ? (from.first === null ? 0 : from.first) : from;
  if (typeof start !== 'number') return undefined;
  if (resolve(start) > whole.length || resolve(start) < 0) return null;
  if (from instanceof Range) {
    if (from.last === null) return whole.slice(start);
    return typeof from.last === 'number'
      ? whole.slice(start, resolve(from.last) + Number(!from.excludesLast))
      : undefined;
  }
  if (rest.length === 0) return resolve(start) < whole.length ? whole.at(start) : null;
  return typeof rest[0] === 'number' ? whole.slice(start, resolve(start) + rest[0]) : undefined;
}

/** Changes a list in place. */
export function refill(run: RubyRun, list: Value[], items: Value[]): Value[] {
  const copy = [...items];
  run.changing(list);
  list.length = 0;
  return append(run, list, copy);
}

function append(run: RubyRun, list: Value[], items: Value[]): Value[] {
  run.spend(items.length / 4);
  run.changing(list);
  for (const item of [...items]) list.push(item);
  return list;
}

/** A list that is made from others is as doubtful as they are. */
export function derived(run: RubyRun, items: Value[], ...origins: Value[]): Value[] {
  run.spend(items.length / 4);
  return origins.some((origin) => run.isDoubted(origin)) ? run.doubt(items) : items;
}

export function includes(run: RubyRun, list: Value[], item: Value): boolean | undefined {
  if (item instanceof Argument) return matchesAny({ run }, item, list);
  run.spend(list.length / 8);
  const truth = some(
    list.map((each) => equals(run, each instanceof Rest ? new Argument({ how: 'listed' }) : each, item)),
  );
  return truth && run.isDoubted(list) ? undefined : truth;
}

function unique(items: Value[]): Value[] {
  const seen = new Set<Value>();
  return items.filter((item) => !seen.has(nameOf(item) ?? item) && seen.add(nameOf(item) ?? item));
}

const at: Builtin<Value[]> = (self, args, { run }) => {
  const [first] = self;
  if (first instanceof Rest && args.length === 1 && typeof args[0] === 'number') return first.argv.at(args[0]);
  const item = sliceOf(self, args);
  const isDoubted = item === null ? !isSettled(run, self) : textOf(item) !== undefined && run.isDoubted(self);
  return item instanceof Rest || isDoubted ? undefined : item;
};

const take: Builtin<Value[]> = (self, args, call) => {
  const { run, name } = call;
  const [count] = args;
  if (typeof count === 'number') {
    run.changing(self);
    return name === 'shift' ? self.splice(0, count) : self.splice(self.length - count);
  }
  const position = name === 'shift' ? 0 : -1;
  const item = self.at(position);
  if (item instanceof Rest) return name === 'shift' ? item.argv.shift() : undefined;
  if (self.length === 0 || item === undefined) return at(self, [position], call);
  run.spend(self.length / 64);
  run.changing(self);
  return self.splice(position, 1)[0];
};

const CHANGES: Record<string, Builtin<Value[]>> = {
  '<< push append add': (self, items, { run }) => {
    // A loop that copies each word of the command line to a list makes that list the command line.
    const isCopy = (item: Value) => item instanceof Argument && item.facts.how === 'listed' && !item.facts.isName;
    return append(
      run,
      self,
      items.map((item) => (isCopy(item) ? new Rest(new Argv(run, [])) : item)),
    );
  },
  'concat merge': (self, lists, { run }) => append(run, self, lists.flatMap(toList)),
  'unshift prepend': (self, items, { run }) => refill(run, self, [...items, ...self]),
  insert: (self, [position, ...items], { run }) =>
    refill(
      run,
      self,
      self.toSpliced(typeof position === 'number' && position >= 0 ? position : self.length, 0, ...items),
    ),
  'replace clear': (self, [items = []], { run }) => refill(run, self, toList(items)),
  'shift pop': take,
  delete: (self, [item], { run }) => {
    const truth = includes(run, self, item);
    refill(
      run,
      self,
      self.filter((each) => !equals(run, each, item)),
    );
    return truth === undefined ? undefined : truth ? item : null;
  },
  '[]=': (self, [position, item], { run }) =>
    typeof position === 'number' ? refill(run, self, self.toSpliced(position, 1, item)) : append(run, self, [item]),
  'flatten!': (self, _, { run }) => refill(run, self, flatten(run, self)),
  'compact!': (self, _, { run }) =>
    refill(
      run,
      self,
      self.filter((item) => item !== null),
    ),
  'uniq! sort! sort_by! reverse!': (self) => self,
};

const QUERIES: Record<string, Builtin<Value[]>> = {
  'to_a to_ary entries': (self) => self,
  'dup clone to_set': (self, _, { run }) => derived(run, [...self], self),
  '[] slice at fetch dig': (self, args, call) => at(self, /fetch|dig/.test(call.name) ? args.slice(0, 1) : args, call),
  'first take': (self, args, call) => at(self, [0, ...args], call),
  last: (self, [count], call) => (typeof count === 'number' ? self.slice(-count) : at(self, [-1], call)),
  drop: (self, [count]) =>
    typeof count === 'number' && !self.some((item) => item instanceof Rest) ? self.slice(count) : self,
  '+': (self, [other], { run }) => derived(run, [...self, ...toList(other)], self, other),
  '| union': (self, [other], { run }) => derived(run, unique([...self, ...toList(other)]), self, other),
  '- difference': (self, [other], { run }) =>
    derived(
      run,
      self.filter((item) => !includes(run, toList(other), item)),
      self,
    ),
  '& intersection': (self, [other], { run }) => {
    const verdicts = self.map((item) => includes(run, toList(other), item));
    const items = self.filter((_, position) => verdicts[position] !== false);
    return verdicts.includes(undefined) ? run.doubt(items) : items;
  },
  flatten: (self, [depth], { run }) => derived(run, depth === 1 ? self.flat() : flatten(run, self), self),
  compact: (self, _, { run }) =>
    derived(
      run,
      self.filter((item) => item !== null),
      self,
    ),
  uniq: (self, _, { run }) => derived(run, unique(self), self),
  reverse: (self, _, { run }) => derived(run, self.toReversed(), self),
  'join * shelljoin': (self, [separator], { run, frame, name }) =>
    typeof separator === 'number'
      ? undefined
      : concatenate(
          run,
          flatten(run, self).map((item) => toText(item, frame)),
          name === 'shelljoin' ? ' ' : separator === undefined ? '' : (textOf(separator) ?? HOLE),
        ),
  'size length': (self, _, { run }) => (isSettled(run, self) ? self.length : undefined),
  'empty?': (self, _, { run }) => {
    const hasItem = !run.isDoubted(self) && self.some((item) => item !== undefined && !(item instanceof Rest));
    return negate(hasItem || (isSettled(run, self) ? false : undefined));
  },
};

const fromItems: Builtin<never> = (_, args, { name }) => [...(name === '[]' ? args : toList(args[0] ?? null))];

export const listClasses = (): Models => ({
  Array: {
    instance: builtins<Value[]>({ ...enumerable(), ...QUERIES, ...CHANGES }),
    singleton: builtins({ '[]': (_, items) => items, new: (self, _, call) => instantiate(self, call, []) }),
  },
  Set: { singleton: builtins({ 'new []': fromItems as Builtin }) },
  Range: { instance: builtins<Range>({ ...enumerable(), to_a: toList }) },
});
