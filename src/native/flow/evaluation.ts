import type { Condition, Flow, Instruction, Op } from '../arch/ir.js';
import { contains, type Range } from '../image/range.js';
import type { Callee } from '../program/module.js';
import { type Comparison, decide } from './arithmetic.js';
import type { Call, Frame } from './call.js';
import { CallEffects, type Scope } from './call-effects.js';
import type { Engine, Outcome } from './engine.js';
import { comparisonOf, execute, readOperand } from './execute.js';
import { jumpTableTargets } from './jump-table.js';
import type { State } from './state.js';
import { atomsOf, Symbolic, type Value } from './value.js';
import { type BasicBlock, Worklist } from './worklist.js';

/**
 * What to add to the constant of an unsigned check to get the count of values that pass it, if the branch is taken and
 * if not. Where `x > 5` is not taken, 5 + 1 values are left, which is the size of the jump table that follows.
 */
const RANGE_CHECKS: Partial<Record<Condition, [taken: number | undefined, notTaken: number | undefined]>> = {
  above: [undefined, 1],
  aboveOrEqual: [undefined, 0],
  below: [0, undefined],
  belowOrEqual: [1, undefined],
};

/** Copying and joining states at a block costs about as much as this many instructions. */
const BLOCK_STEPS = 8;
/**
 * Evaluation goes on a little after all of `Guide.goals` are reached: first so that other paths can bring their
 * arguments to those calls, then so that a loop around a call can come back to it.
 */
const [SIDE_PATH_STEPS, LOOP_STEPS] = [1000, 200];

/** One function, evaluated until nothing more is learnt. */
export class Evaluation {
  private readonly frame: Frame;
  private readonly range: Range;
  private readonly worklist: Worklist;
  private readonly effects: CallEffects;
  private readonly jumpTables = new Map<number, number[]>();
  private readonly goals: readonly number[];
  private readonly unreached: Set<number>;
  private readonly pastGoals: [address: number, state: State][] = [];
  /** The engine's remaining steps at which this evaluation ends. */
  private stopAt = 0;
  private entryStack: Value;
  private exit: State | undefined;

  /** `scope` is given for an inlined call, which has to be followed to its end. */
  constructor(
    private readonly engine: Engine,
    entry: number,
    calledBy: Call | undefined,
    scope?: Scope,
  ) {
    const { process, convention, memory, guide } = engine;
    const module = process.moduleAt(entry);
    this.frame = { module, entry, convention, memory, calledBy, isInlined: scope !== undefined };
    this.range = module.functionAt(entry);
    this.worklist = new Worklist(engine.joinRules);
    this.effects = new CallEffects(engine, this.frame, scope, (call, callee, inner) =>
      new Evaluation(engine, callee, call, inner).run(call.state.clone()),
    );
    this.goals = (!scope && guide.goals?.(module, this.range)) || [];
    this.unreached = new Set(this.goals);
  }

  run(state: State): Outcome {
    const { engine, worklist } = this;
    this.entryStack = state.registers[engine.joinRules.stackPointer];
    engine.fork(state);
    worklist.arrive(this.frame.entry, state);
    this.drain();
    for (const [address, resumed] of this.pastGoals.splice(0)) {
      this.stopAt = Math.max(1, engine.stepsLeft - LOOP_STEPS);
      this.enqueue(address, resumed);
    }
    this.drain();
    const isWhole = engine.stepsLeft > 0 && this.stopAt === 0;
    return { calls: this.effects.watchedCalls(), exit: isWhole ? this.exit : undefined };
  }

  private drain(): void {
    const { engine, effects, worklist } = this;
    for (let watched = 0, idleBlocks = 0; engine.stepsLeft > this.stopAt; idleBlocks++) {
      const block = this.stopAt > 0 ? worklist.oldest() : worklist.next();
      if (!block) return;
      this.runBlock(block);
      if (effects.watchedCount > watched) [watched, idleBlocks] = [effects.watchedCount, 0];
      if (watched > 0 && !this.frame.isInlined && engine.guide.givesUp?.(idleBlocks, this.unreached.size > 0))
        this.stopAt = Math.max(1, engine.stepsLeft);
    }
  }

  private runBlock(block: BasicBlock): void {
    const { engine } = this;
    const state = block.state.clone();
    engine.stepsLeft -= BLOCK_STEPS + state.weight;
    const { module } = this.frame;
    for (let instruction = module.instruction(block.address); engine.stepsLeft-- > this.stopAt; ) {
      this.executeOps(instruction, state);
      if (state.isAbandoned) return;
      const address = instruction.flow
        ? this.followFlow(instruction, instruction.flow, state, block)
        : instruction.next;
      if (address === undefined) return;
      instruction = address === instruction.next ? module.after(instruction) : module.instruction(address);
    }
  }

  private executeOps({ ops, address }: Instruction, state: State): void {
    const { frame } = this;
    const { guide, joinRules } = this.engine;
    const stackBefore = state.registers[joinRules.stackPointer];
    for (let index = 0; index < ops.length; index++) {
      const op = ops[index] as Op;
      if (op.kind === 'select' && state.flags) guide.onTest?.(state.flags, op.condition, address, frame, state);
      if (op.kind === 'intrinsic') this.effects.intrinsic(op, address, state);
      else execute(op, state, frame.memory);
      if (guide.onCompare && op.kind === 'compare') guide.onCompare(state.flags as Comparison, address, frame, state);
    }
    const stack = state.registers[joinRules.stackPointer];
    if (stack !== stackBefore && !(stack instanceof Symbolic && stack.exact)) {
      state.registers[joinRules.stackPointer] = this.effects.symbol('stack', address, state);
    }
  }

