import type { Range } from '../../elf/segments.js';
import type { CallingConvention } from '../architecture.js';
import type { Module } from '../program/module.js';
import type { Comparison } from './arithmetic.js';
import type { Model } from './c-library.js';
import type { Call, Frame } from './call.js';
import type { State } from './state.js';
import type { Value } from './value.js';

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
  model?(call: Call): Model | undefined;
  /** The calls in a function that evaluation is after. It ends soon after all of them are reached. */
  goals?(module: Module, range: Range): readonly number[];
  /** Whether a variable surely holds its initial value wherever no store to it was seen. */
  isUnchanged?(address: number): boolean;
  onCompare?(comparison: Comparison, site: number, frame: Frame, state: State): void;
  onSwitch?(taken: Switch, site: number, frame: Frame, state: State): void;
  onStore?(pointer: Value, offset: number, value: Value, frame: Frame, state: State): void;
  /** In place of the architecture's C convention. */
  convention?: CallingConvention;
  /** In place of the module's own function bounds. */
  functionAt?(address: number): Range | undefined;
  /** In place of the engine's own test for functions that never return. */
  neverReturns?(call: Call): boolean;
  /** Instructions to evaluate in all, after which what is known so far is reported. */
  maxSteps?: number;
}
