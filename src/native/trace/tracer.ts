import type { Budget } from '../../gaps/budget.js';
import type { Flow, Register } from '../arch/ir.js';
import { contains } from '../image/range.js';
import { type Callee, isStackProbe, type Module } from '../program/module.js';
import { neverReturns } from '../program/no-return.js';
import { Allocator } from './allocator.js';
import { type Block, Blocks } from './blocks.js';
import type { Course } from './course.js';
import { type FlatMemory, STACK_TOP, WORD_PARTS } from './flat-memory.js';
import { compare, LIBRARY, type Stub } from './library.js';
import { Processor } from './processor.js';

/** What to do about a call: follow it, perhaps on a course; take it to return with nothing known; or end the trace. */
export type Verdict = 'enter' | Course | 'skip' | 'stop';
/** `words` are the argument registers, with NaN for one that is not known. The first function's calls have depth 0. */
export type OnCall = (callee: Callee, words: readonly number[], depth: number) => Verdict;

/** The bytes are only valid during the call. */
export type OnCompare = (left: Buffer, right: Buffer, block: number) => void;

/** A call that a reader makes to one of the program's functions. */
export interface Request {
  entry: number;
  words: readonly number[];
  /** Where a result of more than two words is to go. */
  resultPlace?: number;
  maxSteps: number;
}

/** One function's part of the trace. */
interface Activation {
  depth: number;
  /** The trace's count of guessed branches at which this function is given up, but for what its steps earn. */
  guessLimit: number;
  /** The budget when it started. */
  stepsAtStart: number;
  course: Course | undefined;
  /** How often each branch was guessed. */
  guessed: Map<number, number> | undefined;
  /** It is in a loop that has to be left, whatever its counter says. */
  isLost: boolean;
  untried: [address: number, registers: Int32Array][];
}

/** What is known of a call's target before it is entered. */
interface Destination {
  callee: Callee;
  stub: Stub | undefined;
  diverges?: boolean;
  /** It was given up for going round in circles. */
  stalls?: boolean;
}

/** Ends recursion. */
const MAX_DEPTH = 48;
/** These end a function that goes round in circles, and leave room for one that builds from a long table. */
const [MAX_STEPS_WITHOUT_CALL, MAX_STEPS_WITHOUT_NEW_CALL] = [100_000, 1_000_000];
/** Enough for nearly every builder, and far less than a program takes to unpack its assets. */
const IMPATIENT_STEPS = 100_000;
/** A trace that has come this far is that of a builder, and would cost too much to do again with patience. */
const MIN_CALL_SITES_FOR_PATIENCE = 3000;
/** Room above the stack pointer for the arguments that the first function finds there. */
const ARGUMENT_BYTES = 4096;
/** A request runs this far down the stack, and so leaves the variables of a trace that was stopped. */
const REQUEST_STACK = STACK_TOP - 2 ** 28;
/** How many undecided branches a function may meet. The first gets the most, and a callee half of what is left. */
const [MIN_GUESSES, MAX_GUESSES] = [8, 512];
/** A builder runs long between two doubts, and other code does not. So many steps earn one more guess. */
const STEPS_PER_GUESS = 256;
/** A loop that is in doubt in this many rounds got its count from a path that was guessed wrongly. */
const MAX_DOUBTFUL_ROUNDS = 64;
const RETURNED = -1;

/**
 * Evaluates one path through code that builds data from constants, with the engine's instructions but none of its
 * joins: builders move structs of hundreds of bytes at every step, and hardly a branch in them is in doubt. Where one
 * is, we guess, and try the other side if that leads nowhere. A function that needs many guesses is no builder.
 */
export class Tracer {
  /** Is told of each function that was entered and could not be followed to its end. */
  onGiveUp: ((...call: Parameters<OnCall>) => void) | undefined;
  /** Is told of each function that was entered and has returned, with where a large result would be. */
  onReturn: ((callee: Callee, resultPlace: number, depth: number) => void) | undefined;
  /** Makes a function count as going round in circles much sooner. */
  isImpatient = false;
  /** Whether a function was given up for that. */
  hasLostPatience = false;
  /** What stands in for the C library. */
  library = LIBRARY;
  private readonly blocks: Blocks;
  private readonly processor: Processor;
  private readonly allocator: Allocator;
  private readonly destinations = new Map<number, Destination | undefined>();
  /** The registers that each running function has to preserve, in case that it is given up. */
  private readonly saved: Int32Array;
  private readonly callSites = new Set<number>();
  private stepsAtLastCall = 0;
  private stepsAtNewCall = 0;
  /** What the present trace or request must leave of the budget. */
  private stepsReserved = 0;
  private guesses = 0;
  /** The start of the block that is being evaluated. */
  private running = 0;
  private isStopped = false;
  private isRequest = false;

