import { isWithin } from '../../../../gaps/budget.js';
import { byEffort } from '../../../../gaps/effort.js';
import type { Draft } from '../../draft.js';
import { CHARACTERS_PER_STEP } from '../../evaluate/operators.js';
import { Run } from '../../evaluate/run.js';
import type { Scope } from '../../evaluate/scope.js';
import { ARGUMENT, ARGV, type Value } from '../../evaluate/values.js';

/** Each sign of a parser at work gives the program this many steps again, so that only large parsers cost much. */
const STEPS_AFTER_PROGRESS = 80_000;
/** No progress renews the budget past this. It is about a second and a half of work. */
const MAX_TOTAL_STEPS = 700_000;
/** The same for a thorough reading. The largest program that was tried, with 5,000 commands, takes half of this. */
const MAX_THOROUGH_STEPS = 12_000_000;
/** A failure that passes through more calls than this is likelier our mistake than something the program counts on. */
const MAX_CALLS_UNWOUND = 2;

/** The failures that programs count on, as in `try: table[key] except KeyError:`. */
export type Failure = 'KeyError' | 'IndexError' | 'AttributeError' | 'ImportError' | 'StopIteration';

/** A `try` that is under way. It is thrown to reach its own handler. */
export class Catcher {
  /** What its body has failed with, or may have. */
  failure: Failure | undefined;

  constructor(
    readonly catches: readonly Failure[],
    readonly doubts: number,
    readonly calls: number,
  ) {}
}

/** Adds a budget that grows with the parser, and Python's exceptions. */
export class PythonRun extends Run {
  /** The object of each call that is under way, if it is a method's. */
  readonly receivers: Value[] = [];
  /** Is shown each parser that parses, and says whether the evaluation can end there. */
  onParse: ((draft: Draft) => boolean) | undefined;
  /** Set while the program is followed with a given word. */
  firstArgument: string | undefined;
  /** The files that define `__set_name__`. */
  readonly descriptorFiles = new Set<string>();
  spent = 0;
  private readonly progress = new Set<string>();
  private openBranches = 0;
  private catchers: Catcher[] = [];

  /** False once all evaluations together have reached their limit, which is then a gap. */
  mayGoOn(): boolean {
    return isWithin(this.spent, byEffort(MAX_TOTAL_STEPS, MAX_THOROUGH_STEPS), { doing: 'following the script' });
  }

  override spend(steps: number): void {
    this.spent += steps;
    super.spend(steps);
  }

  /** Renews the budget. With `what`, only if that is new: programs build the same parser again and again. */
  noteProgress(what?: string): void {
    if (what !== undefined && this.progress.size === this.progress.add(what).size) return;
    if (this.mayGoOn()) this.attempt(() => {}, STEPS_AFTER_PROGRESS);
  }

  /** Whether a value is the command line or a part of it. */
  isFromCommandLine(value: Value): boolean {
    if (Array.isArray(value)) return value.at(-1) === ARGV;
    return value === ARGV || value === ARGUMENT || (value === this.firstArgument && value !== undefined);
  }

  /** The command line is what leads on, as in `args = args or ['help']`. */
  override either(first: Value, second: Value): Value {
    const [leading] = [first, second].filter((each) => this.isFromCommandLine(each));
    return first === second ? first : (leading ?? super.either(first, second));
  }

  override parsed(draft: Draft, final = true): undefined {
    super.parsed(draft, this.onParse?.(draft) || final);
    this.spend(draft.options.length / CHARACTERS_PER_STEP);
  }

  override perhaps<T>(branch: () => T): T | 'finished' {
    this.openBranches++;
    try {
      return super.perhaps(branch);
    } finally {
      this.openBranches--;
    }
  }

  /** Work that was put off does not belong to the `try` that happens to need it first. */
  override regardless<T>(work: () => T): T {
    const { catchers } = this;
    this.catchers = [];
    try {
      return super.regardless(work);
    } finally {
      this.catchers = catchers;
    }
  }

  /** Runs the body of a `try`. It has no `result` if it certainly failed. */
  catching<T>(catches: readonly Failure[], body: () => T): { result?: [T]; failure?: Failure } {
    const catcher = new Catcher(catches, this.openBranches, this.stack.length);
    this.catchers.push(catcher);
    try {
      return { result: [body()], failure: catcher.failure };
    } catch (error) {
      if (error !== catcher) throw error;
      return { failure: catcher.failure };
    } finally {
      this.catchers.pop();
    }
  }

  /** Leaves for the handler that expects this failure. Without one, the value is unknown and the program goes on. */
  fail(failure: Failure, isCertain = true): undefined {
    const catcher = this.catchers.findLast(({ catches }) => catches.includes(failure));
    if (!catcher || this.stack.length - catcher.calls > MAX_CALLS_UNWOUND) return undefined;
    catcher.failure = failure;
    if (isCertain && catcher.doubts === this.openBranches) throw catcher;
    return undefined;
  }

  /** Charges for going over a text, list or dictionary once, so that doing it in a loop soon ends. */
  scanning<T extends Value>(value: T): T {
    const size =
      value instanceof Map ? value.size : typeof value === 'string' || Array.isArray(value) ? value.length : 0;
    this.spend(size / CHARACTERS_PER_STEP);
    return value;
  }

  /** Marks a list or dictionary as doubted if the one that it was made from is. */
  derived<T extends Value>(result: T, source: Value): T {
    if (this.isDoubted(source)) this.either(result, undefined);
    return result;
  }
}

export function runOf({ run }: Scope): PythonRun {
  return run as PythonRun;
}
