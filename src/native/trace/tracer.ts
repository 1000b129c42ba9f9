import type { Condition, Flow, Instruction } from '../arch/ir.js';
import { type Comparison, decide } from '../flow/arithmetic.js';
import { comparisonOf, execute, readOperand } from '../flow/execute.js';
import { State } from '../flow/state.js';
import type { Value } from '../flow/value.js';
import type { Callee, Module } from '../program/module.js';
import { neverReturns } from '../program/no-return.js';
import { Allocator } from './allocator.js';
import { type FlatMemory, STACK_TOP } from './flat-memory.js';
import { LIBRARY } from './library.js';

/** What to do about a call: follow it, take it to return with nothing known, or end the trace. */
export type Verdict = 'enter' | 'skip' | 'stop';
/** `words` are the argument registers, with NaN for one that is not known. */
export type OnCall = (callee: Callee, words: number[]) => Verdict;

/** One function's part of the trace. */
interface Activation {
  depth: number;
  /** The trace's count of guessed branches at which this function is given up. */
  guessLimit: number;
  /** What it must leave of the budget, should it turn out to loop for ever. */
  stepsReserved: number;
  course?: ReadonlySet<number> | undefined;
  /** How often each branch was guessed. */
  guessed: Map<number, number>;
  untried: [address: number, registers: Value[]][];
}

/** Ends recursion. */
const MAX_DEPTH = 32;
/** For one trace. A callee gets half of its caller's, so that one endless loop cannot use up all. */
const MAX_STEPS = 1_200_000;
/** Below this depth of calls the steps are halved no further, as builders nest deeply and still do real work. */
const MAX_HALVINGS = 3;
/** Room above the stack pointer for the arguments that the first function finds there. */
const ARGUMENT_BYTES = 4096;
/** How many undecided branches a function may meet. The first gets the most, and a callee half of what is left. */
const [MIN_GUESSES, MAX_GUESSES] = [8, 2048];

/**
 * Evaluates one path through code that builds data from constants, with the engine's instructions but none of its
 * joins: builders move structs of hundreds of bytes at every step, and hardly a branch in them is in doubt. Where one
 * is, we guess, and try the other side if that leads nowhere. A function that needs many guesses is no builder.
 */
export class Tracer {
  private readonly state: State;
  private readonly allocator: Allocator;
  private guesses = 0;
  private isStopped = false;

  constructor(
    private readonly module: Module,
    private readonly memory: FlatMemory,
    private readonly onCall: OnCall,
    /** Instructions left to evaluate, which several traces can share. */
    private readonly budget: { steps: number },
  ) {
    this.allocator = new Allocator(memory);
    this.state = new State(new Array<Value>(module.architecture.registerCount).fill(undefined));
  }

  /** Gives the function's result. With a `course`, its own branches go only to those addresses. */
  trace(entry: number, course?: ReadonlySet<number>): Value {
    const { convention, stackPointer, returnAddressBytes } = this.module.architecture;
    this.state.registers.fill(undefined)[stackPointer] = STACK_TOP - returnAddressBytes - ARGUMENT_BYTES;
    // An async function starts with a jump on the state behind its first argument, which is zero the first time.
    for (const register of convention.arguments.slice(0, 2))
      this.state.registers[register] = this.memory.allocate(undefined, true);
    const returned =
      this.module.image.isCode(entry) && this.runFunction(entry, { ...this.activation(0, MAX_GUESSES), course });
    return returned ? this.state.registers[convention.result] : undefined;
  }

  private activation(depth: number, guesses: number): Activation {
    const guessLimit = this.guesses + Math.max(MIN_GUESSES, guesses);
    const stepsReserved =
      this.budget.steps - Math.min(MAX_STEPS / 2 ** Math.min(depth, MAX_HALVINGS), this.budget.steps);
    return { depth, guessLimit, stepsReserved, guessed: new Map(), untried: [] };
  }

  /** False if no path was found to its end. */
  private runFunction(entry: number, activation: Activation): boolean {
    for (
      let address: number | undefined = entry;
      address !== undefined && this.budget.steps-- > activation.stepsReserved;
    ) {
      const instruction = this.module.instruction(address);
      this.executeOps(instruction);
      const next = instruction.flow ? this.follow(instruction, instruction.flow, activation) : instruction.next;
      if (next === 'returned') return true;
      address = next ?? this.retry(activation);
    }
    return false;
  }

  private executeOps({ ops }: Instruction): void {
    const { state, memory } = this;
    for (const op of ops) {
      if (op.kind === 'intrinsic') {
        state.registers[op.target] = this.runStub(
          op.name,
          op.operands.map((operand) => numberOf(readOperand(operand, state))),
        );
      } else if (op.kind === 'select') {
        const verdict = this.holds(op.condition, state.flags);
        state.registers[op.target] =
          verdict === undefined ? undefined : readOperand(verdict ? op.ifTrue : op.ifFalse, state);
      } else execute(op, state, memory);
    }
  }

