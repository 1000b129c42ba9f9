import type { Value } from './values.js';

/** The budget of one program. It counts work, not time, so that a result does not depend on the load. */
const MAX_STEPS = 150_000;

/**
 * A detour is a call that shows no sign of leading to a parser, such as `setup_logging()`. It gets a small budget of
 * its own, so that it cannot use up the program's before the parser is reached.
 */
const STEPS_ON_A_DETOUR = 3000;

/** Thrown when the program has parsed its arguments, since what it does next adds no option. */
export class Finished {}
/** Thrown when the program's budget is spent. */
class Exhausted {}
/** Thrown when a detour's budget is spent. */
class Abandoned {}

/** The steps that one evaluation may take, and how they are shared out among its parts. */
export abstract class Budget {
  /** Whether a part is being built `aside`. */
  isAside = false;
  /** Set if a budget ran out before the parser was read to its end: a warning for people. */
  limit: string | undefined;

  protected steps: number;
  /** What is left for all the work that is done `aside`. */
  private stepsAside: number;
  /** The steps left for the current detour, and whether it has touched a parser. */
  private detour: { steps: number; touchedParser: boolean } | undefined;

  constructor(
    private readonly maxSteps = MAX_STEPS,
    private readonly detourSteps = STEPS_ON_A_DETOUR,
  ) {
    this.steps = maxSteps;
    this.stepsAside = maxSteps;
  }

  /** Once a parser has been used, running out of steps loses nothing. */
  protected abstract get hasParsed(): boolean;

  /** Called when a detour that was adding to a parser is cut short. */
  protected abstract doubtParsers(): void;

  get stepsLeft(): number {
    return this.steps;
  }

  /** Unlimited outside a detour. */
  get detourStepsLeft(): number {
    return this.detour?.steps ?? Number.POSITIVE_INFINITY;
  }

  spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) throw new Exhausted();
    if (!this.detour) return;
    this.detour.steps -= steps;
    if (this.detour.steps < 0) throw new Abandoned();
  }

  /** For reading and parsing, which is done once: a detour that is the first to need a text is not ended by that. */
  spendOnReading(steps: number): void {
    this.inEarnest(() => this.spend(steps));
  }

  /** Follows a call as a detour, perhaps within a longer one. If that runs out of steps, the call's value is unknown. */
  briefly(call: () => Value, steps = this.detourSteps): Value {
    const outer = this.detour;
    if (outer && outer.steps <= steps) return call();
    const detour = { steps, touchedParser: false };
    this.detour = detour;
    try {
      return call();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      if (detour.touchedParser) this.doubtParsers();
      return undefined;
    } finally {
      this.detour = outer;
      if (outer) outer.steps -= steps - detour.steps;
      if (outer && detour.touchedParser) outer.touchedParser = true;
    }
  }

  /** A detour that uses a parser is of interest after all, so its budget starts afresh. */
  noteParserUse(): void {
    if (!this.detour) return;
    this.detour.steps = Math.max(this.detour.steps, this.detourSteps);
    this.detour.touchedParser = true;
  }

  /** Follows a call on the program's own budget, even during a detour. */
  inEarnest<T>(call: () => T): T {
    const { detour } = this;
    this.detour = undefined;
    try {
      return call();
    } finally {
      this.detour = detour;
    }
  }

  /**
   * Builds one part, such as a subcommand, on a budget of its own, so that a costly part does not starve the others.
   * Unknown if that runs out, or if the part parses. The limit is not reported for a part that may hold no parser at all.
   */
  aside(budget: number, work: () => Value, isParser = true): Value {
    const [{ steps, isAside }, granted] = [this, Math.min(budget, this.stepsAside)];
    this.isAside = true;
    this.steps = granted;
    this.stepsAside -= granted;
    try {
      return this.inEarnest(work);
    } catch (error) {
      if (!(error instanceof Exhausted || error instanceof Finished)) throw error;
      if (error instanceof Exhausted && isParser)
        this.limit ??= `a part of the parser was not read within ${granted} steps`;
      return undefined;
    } finally {
      this.stepsAside += Math.max(this.steps, 0);
      this.steps = steps;
      this.isAside = isAside;
    }
  }

  /**
   * Loads a module to its end even during a detour, since later imports would get the half-loaded one. The steps are
   * taken off the detour's budget afterwards.
   */
  loading(load: () => void): void {
    const { detour, steps } = this;
    this.detour = undefined;
    try {
      load();
    } finally {
      this.detour = detour;
      if (detour) detour.steps -= steps - this.steps;
    }
  }

  /** Runs a part of the program to its end, or as far as the budget goes. */
  attempt(work: () => void, extraSteps = 0): void {
    this.steps = Math.max(this.steps, extraSteps);
    try {
      work();
    } catch (error) {
      const isTooDeep = error instanceof RangeError && error.message.includes('call stack');
      if (!(error instanceof Exhausted || error instanceof Finished || isTooDeep)) throw error;
      if (this.hasParsed) return;
      this.limit ??= `the script ${isTooDeep ? 'is nested too deeply to be read' : `was followed for only ${this.maxSteps} steps`}`;
    }
  }
}
