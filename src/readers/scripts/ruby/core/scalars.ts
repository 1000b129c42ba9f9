import type { Value } from '../../evaluate/values.js';
import { tell } from '../language/calls.js';
import { type Block, type Builtin, builtins, Range } from '../language/objects.js';
import { arityOf } from '../language/parameters.js';
import type { Models } from './classes.js';
import { order } from './comparing.js';

const ARITHMETIC: Record<string, (left: number, right: number) => Value> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => (right === 0 ? undefined : Math.floor(left / right)),
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
  '<=>': order,
};

const calculate: Builtin = (self, [other], { name }) =>
  typeof self === 'number' && typeof other === 'number' ? ARITHMETIC[name]?.(self, other) : undefined;

/** Numbers, `nil`, the truth values and blocks. */
export const scalarClasses = (): Models => ({
  Numeric: {
    instance: builtins<Value>({
      [Object.keys(ARITHMETIC).join(' ')]: calculate,
      'to_i to_int to_f': (self) => self,
      'zero?': (self) => self === 0,
      'times upto': (self, [last], { frame, name, block }) =>
        tell(frame, name === 'times' ? new Range(0, self, true) : new Range(self, last, false), 'each', [], block),
    }),
  },
  Integer: { superclass: 'Numeric' },
  Float: { superclass: 'Numeric' },
  TrueClass: {},
  FalseClass: {},
  NilClass: {
    instance: builtins({ to_a: () => [], to_i: () => 0, to_h: (_, __, { run }) => run.hash(), '=~': () => null }),
  },
  Proc: {
    instance: builtins<Block>({
      'call [] yield ===': (self, args) => self.invoke(args),
      to_proc: (self) => self,
      arity: arityOf,
    }),
    singleton: builtins({ new: (_, __, { block }) => block }),
  },
});