  private follow(instruction: Instruction, flow: Flow, activation: Activation): number | 'returned' | undefined {
    if (flow.kind === 'branch') {
      const { course } = activation;
      if (course && !(course.has(flow.target) && course.has(instruction.next)))
        return [flow.target, instruction.next].find((side) => course.has(side));
      const isTaken = this.holds(flow.condition, flow.test ? comparisonOf(flow.test, this.state) : this.state.flags);
      return isTaken === undefined
        ? this.guess(instruction, flow.target, activation)
        : isTaken
          ? flow.target
          : instruction.next;
    }
    if (flow.kind !== 'call' && flow.kind !== 'jump') return flow.kind === 'return' ? 'returned' : undefined;
    const target = readOperand(flow.target, this.state);
    if (flow.kind === 'call') return this.call(target, activation) ? instruction.next : undefined;
    if (typeof target !== 'number') return undefined;
    const callee = this.calleeAt(target);
    if (callee && !callee.imported) return callee.address;
    // A jump to another file, through a stub or a pointer, is a tail call.
    return this.call(target, activation) ? 'returned' : undefined;
  }

  /** Sizes are taken not to overflow. */
  private holds(condition: Condition, comparison: Comparison | undefined): boolean | undefined {
    if (condition === 'overflow' || condition === 'noOverflow') return condition === 'noOverflow';
    if (comparison?.carries !== false || (condition !== 'below' && condition !== 'aboveOrEqual'))
      return decide(condition, comparison);
    return condition === this.module.architecture.noCarry;
  }

  /** Compilers put the likely side first. Sides take turns, so that a loop of unknown length ends. */
  private guess({ address, next }: Instruction, target: number, activation: Activation): number | undefined {
    if (++this.guesses > activation.guessLimit) return undefined;
    const count = activation.guessed.get(address) ?? 0;
    activation.guessed.set(address, count + 1);
    const [taken, other] = count % 2 === 0 ? [next, target] : [target, next];
    activation.untried.push([other, this.state.registers.slice()]);
    return taken;
  }

  /** Memory stays as the failed path left it, which mostly was on its way to a panic. */
  private retry(activation: Activation): number | undefined {
    const [address, registers] = activation.untried.pop() ?? [];
    if (!registers || this.isStopped || this.guesses > activation.guessLimit) return undefined;
    this.state.registers.splice(0, registers.length, ...registers);
    this.state.flags = undefined;
    return address;
  }

  /** False if it does not return. */
  private call(target: Value, caller: Activation): boolean {
    const { module, state } = this;
    const { convention } = module.architecture;
    const before = state.registers.slice();
    const words = convention.arguments.map((register) => numberOf(before[register]));
    const callee = this.calleeAt(numberOf(target));
    const verdict = callee ? this.onCall(callee, words) : 'skip';
    this.isStopped ||= verdict === 'stop';
    if (this.isStopped || (callee && verdict === 'enter' && neverReturns(module, callee))) return false;
    const isOwnCode = callee && verdict === 'enter' && !callee.imported && !LIBRARY.has(callee.name ?? '');
    let result: Value = isOwnCode
      ? this.allocator.resultOf(callee.address, words)
      : this.runStub(callee?.name ?? '', words);
    if (isOwnCode && result === undefined) {
      const guessesBefore = this.guesses;
      const returned = this.enter(callee.address, caller);
      if (this.isStopped) return false;
      if (!returned || this.guesses > guessesBefore) this.allocator.suspect(callee.address, words);
      result = this.allocator.resultOf(callee.address, words);
      if (returned && result === undefined) return true;
    }
    state.registers.fill(undefined);
    for (const register of convention.preserved) state.registers[register] = before[register];
    state.registers[convention.result] = result;
    state.flags = undefined;
    return true;
  }

  private calleeAt(address: number): Callee | undefined {
    const { image } = this.module;
    return image.isCode(address) || image.relocations.importAt(address) ? this.module.callee(address) : undefined;
  }

  private enter(entry: number, { depth, guessLimit }: Activation): boolean {
    const { registers } = this.state;
    const { stackPointer, returnAddressBytes } = this.module.architecture;
    const stack = registers[stackPointer];
    registers[stackPointer] = numberOf(stack) - returnAddressBytes;
    const returned =
      depth < MAX_DEPTH && this.runFunction(entry, this.activation(depth + 1, (guessLimit - this.guesses) / 2));
    registers[stackPointer] = stack;
    return returned;
  }

  private runStub(name: string, [first = Number.NaN, second = Number.NaN, third = Number.NaN]: number[]): Value {
    return LIBRARY.get(name)?.(this.memory, first, second, third);
  }
}

function numberOf(value: Value): number {
  return typeof value === 'number' ? value : Number.NaN;
}
