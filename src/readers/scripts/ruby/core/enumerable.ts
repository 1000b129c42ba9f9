import type { Value } from '../../evaluate/values.js';
import { Argument } from '../command-line.js';
import { tell } from '../language/calls.js';
import { every, negate, some } from '../language/control-flow.js';
import type { Call } from '../language/frame.js';
import { type Builtin, Hash, nameOf } from '../language/objects.js';
import { matchesAny, order } from './comparing.js';
import { derived, each, includes, isSettled, refill, toList } from './lists.js';

type Truth = boolean | undefined;

/** Each item with the block's value for it, or with itself if there is no block. */
function results(self: Value, call: Call): [Value, Value][] {
  const pairs: [Value, Value][] = [];
  each(call, toList(self), (item) => pairs.push([item, call.block ? call.block.invoke([item]) : item]));
  return pairs;
}

/** Each item with the verdict of the block, or of the pattern that is given in its place. */
function verdicts(self: Value, args: Value[], call: Call): [Value, Truth][] {
  const { run } = call;
  const isDoubted = run.isDoubted(self);
  return results(self, args.length > 0 ? { ...call, block: undefined } : call).map(([item, result]) => {
    const truth = args.length > 0 ? matchesAny(call, item, args) : run.truthOf(result);
    return [item, truth && isDoubted ? undefined : truth];
  });
}

/** The items that may have the wanted verdict, as a hash if they came from one. */
function keep(self: Value, judged: [Value, Truth][], wanted: boolean, { run, name }: Call): Value {
  const items = judged.flatMap(([item, truth]) => (truth === !wanted ? [] : [item]));
  if (judged.some(([, truth]) => truth === undefined)) run.doubt(items);
  const isInPlace = /!$|_if$/.test(name);
  if (!(self instanceof Hash)) return isInPlace && Array.isArray(self) ? refill(run, self, items) : items;
  if (!isInPlace) return name === 'partition' ? items : run.hash(items as [Value, Value][]);
  for (const [pair, truth] of judged) if (truth === !wanted) self.delete(toList(pair)[0]);
  return self;
}

const map: Builtin = (self, _, call) => {
  if (!call.block) return toList(self);
  const items = results(self, call).map(([, result]) => result);
  return call.name.endsWith('!') && Array.isArray(self)
    ? refill(call.run, self, items)
    : derived(call.run, items, self);
};

const reduce: Builtin = (self, args, call) => {
  const operator = call.block ? undefined : nameOf(args.at(-1));
  const items = [...args.slice(0, call.block ? 1 : -1), ...toList(self)];
  let [total] = items;
  each(call, items.slice(1), (item) => {
    total = operator ? tell(call.frame, total, operator, [item]) : call.block?.invoke([total, item]);
    return total;
  });
  return items.length > 0 ? total : null;
};

/** Ruby's Enumerable, for lists, hashes and ranges. */
export const enumerable = (): Record<string, Builtin> => ({
  'each each_pair each_entry reverse_each': (self, _, call) =>
    call.block ? (each(call, toList(self), (item) => call.block?.invoke([item])) ?? self) : toList(self),
  'each_with_index with_index': (self, _, call) => {
    const items: Value[] = [];
    each(call, toList(self), (item, at) => items.push(call.block ? call.block.invoke([item, at]) : [item, at]));
    return items;
  },
  'each_with_object with_object': (self, [object], call) =>
    each(call, toList(self), (item) => call.block?.invoke([item, object])) ?? object,
  each_slice: (self, [size], call) => {
    if (typeof size !== 'number' || size < 1) return undefined;
    const items = toList(self);
    const slices = Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
      items.slice(at * size, (at + 1) * size),
    );
    return map(slices, [], call);
  },
  'map map! collect collect!': map,
  'flat_map collect_concat': (self, _, call) =>
    derived(
      call.run,
      results(self, call).flatMap(([, result]) => (Array.isArray(result) ? result : [result])),
      self,
    ),
  filter_map: (self, _, call) => toList(map(self, [], call)).filter((item) => item !== null && item !== false),
  'select select! filter filter! find_all keep_if grep': (self, args, call) =>
    keep(self, verdicts(self, args, call), true, call),
  'reject reject! delete_if grep_v': (self, args, call) => keep(self, verdicts(self, args, call), false, call),
  partition: (self, _, call) => {
    const judged = verdicts(self, [], call);
    return [keep(self, judged, true, call), keep(self, judged, false, call)];
  },
  'find detect': (self, _, call) => {
    const judged = verdicts(self, [], call).filter(([, truth]) => truth !== false);
    const end = judged.findIndex(([, truth]) => truth);
    const items = judged.slice(0, end < 0 ? undefined : end + 1).map(([item]) => item);
    return call.run.oneOf(end < 0 ? [...items, null] : items);
  },
  'index find_index': (self, args, call) => {
    const truths = verdicts(self, args, call).map(([, truth]) => truth);
    return truths.includes(undefined) ? undefined : truths.includes(true) ? truths.indexOf(true) : null;
  },
  'any? all? none?': (self, args, call) => {
    const truths = verdicts(self, args, call).map(([, truth]) => truth);
    return call.name === 'all?' ? every(truths) : call.name === 'any?' ? some(truths) : negate(some(truths));
  },
  count: (self, args, call) => {
    const isPlain = args.length === 0 && !call.block;
    const items = toList(isPlain ? self : keep(self, verdicts(self, args, call), true, call));
    return isSettled(call.run, items) ? items.length : undefined;
  },
  'include? member?': (self, [item], { run }) => includes(run, toList(self), item),
  'inject reduce': reduce,
  // The order of a table does not matter here, so a block that would decide it is not run.
  'sort sort_by': (self, _, { run }) =>
    derived(
      run,
      toList(self).toSorted((a, b) => order(a, b) ?? 0),
      self,
    ),
  to_h: (self, _, call) =>
    call.run.hash(
      results(self, call).map(([, pair]) => (Array.isArray(pair) ? [pair[0], pair[1]] : [undefined, undefined])),
    ),
  group_by: (self, _, call) => {
    const groups = call.run.hash();
    for (const [item, key] of results(self, call)) {
      const slot = groups.slotFor(key instanceof Argument ? undefined : key);
      const group = (groups.variables.get(slot) ?? []) as Value[];
      group.push(item);
      groups.variables.set(slot, group);
    }
    return groups;
  },
  zip: (self, others, { run }) =>
    derived(
      run,
      toList(self).map((item, at) => [item, ...others.map((other) => toList(other)[at])]),
    ),
});
