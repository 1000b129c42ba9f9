import type { Task } from '../../gaps/budget.js';
import type { Condition } from '../arch/ir.js';
import type { Range } from '../image/range.js';
import type { Module } from '../program/module.js';
import type { Comparison } from './arithmetic.js';
import type { Call, Frame } from './call.js';
import type { MemoryModel } from './memory-model.js';
import type { State } from './state.js';
import type { Symbolic, Value } from './value.js';

/** Gives a call's result. `fresh` makes a symbol that only this call gives. */
export type CallModel = (call: Call, fresh: () => Symbolic) => Value;

/** A jump through a table: entry `n` is taken when `value` is `n`. */
export interface Switch {
  value: Value;
  targets: number[];
}

/**
 * What one use of the engine wants from it. A hook is called at each arrival, so again whenever more is learnt of a
 * place, and must not keep the state that it is shown.
 */
export interface Guide {
  /** Calls to report. */
  watches?(call: Call): boolean;
  /** Calls to evaluate in place, also into a library, so that their result and stores are known to the caller. */
  inlines?(call: Call): boolean;
  /** Stands in for a function that the C library's list does not know. */
  model?(call: Call): CallModel | undefined;
  /** The calls in a function that evaluation is after. It ends soon after all of them are reached. */
  goals?(module: Module, range: Range): readonly number[];
  /** Whether a variable surely holds its initial value wherever no store to it was seen. */
  isUnchanged?(address: number): boolean;
  /** A branch or a conditional move looks at a comparison. */
  onTest?(comparison: Comparison, condition: Condition, site: number, frame: Frame, state: State): void;
  onCompare?(comparison: Comparison, site: number, frame: Frame, state: State): void;
  onSwitch?(taken: Switch, site: number, frame: Frame, state: State): void;
  /** Whether to take a branch that could go either way; undefined for both. It may sharpen the state to match. */
  presumes?(condition: Condition, comparison: Comparison, state: State): boolean | undefined;
  /** In place of the engine's own model of memory, and of `isUnchanged`. */
  memory?: MemoryModel;
  /** In place of the engine's own test for functions that never return. */
  neverReturns?(call: Call): boolean;
  /** Whether to leave the rest of a function, this many blocks after its latest watched call. */
  givesUp?(idleBlocks: number, hasGoalsLeft: boolean): boolean;
  /** Instructions to evaluate in all, after which what is known so far is reported. */
  maxSteps?: number;
  /** What is cut short if the steps run out. Absent for a look that is meant to end that way. */
  task?: Task;
}
