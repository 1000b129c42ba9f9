import type { GoFunction } from '../function-table.js';
import type { Block } from './code.js';
import type { Word } from './word.js';

/** One function's part of a trace. */
export interface Activation {
  callee: GoFunction;
  caller: Activation | undefined;
  depth: number;
  effort: Effort;
  /** The stack pointer at its entry. */
  stack: number;
  /** It leads to a parser, and is followed for as long as that takes. */
  isLeading: boolean;
  /** The count of steps at which it has used up its allowance. */
  limit: number;
  guessesLeft: number;
  /** The block that ends with the call which it is making. */
  calling: Block | undefined;
  /** How often each branch was guessed. */
  guessed: Map<number, number> | undefined;
}

/** How far to follow a call. */
export interface Effort {
  /** Infinite for a function that leads to a parser. */
  steps: number;
  /** How many branches it may meet whose outcome is not known. */
  guesses: number;
  /** Its callees get all that it has left, whichever project they are of. */
  isHandedDown?: true;
}

/** Stands in for a function. It gives the results, with those left out not known, or lets the function itself be traced. */
export type Model = (args: readonly Word[], callee: GoFunction) => readonly Word[] | 'trace';

/** What a trace is after. */
export interface Guide {
  modelOf(callee: GoFunction): Model | undefined;
  leads(callee: GoFunction): boolean;
  /** Undefined to pass over the call, which then has results that are not known. */
  effortFor(callee: GoFunction, caller: Activation | undefined): Effort | undefined;
  /** After a call that was traced, with the steps that it took. */
  onReturn(activation: Activation, steps: number): void;
  /** Before a call is passed over. Its target may not be known. */
  onSkip(callee: GoFunction | undefined): void;
}

/** Looks on at a trace. */
export interface Observer {
  onBranch(block: Block): void;
  onCall(callee: GoFunction): void;
}
