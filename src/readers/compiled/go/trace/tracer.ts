import type { Budget } from '../../../../gaps/budget.js';
import type { Architecture } from '../../../../native/arch/architecture.js';
import type { Condition } from '../../../../native/arch/ir.js';
import { contains } from '../../../../native/image/range.js';
import type { GoFunction } from '../function-table.js';
import type { Block, Code } from './code.js';
import { Forks } from './forks.js';
import type { Activation, Effort, Guide, Model, Observer } from './guide.js';
import { Processor } from './processor.js';
import type { TracedMemory } from './traced-memory.js';
import { Draft, type Word } from './word.js';

/** Of nested calls. It ends a recursion that unknown values keep going. */
const MAX_DEPTH = 150;
const MAX_BLIND_RECURSIONS = 3;
/** A function that has used up its allowance makes no more calls, but gets this many steps to reach its end. */
const STEPS_TO_FINISH = 8000;
/** What a function that leads to a parser may take without its callees. Beyond that it loops over a list of rubbish. */
const [MAX_OWN_STEPS, OWN_STEPS_PER_BYTE] = [2_000_000, 30];
/** Every so often a guess goes the other way, in case it is what keeps a loop going. */
const GUESSES_ALIKE = 64;
/** How a loop compares its index with a length. */
const BOUNDS: ReadonlySet<Condition> = new Set(['less', 'lessOrEqual', 'greater', 'greaterOrEqual']);
/** Calls that are passed over use up guesses too, which ends a loop that waits or serves for ever. */
const SKIPS_PER_GUESS = 32;
/** On both machines, arguments on the stack start this far above the stack pointer that a callee finds. */
const ARGUMENTS_OFFSET = 8;
/** Left free below the frame of a function that is interrupted by a call of ours. */
const FRAME_GAP_BYTES = 512;
/** The runtime's record of a goroutine. While that holds zeros, the stack never seems to need growing. */
const GOROUTINE_BYTES = 1024;
const MAX_FRAME_BYTES = 1 << 20;
/** A text to translate or format comes first, or after a receiver or a domain. */
const DRAFT_POSITIONS = [0, 1, 2];

/**
 * Follows one path through Go code, with real numbers for all that follows from the file's constants. What depends on
 * anything else, such as the result of a call that is passed over, is not known; at a branch on that, it guesses.
 */
export class Tracer {
  readonly processor: Processor;
  observer: Observer | undefined;
  /** How many side paths the trace is on: ways that it follows besides the likely one. */
  sidePaths = 0;
  /** The blocks of each function that any trace has come by. */
  readonly followed = new Map<GoFunction, Block[]>();
  /** The count of steps at which everything ends. */
  private deadline = Number.POSITIVE_INFINITY;
  private current: Activation | undefined;
  private readonly architecture: Architecture;
  private readonly goroutine: Word;
  private readonly forks: Forks;
  private readonly models = new Map<GoFunction, Model | 'moves' | null>();

  constructor(
    readonly code: Code,
    readonly memory: TracedMemory,
    private readonly guide: Guide,
  ) {
    this.architecture = code.module.architecture;
    this.processor = new Processor(this.architecture, memory);
    this.processor.registers[this.architecture.stackPointer] = memory.stackTop;
    this.goroutine = memory.allocate(GOROUTINE_BYTES);
    this.forks = new Forks(code, (callee) => guide.leads(callee));
  }

  /** The registers that hold arguments at a call, and results after it. */
  get words(): Word[] {
    const { registers } = this.processor;
    const sources = this.architecture.go.words;
    const words = new Array<Word>(sources.length);
    for (let index = 0; index < sources.length; index++) words[index] = registers[sources[index] as number];
    return words;
  }

  /** Within a model, where the arguments that are passed on the stack start. */
  get stackArguments(): number {
    return this.stack - this.architecture.returnAddressBytes + ARGUMENTS_OFFSET;
  }

  /** The function whose code is being followed. */
  get activation(): Activation | undefined {
    return this.current;
  }

  get hasEnded(): boolean {
    return this.code.steps > this.deadline;
  }

  /** Traces on a budget. It is charged once, at the end, which keeps the loop over blocks fast. */
  within<Result>(budget: Budget, trace: () => Result): Result {
    const [outer, before] = [this.deadline, this.code.steps];
    this.deadline = before + budget.left;
    const result = trace();
    const [isStopped, steps] = [this.deadline !== before + budget.left, this.code.steps - before];
    budget.spend(isStopped ? Math.min(steps, budget.left) : steps);
    this.deadline = outer;
    return result;
  }

  /** Traces on a budget of its own, which the trace that is under way neither notices nor pays for. */
  aside<Result>(budget: Budget, trace: () => Result): Result {
    const { observer, current } = this;
    const { steps } = this.code;
    this.observer = this.current = undefined;
    const result = this.within(budget, trace);
    [this.observer, this.current, this.code.steps] = [observer, current, steps];
    return result;
  }