  constructor(
    private readonly module: Module,
    private readonly memory: FlatMemory,
    private readonly onCall: OnCall,
    /** Instructions left to evaluate, which several traces can share. */
    private readonly budget: Budget,
  ) {
    this.blocks = Blocks.of(module);
    this.saved = new Int32Array((MAX_DEPTH + 1) * WORD_PARTS * module.architecture.convention.preserved.length);
    this.allocator = new Allocator(memory);
    this.processor = new Processor(module.architecture, memory);
  }

  /** Is told of each comparison of known values, with the address of the block that makes it. */
  set onCompare(listener: OnCompare | undefined) {
    this.processor.onCompare = listener && ((left, right) => listener(left, right, this.running));
  }

  /** Gives the thread its variables, which a hash table takes its keys from. An allocator then runs further, for nothing. */
  addThreadVariables(): void {
    this.processor.hasThreadVariables = true;
  }

  /** Gives the function's result, or NaN. With a `course`, its own branches keep to that. */
  trace(entry: number, course?: Course, words?: readonly number[]): number {
    // An async function starts with a jump on the state behind its first argument, which is zero the first time.
    this.start(
      STACK_TOP,
      words ?? [this.memory.allocate(Number.NaN, true), this.memory.allocate(Number.NaN, true)],
      undefined,
    );
    const returned = this.runFunction(entry, this.activation(0, MAX_GUESSES, course));
    return returned ? this.processor.get(this.module.architecture.convention.result) : Number.NaN;
  }

  /** Runs a function on what a trace has left, unseen by `onCall`. Gives its two result registers, if it returns. */
  request({ entry, words, resultPlace, maxSteps }: Request): [number, number] | undefined {
    const { convention, rust } = this.module.architecture;
    const isPlaceAnArgument = resultPlace !== undefined && rust.resultPlace === undefined;
    this.start(REQUEST_STACK, isPlaceAnArgument ? [resultPlace, ...words] : words, maxSteps);
    if (rust.resultPlace !== undefined) this.processor.set(rust.resultPlace, resultPlace ?? Number.NaN);
    const returned = this.runFunction(entry, this.activation(0, MIN_GUESSES, undefined));
    return returned ? [this.processor.get(convention.result), this.processor.get(rust.secondResult)] : undefined;
  }

  /** During `onCall`: where a large result would go, and the first argument beside that. */
  asByValueCall([first = Number.NaN, second = Number.NaN]: readonly number[]): {
    resultPlace: number;
    argument: number;
  } {
    const { resultPlace } = this.module.architecture.rust;
    if (resultPlace === undefined) return { resultPlace: first, argument: second };
    return { resultPlace: this.processor.get(resultPlace), argument: first };
  }

  /** Whether any code so far has called this function, or jumped to it. */
  hasReached(entry: number): boolean {
    return this.destinations.has(entry);
  }

  private start(stack: number, words: readonly number[], requestSteps: number | undefined): void {
    const { convention, stackPointer, returnAddressBytes } = this.module.architecture;
    this.isStopped = false;
    this.isRequest = requestSteps !== undefined;
    this.isImpatient &&= !this.isRequest;
    this.stepsReserved = Math.max(0, this.budget.left - (requestSteps ?? this.budget.left));
    this.stepsAtLastCall = this.stepsAtNewCall = this.budget.left;
    this.processor.words.fill(0);
    this.processor.set(stackPointer, stack - returnAddressBytes - ARGUMENT_BYTES);
    for (const [index, register] of convention.arguments.entries())
      this.processor.set(register, words[index] ?? Number.NaN);
  }

  private activation(depth: number, guesses: number, course: Course | undefined): Activation {
    const stepsAtStart = this.budget.left;
    const guessLimit = this.guesses + Math.max(MIN_GUESSES, Math.floor(guesses));
    return { depth, guessLimit, stepsAtStart, course, guessed: undefined, isLost: false, untried: [] };
  }

  /** False if no path was found to its end. */
  private runFunction(entry: number, activation: Activation): boolean {
    const { blocks, processor, budget } = this;
    if (!this.module.image.isCode(entry)) return false;
    for (let block = blocks.at(entry); budget.left >= this.stepsReserved; ) {
      budget.spend(block.instructionCount);
      this.running = block.entry;
      processor.run(block);
      const { flow } = block;
      const next = flow ? (this.follow(block, flow, activation) ?? this.retry(activation)) : block.next;
      if (next === RETURNED || next === undefined) return next === RETURNED;
      block = blocks.after(block, next);
    }
    return false;
  }

