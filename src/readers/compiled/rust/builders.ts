import type { Process } from '../../../native/program/process.js';
import { Course } from '../../../native/trace/course.js';
import { FlatMemory } from '../../../native/trace/flat-memory.js';
import { type OnCall, Tracer } from '../../../native/trace/tracer.js';
import type { CommandEvidence, SubcommandEvidence } from '../../../spec/evidence.js';
import type { ReadCommand, RustLibrary } from './library.js';
import type { Step } from './parse-path.js';

/** These two bound the time for one program: instructions in all, and functions tried as the builder. */
const MAX_STEPS = 12_000_000;
const MAX_TRACES = 128;
/** A function that has called toward the parser this often without a command is not the builder. */
const MAX_HANDOVERS = 16;
/** Of the functions that a command passes through, the last two are the library's. */
const LIBRARY_RECEIVERS = 2;

export interface Built {
  command: SubcommandEvidence;
  builder: number;
}

/** Finds the commands that a program builds, by tracing each function that leads to the parser. */
export class Builders {
  /** Why a command that was found could not be read. */
  failure: string | undefined;
  private readonly budget = { steps: MAX_STEPS };
  private readonly traced = new Set<number>();
  /** Functions that were seen to be handed a command. */
  private readonly receivers = new Set<number>();
  /** What the library's receivers call in turn. Their other callers belong to the library too. */
  private readonly internals = new Set<number>();
  /** Functions that did most of the work for a command. Error messages and completions call them again. */
  private readonly makers = new Set<number>();

  constructor(
    private readonly process: Process,
    private readonly paths: ReadonlyMap<number, Step>,
    private readonly library: RustLibrary,
  ) {}

  get isOutOfSteps(): boolean {
    return this.budget.steps <= 0;
  }

  /** First what `main` leads to, then what is reached through pointers, as an async function or an addon's export is. */
  *commands(main: number): Generator<Built> {
    const waiting = [...[...this.paths.keys()].reverse(), main];
    for (let traces = 0; waiting.length > 0 && traces < MAX_TRACES && !this.isOutOfSteps; ) {
      const entry = waiting.pop() as number;
      const step = this.paths.get(entry);
      if (!step || this.traced.has(entry) || this.receivers.has(entry) || !this.mayBuild(entry)) continue;
      this.traced.add(entry);
      const command = step.sites.length > 0 && step.distance > 0 ? this.trace(entry, step) : undefined;
      if (step.sites.length > 0) traces++;
      if (typeof command === 'object') yield { command, builder: entry };
      else this.failure ??= command;
      waiting.push(...step.callees);
    }
  }

  /** Evaluates a function until it hands a command on, and follows that into the library. */
  private trace(entry: number, step: Step, until?: number): SubcommandEvidence | string | undefined {
    const { program } = this.process;
    const memory = new FlatMemory(this.process);
    const ownCalls: { address: number; stepsLeft: number }[] = [];
    const stepsBefore = this.budget.steps;
    let read: ReadCommand | undefined;
    let handoversLeft = MAX_HANDOVERS;
    let receiverDepth = -1;
    const receivers: number[] = [];
    const onCall: OnCall = ({ address }, words, depth) => {
      // The function that was given the command has returned.
      if (depth <= receiverDepth) return 'stop';
      if (depth === 0) ownCalls.push({ address, stepsLeft: this.budget.steps });
      if (depth === 0 && until === undefined && this.makers.has(address)) return 'stop';
      if (depth === 0 && (address === until || this.library.startsParsing?.(memory, address, words))) {
        read = this.library.recognize(memory, words);
        if (read) return 'stop';
      }
      const next = this.paths.get(address);
      if (!next) return 'enter';
      const recognized = this.library.recognize(memory, words);
      if (!recognized) return --handoversLeft > 0 ? 'skip' : 'stop';
      read = recognized;
      receiverDepth = depth;
      receivers.push(address);
      return next.distance > (this.library.ownDistance ?? next.distance)
        ? new Course(program, address, next.sites)
        : 'stop';
    };
    const tracer = new Tracer(program, memory, onCall, this.budget);
    let spoiler: number | undefined;
    tracer.onGiveUp = ({ address }, words, depth) => {
      if (
        depth === 0 &&
        !read &&
        this.library.ownDistance !== undefined &&
        !spoiler &&
        this.library.recognize(memory, words)
      )
        spoiler = address;
    };
    tracer.trace(entry, new Course(program, entry, step.sites));
    for (const receiver of receivers) this.receivers.add(receiver);
    for (const receiver of receivers.slice(-LIBRARY_RECEIVERS)) this.addInternals(receiver);
    const half = (stepsBefore - this.budget.steps) / 2;
    const maker = ownCalls.find(
      ({ stepsLeft }, index) => stepsLeft - (ownCalls[index + 1]?.stepsLeft ?? stepsLeft) > half,
    );
    if (maker && read) this.makers.add(maker.address);
    const command = read?.(tracer);
    if (spoiler === undefined || until !== undefined) return command;
    // A function that reworks the command was given up halfway, and may have taken it apart. What was it given?
    const earlier = this.trace(entry, step, spoiler);
    const [larger] = [command, earlier]
      .filter((each) => typeof each === 'object')
      .sort((a, b) => sizeOf(b) - sizeOf(a));
    return larger ? asPartial(larger) : command;
  }

  private addInternals(entry: number): void {
    for (const callee of this.paths.get(entry)?.callees ?? [])
      if (this.internals.size < this.internals.add(callee).size) this.addInternals(callee);
  }

  /** Once the library's entrances are known, a builder is a function that leads to one of them from outside. */
  private mayBuild(entry: number): boolean {
    const reached = new Set([entry]);
    for (const each of reached) {
      if (this.receivers.size === 0 || this.receivers.has(each)) return true;
      if (!this.internals.has(each)) for (const callee of this.paths.get(each)?.callees ?? []) reached.add(callee);
    }
    return false;
  }
}

function asPartial(command: SubcommandEvidence): SubcommandEvidence {
  return { ...command, coverage: 'partial', subcommands: command.subcommands.map(asPartial) };
}

/** Without the options that the library adds to any command. */
export function sizeOf({ options, operands = [], subcommands }: CommandEvidence): number {
  const own = options.filter(({ names }) => !names.includes('--help') && !names.includes('--version'));
  return subcommands.reduce((sum, subcommand) => sum + 1 + sizeOf(subcommand), own.length + operands.length);
}
