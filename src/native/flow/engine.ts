import { Budget, SIDE_LOOK } from '../../gaps/budget.js';
import type { CallingConvention } from '../arch/architecture.js';
import type { Process } from '../program/process.js';
import type { Call } from './call.js';
import { Evaluation } from './evaluation.js';
import type { Guide } from './guide.js';
import { MemoryModel } from './memory-model.js';
import { type JoinRules, State } from './state.js';
import { Origin, type Value } from './value.js';

export interface Outcome {
  /** The watched calls, each with all that is known on arrival. A loop of known course gives one for each round. */
  calls: Call[];
  /** Undefined if the function never returns, or was not followed to its end. */
  exit: State | undefined;
}

/** Bounds the time spent on one program. A guide with a smaller task sets its own. */
const DEFAULT_MAX_STEPS = 1_500_000;

/** Propagates constants over control flow. It knows no instruction set and no option parser. */
export class Engine {
  readonly memory: MemoryModel;
  readonly convention: CallingConvention;
  readonly joinRules: JoinRules;
  readonly budget: Budget;
  private lastPath = 0;

  constructor(
    readonly process: Process,
    readonly guide: Guide,
  ) {
    const { convention, registerCount, stackPointer } = process.program.architecture;
    this.memory = guide.memory ?? new MemoryModel(process, guide.isUnchanged);
    this.convention = convention;
    const scratch = new Array<boolean>(registerCount).fill(true);
    for (const register of this.convention.preserved) scratch[register] = false;
    this.joinRules = { scratch, stackPointer, initial: this.memory.initial, isUnchanged: this.memory.isUnchanged };
    this.budget = new Budget(guide.maxSteps ?? DEFAULT_MAX_STEPS, guide.task ?? SIDE_LOOK);
  }

  get stepsLeft(): number {
    return this.budget.left;
  }

  set stepsLeft(steps: number) {
    this.budget.left = steps;
  }

  /** A state at a function's entry. Parameters that are not given are symbols. `before` supplies memory. */
  start(parameters: readonly Value[] = [], before?: State): State {
    const { registerCount, stackPointer } = this.process.program.architecture;
    const state = before?.clone() ?? new State(new Array<Value>(registerCount));
    state.registers.fill(undefined);
    state.registers[stackPointer] = new Origin('stack').at(0);
    for (const [index, register] of this.convention.arguments.entries()) {
      state.registers[register] = index < parameters.length ? parameters[index] : new Origin('input').at(0);
    }
    return state;
  }

  /** Evaluates one function. It enters only the callees that the guide inlines. */
  evaluate(entry: number, state: State, calledBy?: Call): Outcome {
    const outcome = new Evaluation(this, entry, calledBy).run(state.clone());
    // Evaluation counts down by itself, as an inlined call may use up its share and leave its caller able to go on.
    if (this.stepsLeft <= 0) this.budget.spend();
    return outcome;
  }

  /**
   * Evaluates a function, then each watched callee that `follows` gives an entry for, in the state that it is called
   * with, and so on down. Gives all the watched calls, those nearest the start first.
   */
  explore(entry: number, state: State, follows: (call: Call) => number | undefined): Call[] {
    const { calls } = this.evaluate(entry, state);
    for (const call of calls) {
      const callee = this.stepsLeft > 0 ? follows(call) : undefined;
      if (callee !== undefined && !call.isWithin(callee)) calls.push(...this.evaluate(callee, call.state, call).calls);
    }
    return calls;
  }

  /** Marks a path that has just taken one side of a branch that could go either way. */
  fork(state: State): void {
    state.path = ++this.lastPath;
    state.decisions = 0;
  }
}