  private follow(block: Block, flow: Flow, activation: Activation): number | undefined {
    if (this.isStalled(activation)) return undefined;
    if (flow.kind === 'branch') return this.branch(block, flow, activation);
    if (flow.kind !== 'call' && flow.kind !== 'jump') return flow.kind === 'return' ? RETURNED : undefined;
    const target = this.processor.get(flow.target);
    if (flow.kind === 'call') {
      if (!this.call(this.destinationAt(target), activation)) return undefined;
      this.noteCall(block);
      return block.next;
    }
    if (Number.isNaN(target)) return undefined;
    const destination = this.destinationAt(target);
    if (destination && !destination.callee.imported && !destination.stub) return destination.callee.address;
    // A jump to another file, through a stub or a pointer, is a tail call.
    return this.call(destination, activation) ? RETURNED : undefined;
  }

  private guessesLeft({ guessLimit, stepsAtStart }: Activation): number {
    return guessLimit + (stepsAtStart - this.budget.left) / STEPS_PER_GUESS - this.guesses;
  }

  /** A builder keeps coming to calls that it has not made yet. Code that computes or waits goes round in circles. */
  private isStalled({ stepsAtStart }: Activation): boolean {
    const steps = this.budget.left;
    const sinceNewCall = Math.min(stepsAtStart, this.stepsAtNewCall) - steps;
    if (sinceNewCall <= IMPATIENT_STEPS) return false;
    if (sinceNewCall > MAX_STEPS_WITHOUT_NEW_CALL) return true;
    if (Math.min(stepsAtStart, this.stepsAtLastCall) - steps > MAX_STEPS_WITHOUT_CALL) return true;
    const isImpatient = this.isImpatient && this.callSites.size < MIN_CALL_SITES_FOR_PATIENCE;
    this.hasLostPatience ||= isImpatient;
    return isImpatient;
  }

  private noteCall({ address }: Block): void {
    const { callSites } = this;
    this.stepsAtLastCall = this.budget.left;
    if (callSites.size < callSites.add(address | 0).size) this.stepsAtNewCall = this.budget.left;
  }

  private branch(block: Block, flow: Flow & { kind: 'branch' }, activation: Activation): number | undefined {
    const { next } = block;
    const { target } = flow;
    const isTaken = this.processor.holds(flow.condition, flow.test);
    const fromTarget = activation.course?.distanceFrom(target) ?? 0;
    const fromNext = activation.course?.distanceFrom(next) ?? 0;
    if (activation.course?.manner.goesOn && Math.min(fromTarget, fromNext) === Number.POSITIVE_INFINITY) {
      activation.course = undefined;
      return this.branch(block, flow, activation);
    }
    if (!Number.isFinite(fromTarget + fromNext)) {
      const mustTake = Number.isFinite(fromTarget);
      // A loop that is kept from its exit would never end.
      if (isTaken !== mustTake && timesMet(block, activation) > 0) this.guesses++;
      if (this.guessesLeft(activation) < 0) return undefined;
      return mustTake ? target : Number.isFinite(fromNext) ? next : undefined;
    }
    // A loop of known length is gone through even so, as it may be the one that makes room on the stack.
    const isLoop = isTaken !== undefined && target <= block.address;
    if (activation.course?.manner.isShortest && fromTarget !== fromNext && !isLoop)
      return fromTarget < fromNext ? target : next;
    if (activation.isLost && isTaken === fromTarget > fromNext && fromTarget !== fromNext) {
      activation.isLost = false;
      return isTaken ? next : target;
    }
    if (isTaken !== undefined) return isTaken ? target : next;

    this.guesses++;
    if (this.guessesLeft(activation) < 0) return undefined;
    // Compilers put the likely side first. After that the sides take turns, or the shorter way to the site is taken,
    // so that a loop of unknown length ends.
    const count = timesMet(block, activation);
    activation.isLost = count > MAX_DOUBTFUL_ROUNDS;
    const takes = count > 0 && (fromTarget === fromNext ? count % 2 === 1 : fromTarget < fromNext);
    activation.untried.push([takes ? next : target, this.processor.words.slice()]);
    return takes ? target : next;
  }

  /** Memory stays as the failed path left it, which mostly was on its way to a panic. */
  private retry(activation: Activation): number | undefined {
    const [address, registers] = activation.untried.pop() ?? [];
    if (!registers || this.isStopped || this.guessesLeft(activation) < 0) return undefined;
    this.processor.words.set(registers);
    this.processor.forgetFlags();
    return address;
  }

