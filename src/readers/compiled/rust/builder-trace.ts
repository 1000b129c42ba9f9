import type { Budget } from '../../../gaps/budget.js';
import type { Process } from '../../../native/program/process.js';
import { Course } from '../../../native/trace/course.js';
import { FlatMemory } from '../../../native/trace/flat-memory.js';
import { type OnCall, Tracer } from '../../../native/trace/tracer.js';
import type { SubcommandEvidence } from '../../../spec/evidence.js';
import type { ReadCommand, RustLibrary } from './library.js';
import type { Step } from './parse-path.js';

/** What all traces of one program share. */
export interface Search {
  process: Process;
  paths: ReadonlyMap<number, Step>;
  library: RustLibrary;
  budget: Budget;
}

export interface TraceLimits {
  /** How often the function may call toward the parser without a command, before it is given up. */
  emptyHandovers: number;
  /** A first look, which gives up soon on long loops. */
  isImpatient?: boolean;
  /** The trace ends where the function calls one of these. */
  avoided?: ReadonlySet<number>;
  /** The command is taken as it is when the function calls this. */
  until?: number;
  hasThreadVariables?: boolean;
}

/** Evaluates one function until it hands a command on, and follows that into the library. */
export class BuilderTrace {
  /** The functions that the command passed through. */
  readonly receivers: number[] = [];
  /** The function on the way to the parser whose call, without a command, ended the trace. */
  stoppedAt: number | undefined;
  /** A function that was given the command and could not be followed, so that it may have left it in pieces. */
  spoiler: number | undefined;
  /** The callee that did most of the work, if one did. */
  readonly maker: number | undefined;
  private readonly memory: FlatMemory;
  private readonly tracer: Tracer;
  private readonly ownCalls: { address: number; stepsLeft: number }[] = [];
  private readCommand: ReadCommand | undefined;
  private emptyHandovers = 0;
  private receiverDepth = -1;

  constructor(
    private readonly search: Search,
    entry: number,
    private readonly limits: TraceLimits,
  ) {
    const { process, paths, library, budget } = search;
    const stepsBefore = budget.left;
    this.memory = new FlatMemory(process);
    this.tracer = new Tracer(process.program, this.memory, this.onCall, budget);
    this.tracer.isImpatient = limits.isImpatient ?? false;
    if (limits.hasThreadVariables) this.tracer.addThreadVariables();
    this.tracer.onGiveUp = ({ address }, words, depth) => {
      const maySpoil = depth === 0 && library.ownDistance !== undefined && !this.readCommand && !this.spoiler;
      if (maySpoil && library.recognize(this.memory, words)) this.spoiler = address;
    };
    this.tracer.trace(entry, new Course(process.program, entry, paths.get(entry)?.sites ?? []));
    const half = (stepsBefore - budget.left) / 2;
    const { ownCalls } = this;
    const isMaker = ({ stepsLeft }: (typeof ownCalls)[number], index: number): boolean =>
      stepsLeft - (ownCalls[index + 1]?.stepsLeft ?? stepsLeft) > half;
    this.maker = this.readCommand && ownCalls.find(isMaker)?.address;
  }

  get hasLostPatience(): boolean {
    return this.tracer.hasLostPatience;
  }

  hasReached(entry: number): boolean {
    return this.tracer.hasReached(entry);
  }

  /** Undefined if none was handed on, or it cannot be read. */
  command(): SubcommandEvidence | undefined {
    return this.readCommand?.(this.tracer);
  }

  private readonly onCall: OnCall = ({ address }, words, depth) => {
    const { process, paths, library, budget } = this.search;
    // The function that was given the command has returned.
    if (depth <= this.receiverDepth) return 'stop';
    if (depth === 0) {
      this.ownCalls.push({ address, stepsLeft: budget.left });
      if (this.limits.avoided?.has(address)) return 'stop';
      if (address === this.limits.until || library.startsParsing?.(this.memory, address, words))
        this.readCommand = library.recognize(this.memory, words);
      if (this.readCommand) return 'stop';
    }
    const next = paths.get(address);
    if (!next) return this.isStoodInFor(address, words, depth) ? 'skip' : 'enter';
    const recognized = library.recognize(this.memory, words);
    if (!recognized) {
      if (this.emptyHandovers++ < this.limits.emptyHandovers || this.readCommand) return 'skip';
      this.stoppedAt = address;
      return 'stop';
    }
    this.readCommand = recognized;
    this.receiverDepth = depth;
    this.receivers.push(address);
    const mayAdd = next.distance > (library.ownDistance ?? next.distance);
    return mayAdd ? new Course(process.program, address, next.sites) : 'stop';
  };

  private isStoodInFor(entry: number, words: readonly number[], depth: number): boolean {
    const { standsInFor } = this.search.library;
    return standsInFor?.(this.memory, { entry, depth, ...this.tracer.asByValueCall(words) }) ?? false;
  }
}