  /** Ends the innermost `within` on purpose, now or after some more steps. That is no gap. */
  stop(afterSteps = Number.NEGATIVE_INFINITY): void {
    this.deadline = Math.min(this.deadline - 1, this.code.steps + afterSteps);
  }

  /** Makes a call that the code being followed, if any, does not notice. With no `effort`, the guide is asked. */
  call(entry: Word, args: readonly Word[] = [], effort?: Effort, closure?: Word): Word[] {
    const { processor, architecture } = this;
    const saved = processor.clone();
    const callee = typeof entry === 'number' ? this.code.table.at(entry) : undefined;
    processor.registers[architecture.stackPointer] = this.stack - FRAME_GAP_BYTES - (callee?.argumentBytes ?? 0);
    processor.registers[architecture.go.closure] = closure;
    this.setWords(args);
    this.dispatch(entry, callee, effort);
    const results = this.words;
    processor.restore(saved);
    return results;
  }

  /** A function value points to its code, and then to the variables that it has captured. */
  callValue(closure: Word, args: readonly Word[] = [], effort?: Effort): Word[] {
    return this.call(this.memory.word(closure), args, effort, closure);
  }

  private get stack(): number {
    const stack = this.processor.registers[this.architecture.stackPointer];
    return typeof stack === 'number' ? stack : 0;
  }

  private setWords(words: readonly Word[]): void {
    const { registers } = this.processor;
    const targets = this.architecture.go.words;
    for (let index = 0; index < targets.length; index++) registers[targets[index] as number] = words[index];
  }

  private dispatch(entry: Word, callee: GoFunction | undefined, given?: Effort): void {
    if (!callee || typeof entry !== 'number') {
      this.skip(undefined, []);
      return;
    }
    const model = this.modelOf(callee);
    if (model === 'moves') {
      this.moveBlock(entry);
      return;
    }
    this.observer?.onCall(callee);
    const args = this.words;
    const results = model?.(args, callee) ?? 'trace';
    if (results !== 'trace') {
      this.setWords(results);
      return;
    }
    const effort = given ?? this.guide.effortFor(callee, this.current);
    if (!effort || !this.enter(entry, callee, effort)) this.skip(callee, args);
    else if (this.processor.registers[this.architecture.go.words[0] as number] === undefined) this.draft(callee, args);
  }

  private modelOf(callee: GoFunction): Model | 'moves' | null {
    let model = this.models.get(callee);
    if (model === undefined) {
      // A call into the middle of one of these stands for a run of moves, and leaves the other registers alone.
      model = callee.name.startsWith('runtime.duff') ? 'moves' : (this.guide.modelOf(callee) ?? null);
      this.models.set(callee, model);
    }
    return model;
  }

  private moveBlock(entry: number): void {
    for (let block = this.code.at(entry); this.code.steps < this.deadline; block = this.code.after(block)) {
      this.code.steps += block.length;
      this.processor.runBlock(block);
      if (block.flow) return;
    }
  }

  private skip(callee: GoFunction | undefined, args: readonly Word[]): void {
    if (this.current) this.current.guessesLeft -= 1 / SKIPS_PER_GUESS;
    if (callee) this.setWords(args);
    this.guide.onSkip(callee);
    this.setWords([]);
    if (!callee) return;
    this.memory.fill(this.stackArguments, undefined, callee.argumentBytes);
    this.draft(callee, args);
  }