  /** False if it does not return. */
  private call(destination: Destination | undefined, caller: Activation): boolean {
    if (!destination) return this.giveResult(Number.NaN);
    const { callee, stub } = destination;
    if (isStackProbe(callee)) return true;
    if (callee.name === '_tlv_bootstrap') return this.giveThreadVariable();
    const { arguments: registers, preserved } = this.module.architecture.convention;
    const words: number[] = [];
    for (let index = 0; index < registers.length; index++) words.push(this.processor.get(registers[index] as Register));
    if (stub) return this.runStub(stub, words);
    const verdict = this.isRequest ? 'enter' : this.onCall(callee, words, caller.depth);
    this.isStopped = verdict === 'stop';
    if (verdict === 'skip' || verdict === 'stop') return !this.isStopped && this.giveResult(Number.NaN);
    if (verdict === 'enter') destination.diverges ??= this.diverges(callee);
    if (verdict === 'enter' && destination.diverges) return false;
    if (callee.imported || destination.stalls) return this.giveResult(Number.NaN);

    let allocated = this.allocator.resultOf(callee.address, words);
    if (allocated !== undefined) return this.giveResult(allocated);
    const guessesBefore = this.guesses;
    const savedAt = caller.depth * WORD_PARTS * preserved.length;
    this.processor.save(preserved, this.saved, savedAt);
    const course = verdict === 'enter' ? undefined : verdict;
    const activation = this.activation(caller.depth + 1, this.guessesLeft(caller) / 2, course);
    const onReturn = this.isRequest ? undefined : this.onReturn;
    const resultPlace = onReturn ? this.asByValueCall(words).resultPlace : Number.NaN;
    const returned = this.enter(callee.address, activation);
    if (returned) onReturn?.(callee, resultPlace, caller.depth);
    if (!returned) destination.stalls = this.isStalled(activation);
    if (!returned) this.processor.restore(preserved, this.saved, savedAt);
    if (this.isStopped) return false;
    if (!returned && !this.isRequest) this.onGiveUp?.(callee, words, caller.depth);
    if (returned && this.guesses === guessesBefore) return true;
    if (this.guessesLeft(caller) < -MAX_GUESSES) return false;
    this.allocator.suspect(callee.address, words);
    allocated = this.allocator.resultOf(callee.address, words);
    return (returned && allocated === undefined) || this.giveResult(allocated ?? Number.NaN);
  }

  private runStub(stub: Stub, words: readonly number[]): true {
    const result = stub(this.memory, words[0] as number, words[1] as number, words[2] as number);
    if (stub === compare && this.processor.onCompare) {
      const [left, right] = words.slice(0, 2).map((address) => this.memory.bytes(address, words[2] as number));
      if (left && right) this.processor.onCompare(left, right);
    }
    // The length of a copy would pass for an argument of the next call.
    this.processor.set(this.module.architecture.convention.arguments[2] as Register, Number.NaN);
    return this.giveResult(result);
  }

  /** On macOS, code calls this with a variable's descriptor, whose third word is its offset. It changes no other register. */
  private giveThreadVariable(): true {
    const { processor, module } = this;
    const { arguments: registers, result } = module.architecture.convention;
    const offset = this.memory.word(processor.get(registers[0] as Register) + 16);
    const [first] = processor.hasThreadVariables ? module.image.sectionsFor('threadVariables') : [];
    processor.set(result, (first?.start ?? Number.NaN) + offset);
    return true;
  }

  /** Other registers may keep their values: correct code does not read those that a call can change. */
  private giveResult(result: number): true {
    const { convention, rust } = this.module.architecture;
    this.processor.set(convention.result, result);
    this.processor.set(rust.secondResult, Number.NaN);
    this.processor.forgetFlags();
    return true;
  }

  /** Hand-written code such as musl's `memcpy` has no unwind entry, and guessed bounds can cut off its return. */
  private diverges(callee: Callee): boolean {
    const bounds = this.module.image.unwindTable?.preceding(callee.address);
    const canBeJudged = callee.imported || (bounds !== undefined && contains(bounds, callee.address));
    return canBeJudged && neverReturns(this.module, callee);
  }

  private destinationAt(address: number): Destination | undefined {
    let destination = this.destinations.get(address);
    if (destination) return destination;
    const { image } = this.module;
    if (!image.isCode(address) && !(address > 0 && image.relocations.importAt(address))) return undefined;
    const callee = this.module.callee(address);
    destination = { callee, stub: this.library.get(callee.name ?? '') };
    this.destinations.set(address, destination);
    return destination;
  }

  private enter(entry: number, activation: Activation): boolean {
    const { stackPointer, returnAddressBytes } = this.module.architecture;
    const stack = this.processor.get(stackPointer);
    this.processor.set(stackPointer, stack - returnAddressBytes);
    const returned = activation.depth <= MAX_DEPTH && this.runFunction(entry, activation);
    this.processor.set(stackPointer, stack);
    return returned;
  }
}

/** How often this branch was in doubt before. */
function timesMet({ address }: Block, activation: Activation): number {
  activation.guessed ??= new Map();
  const count = activation.guessed.get(address) ?? 0;
  activation.guessed.set(address, count + 1);
  return count;
}
