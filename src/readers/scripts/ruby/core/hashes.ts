import type { Value } from '../../evaluate/values.js';
import { Argument } from '../command-line.js';
import { tell } from '../language/calls.js';
import { some } from '../language/control-flow.js';
import type { Call } from '../language/frame.js';
import { Block, type Builtin, builtins, Hash, nameOf, RubyObject, textOf } from '../language/objects.js';
import type { RubyRun } from '../ruby-run.js';
import type { Models } from './classes.js';
import { enumerable } from './enumerable.js';
import { each, toList } from './lists.js';
import { instantiate } from './modules.js';

/** Looking an argument up in a table shows the options or subcommands that are its keys. */
function has(self: Hash, key: Value, run: RubyRun): boolean | undefined {
  if (!(key instanceof Argument)) return self.has(key);
  return some(self.pairs.map(([each]) => run.byHand.compare(key, [each])));
}

const valueAt: Builtin<Hash> = (self, [key], { run }) => {
  const truth = has(self, key, run);
  if (truth !== false) return truth && self.at(key);
  return self.fallback instanceof Block ? self.fallback.invoke([self, key]) : self.fallback;
};

function put(self: Hash, key: Value, value: Value, run: RubyRun): Value {
  return run.store(self, self.slotFor(key instanceof Argument ? undefined : key), value);
}

function copy(self: Hash, run: RubyRun): Hash {
  return Object.assign(run.hash(self.pairs), { fallback: self.fallback });
}

function pairsOf(value: Value): [Value, Value][] {
  const plain = value instanceof RubyObject ? value.inner : value;
  return plain instanceof Hash ? plain.pairs : value === null ? [] : [[undefined, undefined]];
}

const update: Builtin<Hash> = (self, others, { run }) => {
  for (const [key, value] of others.flatMap(pairsOf)) {
    run.spend(1 / 4);
    put(self, key, value, run);
  }
  return self;
};

function transformed(self: Hash, { run }: Call, change: (pair: [Value, Value]) => [Value, Value]): Hash {
  return run.hash(self.pairs.map(change));
}

const METHODS: Record<string, Builtin<Hash>> = {
  '[]': valueAt,
  '[]= store': (self, [key, value], { run }) => put(self, key, value, run),
  fetch: (self, [key, fallback], { run, block }) => {
    const truth = has(self, key, run);
    return truth === false ? (block ? block.invoke([key]) : fallback) : truth && self.at(key);
  },
  dig: (self, keys, { frame }) =>
    keys.reduce<Value>((inner, key) => (inner === null ? null : tell(frame, inner, '[]', [key])), self),
  'key? has_key? include? member?': (self, [key], { run }) => {
    const truth = has(self, key, run);
    // A key that was set in an uncertain branch has an unknown value.
    return truth && self.at(key) === undefined ? undefined : truth;
  },
  delete: (self, [key]) => {
    const value = self.at(key);
    self.delete(key);
    return value;
  },
  'keys values': (self, _, { name, run }) => {
    run.spend(self.variables.size / 4);
    return self.pairs.map((pair) => pair[name === 'keys' ? 0 : 1]);
  },
  'each_key each_value': (self, _, call) => {
    const items = self.pairs.map((pair) => pair[call.name === 'each_key' ? 0 : 1]);
    return call.block ? (each(call, items, (item) => call.block?.invoke([item])) ?? self) : items;
  },
  values_at: (self, keys) => keys.map((key) => self.at(key)),
  'merge! update': update,
  merge: (self, others, call) => update(copy(self, call.run), others, call),
  'dup clone to_hash symbolize_keys stringify_keys': (self, _, { run }) => copy(self, run),
  to_a: toList,
  invert: (self, _, call) => transformed(self, call, ([key, value]) => [value, key]),
  transform_values: (self, _, call) => transformed(self, call, ([key, value]) => [key, call.block?.invoke([value])]),
  transform_keys: (self, _, call) => transformed(self, call, ([key, value]) => [call.block?.invoke([key]), value]),
  compact: (self, _, { run }) => run.hash(self.pairs.filter(([, value]) => value !== null)),
  'slice except': (self, keys, { run, name }) => {
    const named = new Set(keys.map(textOf));
    return run.hash(self.pairs.filter(([key]) => named.has(textOf(key)) === (name === 'slice')));
  },
  'size length': (self) => (self.has('') === undefined ? undefined : self.variables.size),
  'empty?': (self) =>
    self.variables.size === 0 || (self.pairs.some(([, value]) => value !== undefined) ? false : undefined),
};

/** OpenStruct's attributes, which come into being when they are set. */
const attribute: Builtin<RubyObject> = (self, [symbol, ...args], { run }) => {
  const name = nameOf(symbol) ?? '';
  const key = name.startsWith('[]') ? nameOf(args[0]) : name.replace(/=$/, '');
  if (key === undefined) return undefined;
  if (name.endsWith('=')) return run.store(self, `@${key}`, args.at(-1));
  return self.variables.has(`@${key}`) ? self.variables.get(`@${key}`) : /^\w+$/.test(key) ? null : undefined;
};

export const hashClasses = (): Models => ({
  Hash: {
    instance: builtins<Hash>({ ...enumerable(), ...METHODS }),
    singleton: builtins({
      new: (self, args, call) =>
        instantiate(
          self,
          call,
          Object.assign(call.run.hash(), { fallback: call.block ?? (args.length > 0 ? args[0] : null) }),
        ),
      '[]': (_, args, { frame }) => (args.length === 1 ? tell(frame, args[0], 'to_h') : undefined),
    }),
  },
  OpenStruct: {
    instance: builtins<RubyObject>({
      initialize: (self, [values = null]) => {
        for (const [key, value] of pairsOf(values)) self.variables.set(`@${textOf(key)}`, value);
        return null;
      },
      method_missing: attribute,
    }),
  },
});
