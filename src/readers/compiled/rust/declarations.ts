import type { Module } from '../../../native/program/module.js';
import { type Built, sizeOf } from './builders.js';
import { callsTo, pathsToFunctions, type Step } from './parse-path.js';

/** A function no longer than this that is called from several places only passes an argument on, as `Command::args` does. */
const MAX_RELAY_BYTES = 768;
/** An item can take a call to declare it, one to change it, and one on a branch that is not taken. */
const MAX_CALLS_PER_ITEM = 3;

/** Of the calls that declare an argument, how many there are, and how many went into a command. */
export interface Share {
  found: number;
  declared: number;
}

export interface Adders {
  /** The library's functions that are called to declare an argument or a subcommand. */
  entries: readonly number[];
  /** Those that declare the library's own, such as `--help`. Whatever parses a command calls these. */
  builtIn: ReadonlySet<number>;
}

/** Where a program declares its arguments, and who calls the functions that do. Nothing is evaluated for this. */
export class Declarations {
  /** By function, how many declaring calls it makes itself. */
  private readonly counts = new Map<number, number>();
  private knownPaths: ReadonlyMap<number, Step> | undefined;

  constructor(
    private readonly program: Module,
    private readonly adders: Adders = { entries: [], builtIn: new Set() },
  ) {
    const { entries, builtIn } = adders;
    const relays = new Set(entries);
    for (const adder of relays) {
      const callers = callsTo(program, adder).map((site) => program.functionAt(site).start);
      for (const caller of new Set(callers)) {
        const { length } = callers.filter((each) => each === caller);
        if (builtIn.has(caller) || relays.has(caller)) continue;
        const isShort = program.functionAt(caller).end - caller <= MAX_RELAY_BYTES;
        if (isShort && length === 1 && callsTo(program, caller).length > 1) relays.add(caller);
        else this.counts.set(caller, (this.counts.get(caller) ?? 0) + length);
      }
    }
  }

  /** The functions that declare an argument, and all that lead to them. */
  get paths(): ReadonlyMap<number, Step> {
    this.knownPaths ??= pathsToFunctions(this.program, this.counts.keys(), 0, this.adders.builtIn);
    return this.knownPaths;
  }

  /** Undefined if no declaring call is known. */
  shareOf(built: Built | undefined): Share | undefined {
    const hasRun = built?.hasRun ?? (() => false);
    // The library has a few functions with one such call, as the one that copies a global argument.
    const counted = [...this.counts].flatMap(([entry, count]) => (count > 1 || hasRun(entry) ? entry : []));
    if (counted.length === 0) return undefined;
    const run = this.callsIn(counted.filter(hasRun));
    // Far more calls than it has items went into another command, which was built on the way.
    const size = built ? sizeOf(built.command) : 0;
    return { found: run > MAX_CALLS_PER_ITEM * size ? size : run, declared: this.callsIn(counted) };
  }

  /** Each function with the number of declaring calls that it leads to. The most come first, and a caller before its callee. */
  ranked(): { entry: number; reach: number }[] {
    const { paths } = this;
    const ranked = [...paths.keys()].map((entry) => {
      const reached = new Set([entry]);
      for (const each of reached) for (const callee of paths.get(each)?.callees ?? []) reached.add(callee);
      return { entry, reach: this.callsIn(reached), functions: reached.size };
    });
    return ranked.sort((a, b) => b.reach - a.reach || b.functions - a.functions);
  }

  private callsIn(entries: Iterable<number>): number {
    return [...entries].reduce((sum, entry) => sum + (this.counts.get(entry) ?? 0), 0);
  }
}