  /** A function that is given a sentence, as a translation or a wrapping is, likely returns much the same text. */
  private draft({ argumentBytes }: GoFunction, args: readonly Word[]): void {
    for (const at of DRAFT_POSITIONS) {
      const text = 8 * (at + 2) <= argumentBytes ? this.memory.roughString(args[at], args[at + 1]) : undefined;
      if (!text?.includes(' ') || text.includes('\0')) continue;
      const draft = new Draft(text.replace(/%(?:\[\d+\])?[+#]?[a-z]/g, '...'));
      this.processor.registers[this.architecture.go.words[0] as number] = draft;
      return;
    }
  }

  /** False if no path was found to the function's end. */
  private enter(entry: number, callee: GoFunction, effort: Effort): boolean {
    const { steps, guesses } = effort;
    const { code, current: caller, stack, architecture } = this;
    const depth = (caller?.depth ?? 0) + 1;
    if (depth > MAX_DEPTH || isRecursingBlindly(callee, caller)) return false;
    const before = code.steps;
    const isLeading = steps === Number.POSITIVE_INFINITY;
    const activation: Activation = {
      callee,
      caller,
      depth,
      effort,
      stack: stack - architecture.returnAddressBytes,
      isLeading,
      limit: before + (isLeading ? MAX_OWN_STEPS + OWN_STEPS_PER_BYTE * (callee.end - callee.start) : steps),
      guessesLeft: guesses,
      calling: undefined,
      guessed: undefined,
    };
    this.current = activation;
    this.settleRegisters(activation.stack);
    const returned = this.follow(code.at(entry), activation);
    this.settleRegisters(stack);
    this.current = caller;
    if (caller?.isLeading) caller.limit += code.steps - before;
    this.guide.onReturn(activation, code.steps - before);
    return returned;
  }

  /** Code that calls assembly reloads the goroutine from the thread's storage, which is not traced. */
  private settleRegisters(stack: number): void {
    const { registers } = this.processor;
    const { stackPointer, go } = this.architecture;
    registers[stackPointer] = stack;
    registers[go.goroutine] = this.goroutine;
    for (const register of go.zeros) registers[register] = 0;
  }

  /** True if the path returns. A side path ends at any of the blocks in `until`. */
  private follow(start: Block, activation: Activation, until?: ReadonlySet<Block>): boolean {
    const { code, processor } = this;
    for (let block: Block | undefined = start; block && !until?.has(block); ) {
      code.steps += block.length;
      if (code.steps > this.deadline || code.steps > activation.limit + STEPS_TO_FINISH) return false;
      if (block.follower !== this) this.noteFollowed(block, activation.callee);
      processor.runBlock(block);
      const { flow } = block as Block;
      if (!flow) block = code.after(block);
      else if (flow.kind === 'branch') {
        if (flow.test) processor.startTest(flow.test);
        block = this.branch(block, flow.condition, activation);
      } else if (flow.kind === 'call') {
        if (block.panics || activation.guessesLeft < -1) return false;
        const target = processor.read(flow.target);
        activation.calling = block;
        this.dispatch(target, block.callee ?? this.functionAt(target));
        block = block.next < activation.callee.end ? code.after(block) : undefined;
      } else if (flow.kind === 'jump') {
        const target = processor.read(flow.target);
        if (typeof target !== 'number') return false;
        if (!contains(activation.callee, target)) return this.tailCall(target, activation);
        block = code.at(target);
      } else return flow.kind === 'return';
    }
    return false;
  }

  private noteFollowed(block: Block, within: GoFunction): void {
    block.follower = this;
    const known = this.followed.get(within);
    if (known) known.push(block);
    else this.followed.set(within, [block]);
  }

  private functionAt(target: Word): GoFunction | undefined {
    return typeof target === 'number' ? this.code.table.at(target) : undefined;
  }

  private tailCall(target: number, { stack }: Activation): true {
    this.processor.registers[this.architecture.stackPointer] = stack + this.architecture.returnAddressBytes;
    this.dispatch(target, this.functionAt(target));
    return true;
  }

  private branch(block: Block, condition: Condition, activation: Activation): Block | undefined {
    const { code } = this;
    if (this.observer) {
      const before = code.steps;
      this.observer.onBranch(block);
      if (activation.isLeading) activation.limit += code.steps - before;
    }
    const isTaken = this.processor.holds(condition);
    const side = isTaken === undefined ? undefined : code.side(block, isTaken);
    if (side && !side.panics) return side;
    if (activation.guessesLeft-- <= 0) return undefined;
    // The real program does not panic at its start, so an earlier guess has made some list too short.
    return side ? code.side(block, !isTaken) : this.guess(block, condition, activation);
  }

  private guess(block: Block, condition: Condition, activation: Activation): Block {
    const { code } = this;
    activation.guessed ??= new Map();
    const count = (activation.guessed.get(block.site) ?? 0) + 1;
    activation.guessed.set(block.site, count);
    let isTaken = this.processor.holdsForZeros(condition);
    if (code.fails(code.side(block, isTaken)) && !code.fails(code.side(block, !isTaken))) isTaken = !isTaken;
    const fork = activation.isLeading ? this.forks.at(block, isTaken, activation.callee) : undefined;
    if (fork) isTaken = fork.isTaken;
    // A second round of a loop over a list that is not known would show nothing new.
    if (fork?.entersLoop && count > 1 && BOUNDS.has(condition)) return code.side(block, !isTaken);
    if (fork?.rejoins && count === 1) this.followSide(code.side(block, !isTaken), activation, fork.rejoins);
    return code.side(block, count % GUESSES_ALIKE === 0 ? !isTaken : isTaken);
  }

  /** What a side path does to the heap stays, so that the flags of both sides are declared. */
  private followSide(start: Block, activation: Activation, rejoins: ReadonlySet<Block>): void {
    const { memory, processor, stack } = this;
    const frameBytes = activation.stack + ARGUMENTS_OFFSET + activation.callee.argumentBytes - stack;
    if (!(frameBytes > 0 && frameBytes < MAX_FRAME_BYTES)) return;
    const [registers, frame] = [processor.clone(), memory.save(stack, frameBytes)];
    this.sidePaths++;
    this.follow(start, activation, rejoins);
    this.sidePaths--;
    processor.restore(registers);
    memory.restore(stack, frame);
  }
}

/** A recursion over a tree that is not known could take exponential time. */
function isRecursingBlindly(callee: GoFunction, innermost: Activation | undefined): boolean {
  let blind = 0;
  for (let each = innermost; each; each = each.caller) if (each.callee === callee && each.guessed) blind++;
  return blind > MAX_BLIND_RECURSIONS;
}