  /** Gives the address at which this path runs on, if it does. */
  private followFlow(instruction: Instruction, flow: Flow, state: State, block: BasicBlock): number | undefined {
    switch (flow.kind) {
      case 'branch':
        return this.branch(instruction, flow, state);
      case 'jump':
        return this.jump(instruction, readOperand(flow.target, state), state, block);
      case 'call':
        return this.call(instruction, readOperand(flow.target, state), state);
      case 'return':
        return this.leave(state);
      default:
        return undefined;
    }
  }

  private branch(instruction: Instruction, flow: Flow & { kind: 'branch' }, state: State): number | undefined {
    const { engine } = this;
    const comparison = flow.test ? comparisonOf(flow.test, state) : state.flags;
    if (flow.test) engine.guide.onCompare?.(comparison as Comparison, instruction.address, this.frame, state);
    if (comparison) engine.guide.onTest?.(comparison, flow.condition, instruction.address, this.frame, state);
    if (state.isAbandoned) return undefined;
    const isTaken =
      decide(flow.condition, comparison) ?? (comparison && engine.guide.presumes?.(flow.condition, comparison, state));
    if (isTaken !== undefined) {
      state.decisions++;
      // A loop's first round can run on from the code before it. What it called must not be taken for the second's.
      if (isTaken && flow.target <= instruction.address && !this.worklist.has(flow.target)) state.laps++;
      return this.goTo(instruction, isTaken ? flow.target : instruction.next, state);
    }
    const sides = [state.clone(), state];
    for (let side = 0; side < 2; side++) {
      const taking = sides[side] as State;
      const beyond = RANGE_CHECKS[flow.condition]?.[side];
      if (beyond !== undefined && typeof comparison?.right === 'number') {
        taking.rangeCheck = { value: comparison.left, count: comparison.right + beyond };
      }
      engine.fork(taking);
      this.goTo(instruction, side === 0 ? flow.target : instruction.next, taking);
    }
    return undefined;
  }

  private jump(instruction: Instruction, target: Value, state: State, block: BasicBlock): number | undefined {
    if (typeof target === 'number') return this.goTo(instruction, target, state);
    const { engine, frame } = this;
    let targets = this.jumpTables.get(instruction.address);
    if (!targets?.length) targets = jumpTableTargets(frame, this.range, block.address, block.state);
    this.jumpTables.set(instruction.address, targets);
    if (targets.length === 0) return this.tailCall(instruction, this.calleeOf(target), state);
    engine.guide.onSwitch?.({ value: block.state.rangeCheck?.value, targets }, instruction.address, frame, state);
    state.rangeCheck = undefined;
    for (const each of new Set(targets)) this.enqueue(each, state.clone());
    return undefined;
  }

  private goTo(instruction: Instruction, target: number, state: State): number | undefined {
    // A jump out of the function with its frame still in place goes to a part that the compiler moved away.
    const isFrameGone = state.registers[this.engine.joinRules.stackPointer] === this.entryStack;
    if (isFrameGone && !contains(this.range, target)) return this.tailCall(instruction, this.calleeOf(target), state);
    return this.worklist.arrive(target, state) ? target : undefined;
  }

  private call(instruction: Instruction, target: Value, state: State): number | undefined {
    const { address, next } = instruction;
    const isLastGoal = this.reachGoals(instruction);
    if (!this.effects.call(address, this.calleeOf(target), state, false) || next === this.range.end) return undefined;
    if (!isLastGoal) return next;
    this.pastGoals.push([next, state]);
    return undefined;
  }

  private tailCall(instruction: Instruction, callee: Callee | undefined, state: State): undefined {
    this.reachGoals(instruction);
    return this.effects.call(instruction.address, callee, state, true) ? this.leave(state) : undefined;
  }

  /** True at a goal, once none is left to reach. */
  private reachGoals({ address, next }: Instruction): boolean {
    const here = this.goals.filter((site) => site >= address && site < next);
    for (const site of here) this.unreached.delete(site);
    if (here.length === 0 || this.unreached.size > 0) return false;
    this.stopAt ||= Math.max(1, this.engine.stepsLeft - SIDE_PATH_STEPS);
    return true;
  }

  private leave(state: State): undefined {
    if (this.exit) this.exit.absorb(state, this.engine.joinRules);
    else this.exit = state;
    return undefined;
  }

  private enqueue(address: number, state: State): void {
    this.engine.fork(state);
    this.worklist.arrive(address, state);
  }

  /** Undefined for several possible targets: those are just the first rows of a table of handlers. */
  private calleeOf(target: Value): Callee | undefined {
    const [address, ...others] = atomsOf(target).filter((atom) => atom !== 0);
    if (typeof address !== 'number' || others.length > 0) return undefined;
    const module = this.engine.process.moduleAt(address);
    return module.image.isCode(address) || module.image.relocations.importAt(address)
      ? module.callee(address)
      : undefined;
  }
}
