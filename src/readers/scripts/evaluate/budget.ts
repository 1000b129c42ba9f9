import { Budget, SIDE_LOOK, type Task } from '../../../gaps/budget.js';
import { byEffort } from '../../../gaps/effort.js';
import { noteGap } from '../../../gaps/notice.js';
import { isStackOverflow, TOO_DEEP } from '../nesting.js';
import type { Value } from './values.js';

/** The budget of one program, in a quick reading. */
const MAX_STEPS = 150_000;

/**
 * A detour is a call that shows no sign of leading to a parser, such as `setup_logging()`. It gets a small budget of
 * its own, so that it cannot use up the program's before the parser is reached.
 */
const STEPS_ON_A_DETOUR = 3000;

const TO_THE_PARSER: Task = { doing: 'following the script to its parser' };
const A_PART: Task = { doing: 'reading a part of the parser' };

/** Thrown when the program has parsed its arguments, since what it does next adds no option. */
export class Finished {}
/** Thrown when the program's budget is spent. */
export class Exhausted {}
/** Thrown when a detour's budget is spent. */
class Abandoned {}

/** Shares out the steps of one evaluation among its parts. Running out is a gap wherever it can lose a name. */
export abstract class Pacing {
  /** Whether a part is being built `aside`. */
  isAside = false;
  /** Whether some code was not followed: a detour ran out, or the arguments went to a function that is unknown. */
  hasGivenUp = false;
  /** Whether a detour ran out, so that longer ones would show more. */
  hasCutDetour = false;

  protected budget: Budget;
  /** What is left for all the work that is done `aside`. */
  private stepsAside: number;
  private detour: Budget | undefined;
  private parserUses = 0;

  constructor(
    private readonly maxSteps = byEffort(MAX_STEPS),
    private readonly detourSteps = STEPS_ON_A_DETOUR,
  ) {
    this.budget = new Budget(maxSteps, TO_THE_PARSER);
    this.stepsAside = maxSteps;
  }

  /** Once a parser has been used, running out of steps loses nothing. */
  protected abstract get hasParsed(): boolean;

  /** Called when a detour that was adding to a parser is cut short. */
  protected abstract doubtParsers(): void;

  get stepsLeft(): number {
    return this.budget.left;
  }

  /** Unlimited outside a detour. */
  get detourStepsLeft(): number {
    return this.detour?.left ?? Number.POSITIVE_INFINITY;
  }

  spend(steps: number): void {
    if (steps > this.budget.left && this.hasParsed && !this.isAside) this.budget.markDone();
    if (!this.budget.spend(steps)) throw new Exhausted();
    if (this.detour && !this.detour.spend(steps)) throw new Abandoned();
  }

  /** For reading and parsing, which is done once: a detour that is the first to need a text is not ended by that. */
  spendOnReading(steps: number): void {
    this.inEarnest(() => this.spend(steps));
  }

  /** Follows a call as a detour, perhaps within a longer one. If that runs out of steps, the call's value is unknown. */
  briefly(call: () => Value, steps = this.detourSteps): Value {
    const outer = this.detour;
    if (outer && outer.left <= steps) return call();
    const [detour, { parserUses }] = [new Budget(steps, SIDE_LOOK), this];
    this.detour = detour;
    try {
      return call();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      this.hasGivenUp = true;
      this.hasCutDetour = true;
      if (this.parserUses > parserUses) this.doubtParsers();
      return undefined;
    } finally {
      this.detour = outer;
      if (this.parserUses > parserUses) this.renewDetour();
      else outer?.spend(steps - detour.left);
    }
  }

  /** A detour that uses a parser is of interest after all, so its budget starts afresh, as do those around it. */
  noteParserUse(): void {
    this.parserUses++;
    this.renewDetour();
  }

  private renewDetour(): void {
    if (this.detour) this.detour.left = Math.max(this.detour.size, this.detourSteps);
  }

  /** Follows a call on the program's own budget, even during a detour. */
  inEarnest<T>(call: () => T): T {
    const { detour, parserUses } = this;
    this.detour = undefined;
    try {
      return call();
    } finally {
      this.detour = detour;
      if (this.parserUses > parserUses) this.renewDetour();
    }
  }

  /**
   * Builds one part, such as a subcommand, on a budget of its own, so that a costly part does not starve the others.
   * Unknown if that runs out, or if the part parses. Running out is no gap for a part that may hold no parser at all.
   */
  aside(steps: number, work: () => Value, isParser = true): Value {
    const [{ budget, isAside }, granted] = [this, Math.min(steps, this.stepsAside)];
    this.isAside = true;
    this.budget = Object.assign(new Budget(steps, isParser ? A_PART : SIDE_LOOK), { left: granted });
    this.stepsAside -= granted;
    try {
      return this.inEarnest(work);
    } catch (error) {
      if (!(error instanceof Exhausted || error instanceof Finished)) throw error;
      return undefined;
    } finally {
      this.stepsAside += Math.max(this.stepsLeft, 0);
      this.budget = budget;
      this.isAside = isAside;
    }
  }

  /**
   * Loads a module to its end even during a detour, since later imports would get the half-loaded one. The steps are
   * taken off the detour's budget afterwards.
   */
  loading(load: () => void): void {
    const { detour, stepsLeft } = this;
    this.detour = undefined;
    try {
      load();
    } finally {
      this.detour = detour;
      detour?.spend(stepsLeft - this.stepsLeft);
    }
  }

  /** Runs a part of the program to its end, or as far as the budget goes. */
  attempt(work: () => void, extraSteps = 0): void {
    const left = Math.max(this.stepsLeft, extraSteps);
    // A budget reports only once, and each attempt may be for another subcommand.
    if (!this.isAside) this.budget = new Budget(this.maxSteps, TO_THE_PARSER);
    this.budget.left = left;
    try {
      work();
    } catch (error) {
      if (error instanceof Exhausted || error instanceof Finished) return;
      if (!isStackOverflow(error)) throw error;
      if (!this.hasParsed) noteGap(TOO_DEEP);
    }
  }
}
