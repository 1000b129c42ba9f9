import { Budget } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import type { Process } from '../../../native/program/process.js';
import type { CommandEvidence, SubcommandEvidence } from '../../../spec/evidence.js';
import { BuilderTrace, type Search } from './builder-trace.js';
import { hasTimeFor } from './effort.js';
import { READ_IN_PART, type RustLibrary } from './library.js';
import type { Step } from './parse-path.js';

/** These bound the time for one program: instructions in all, and functions tried as the builder. */
const [QUICK_STEPS, THOROUGH_STEPS] = [12_000_000, 40_000_000];
const [QUICK_TRACES, THOROUGH_TRACES] = [128, 512];
/** A function that has called toward the parser this often without a command is not the builder. */
const MAX_EMPTY_HANDOVERS = 16;
/** Of the functions that a command passes through, the last two are the library's. */
const LIBRARY_RECEIVERS = 2;
/** About the size of clap. */
const LIBRARY_CODE_BYTES = 300 * 1024;

export interface Built {
  command: SubcommandEvidence;
  builder: number;
  /** Whether a function ran while it was built. */
  hasRun(entry: number): boolean;
}

export function buildingBudget(): Budget {
  return new Budget(byEffort(QUICK_STEPS, THOROUGH_STEPS), {
    doing: 'following the code that builds its command line',
  });
}

/** Finds the commands that a program builds, by tracing each function that leads to the parser. */
export class Builders {
  private readonly search: Search;
  private readonly traced = new Set<number>();
  /** Functions that were seen to be handed a command. */
  private readonly receivers = new Set<number>();
  /** What the library's receivers call in turn. Their other callers belong to the library too. */
  private readonly internals = new Set<number>();
  /** Functions that did most of the work for a command. Error messages and completions call them again. */
  private readonly makers = new Set<number>();

  constructor(process: Process, paths: ReadonlyMap<number, Step>, library: RustLibrary) {
    this.search = { process, paths, library, budget: buildingBudget() };
  }

  /**
   * First what `main` leads to, in the order in which it would run. Then what is reached through pointers, as an async
   * function or an addon's export is.
   */
  commands(main: number): Generator<Built> {
    const entries = [...this.search.paths.keys()];
    const isNear = (entry: number): number => Number(this.isNearLibrary(entry));
    return this.commandsBelow(main, ...entries.toSorted((a, b) => isNear(a) - isNear(b)));
  }

  /** Those that these functions build, or the functions that they call. */
  *commandsBelow(...entries: number[]): Generator<Built> {
    const { paths, budget } = this.search;
    const waiting = entries.reverse().map((entry) => ({ entry, isAgain: false }));
    const traces = new Budget(byEffort(QUICK_TRACES, THOROUGH_TRACES), {
      doing: 'the search for its command line',
      unit: 'functions',
    });
    for (let next = waiting.pop(); next && !budget.isOverdrawn; next = waiting.pop()) {
      const { entry, isAgain } = next;
      const step = paths.get(entry);
      if (!step || (this.traced.has(entry) && !isAgain) || this.receivers.has(entry) || !this.mayBuild(entry)) continue;
      this.traced.add(entry);
      const callsOnward = step.sites.length > 0 && step.distance > 0;
      if (callsOnward && !traces.spend()) return;
      const trace = callsOnward ? this.trace(entry, isAgain) : undefined;
      const command = trace && this.commandOf(trace, entry);
      if (trace && command) {
        // The rest of the search only looks for a rival. A command that is but a part has signs of its own.
        traces.markDone();
        yield { command, builder: entry, hasRun: (each) => each === entry || trace.hasReached(each) };
      }
      // That callee is the likelier builder, and what its caller does afterwards is mostly the program's real work.
      const pausedAt = isAgain ? undefined : trace?.stoppedAt;
      if (pausedAt) waiting.push({ entry, isAgain: true });
      for (const callee of pausedAt ? [pausedAt] : step.callees) {
        const attempt = { entry: callee, isAgain: false };
        if (this.isNearLibrary(callee) && !this.isNearLibrary(entry)) waiting.unshift(attempt);
        else waiting.push(attempt);
      }
    }
  }

  /** A linker keeps a crate's functions together, so those near the landmark are tried last. */
  private isNearLibrary(entry: number): boolean {
    const [atLandmark = 0] = this.search.paths.keys();
    return Math.abs(entry - atLandmark) < LIBRARY_CODE_BYTES;
  }

  private trace(entry: number, isAgain: boolean): BuilderTrace {
    const limits = { emptyHandovers: isAgain ? MAX_EMPTY_HANDOVERS : 0, avoided: this.makers };
    const trace = new BuilderTrace(this.search, entry, { ...limits, isImpatient: !isAgain });
    // The loop that was cut short may have been the one that adds the arguments.
    const patient = trace.hasLostPatience && !trace.stoppedAt ? new BuilderTrace(this.search, entry, limits) : trace;
    if (patient.spoiler === undefined) return patient;
    // The function that could not be followed may keep a hash table.
    if (!hasTimeFor('following the code that changes its command')) return patient;
    const withKeys = new BuilderTrace(this.search, entry, { ...limits, hasThreadVariables: true });
    return withKeys.spoiler === undefined && withKeys.receivers.length > 0 ? withKeys : patient;
  }

  private commandOf(trace: BuilderTrace, entry: number): SubcommandEvidence | undefined {
    const command = trace.command();
    // clap itself makes a command for `help`.
    if (command?.name === 'help') return undefined;
    for (const receiver of trace.receivers) this.receivers.add(receiver);
    for (const receiver of trace.receivers.slice(-LIBRARY_RECEIVERS)) this.addInternals(receiver);
    if (trace.maker) this.makers.add(trace.maker);
    if (trace.spoiler === undefined) return command;
    const limits = { emptyHandovers: MAX_EMPTY_HANDOVERS, until: trace.spoiler };
    const both = [command, new BuilderTrace(this.search, entry, limits).command()];
    const [larger] = both.filter((each) => each !== undefined).sort((a, b) => sizeOf(b) - sizeOf(a));
    return larger && asPartial(larger);
  }

  private addInternals(entry: number): void {
    for (const callee of this.search.paths.get(entry)?.callees ?? [])
      if (this.internals.size < this.internals.add(callee).size) this.addInternals(callee);
  }

  /** Once the library's entrances are known, a builder is a function that leads to one of them from outside. */
  private mayBuild(entry: number): boolean {
    const reached = new Set([entry]);
    for (const each of reached) {
      if (this.receivers.size === 0 || this.receivers.has(each)) return true;
      if (!this.internals.has(each))
        for (const callee of this.search.paths.get(each)?.callees ?? []) reached.add(callee);
    }
    return false;
  }
}

function asPartial(command: SubcommandEvidence): SubcommandEvidence {
  if (command.coverage === 'unread') return command;
  return { ...command, ...READ_IN_PART, subcommands: command.subcommands.map(asPartial) };
}

/** Without the options that the library adds to any command. */
export function sizeOf({ options, operands = [], subcommands }: CommandEvidence): number {
  const own = options.filter(({ names }) => !names.includes('--help') && !names.includes('--version'));
  return subcommands.reduce((sum, subcommand) => sum + 1 + sizeOf(subcommand), own.length + operands.length);
}
