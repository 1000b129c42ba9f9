import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import type { Handoff } from '../model.js';
import { HOLE } from '../text.js';
import type { Closure } from './closure.js';
import { type Arguments, isObject, type Thing, type Value } from './values.js';

/** The budget of one program. It counts work, not time, so that a result does not depend on the load. */
const MAX_STEPS = 150_000;
/** How much further a program is followed once it has parsed its arguments, in case it goes on to a fuller parse. */
const STEPS_AFTER_PARSE = { partial: 80_000, final: 20_000 };

/**
 * A detour is a call that shows no sign of leading to a parser, such as `setup_logging()`. It gets a small budget of
 * its own, so that it cannot use up the program's before the parser is reached.
 */
const STEPS_ON_A_DETOUR = 3000;

/** What differs between the languages. */
export interface Dialect {
  /** Whether Python's rules hold: `[]` is false, and `d.key` is not `d['key']`. */
  readonly pythonic: boolean;
  /** The value of a name that the program does not bind. */
  builtin(name: string): Value;
  importModule(specifier: string, importer: string): Value;
  /** Loads what a dotted name such as `other.cli.main` means in another package, if that may lead to a parser. */
  follow(name: string, args?: Arguments): Value;
  /** Its own budgets, in place of the usual ones. */
  readonly maxSteps?: number;
  readonly detourSteps?: number;
  readonly stepsAfterParse?: typeof STEPS_AFTER_PARSE;
  /** Its own test of whether a call is no detour. */
  isPromising?(closure: Closure, args: Arguments): boolean;
  /** The members of its values, built-in ones too. */
  attribute?(object: Value, name: string): Value;
  /** Is shown the constants that one of the program's arguments is compared with. */
  noteWords?(constants: Value[]): void;
}

/** What stands in for the functions of a library, by their dotted names, such as `argparse.ArgumentParser`. */
export type Library = Record<string, (args: Arguments, run: Run) => Value>;

/** Thrown when the program has parsed its arguments, since what it does next adds no option. */
class Finished {}
/** Thrown when the program's budget is spent. */
class Exhausted {}
/** Thrown when a detour's budget is spent. */
class Abandoned {}

/** In a journal, the earlier value of a name that had none. */
const ABSENT = Symbol('absent');
/** Values by name: the variables of a scope, or the entries of a dictionary or object. */
type Slots = Map<string, unknown>;

/** What a branch has done: the values that it has overwritten, as they were before, and the lists that it has changed. */
interface Journal {
  overwritten: Map<Slots, Slots>;
  lists: Set<Value[]>;
}

/** One evaluation of a program, from its first line until it parses its arguments. Nothing in it has an effect. */
export class Run {
  /** Parsers that were handed the arguments. `certain` says that it happened outside any branch that may be skipped. */
  readonly parses: { draft: Draft; certain: boolean; final: boolean }[] = [];
  /** Every top-level parser that was made. If none is seen to parse, the largest is reported. */
  readonly built: Draft[] = [];
  /** Options that the program looks for without a parser, as in `'--debug' in sys.argv`. */
  readonly compared = new Draft('comparisons', WHOLE_WORD_TRAITS);
  readonly stack: Thing[] = [];
  /** The files that name a parser library. No call of a function in one is a detour. */
  readonly parserFiles = new Set<string>();
  handoff: Handoff | undefined;

  /** The file of the call or comparison that is being made. */
  callerPath = '';
  /** How many branches with an unknown condition have been taken. */
  guesses = 0;
  /** Whether a part is being built `aside`. */
  isAside = false;
  /** Set if a budget ran out before the parser was read to its end: a warning for people. */
  limit: string | undefined;

  private readonly maxSteps: number;
  private steps: number;
  /** What is left for all the work that is done `aside`. */
  private stepsAside: number;
  /** How many `perhaps` are under way. */
  private doubts = 0;
  private isApart = false;
  /** The size of the largest parser that has been used, and the steps that were taken away since one was. */
  private fullestParse = 0;
  private withheld = 0;
  /** The steps left for the current detour, and whether it has touched a parser. */
  private detour: { steps: number; touchedParser: boolean } | undefined;
  /** One journal for each `perhaps` that is under way. */
  private journals: Journal[] = [];
  /** Objects that such a branch made or changed. A test of one, such as `if items:`, has no known outcome. */
  private readonly doubted = new WeakSet<object>();

  constructor(
    readonly dialect: Dialect,
    readonly library: Library,
  ) {
    this.maxSteps = dialect.maxSteps ?? MAX_STEPS;
    this.steps = this.maxSteps;
    this.stepsAside = this.maxSteps;
  }

  get stepsLeft(): number {
    return this.steps;
  }

  /** Unlimited outside a detour. */
  get detourStepsLeft(): number {
    return this.detour?.steps ?? Number.POSITIVE_INFINITY;
  }

  /** Whether the program is sure to get here. */
  get isCertain(): boolean {
    return this.doubts === 0;
  }

  /**
   * Reports a call of something that is neither modelled nor read to the library's entry `%unmodelled`, if it has one.
   * That gets the callee's dotted name, then the arguments, and gives the call's value.
   */
  unmodelled(name: string, { positional, named }: Arguments): Value {
    return this.library['%unmodelled']?.({ positional: [name, ...positional], named }, this);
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
  briefly(call: () => Value, steps = this.dialect.detourSteps ?? STEPS_ON_A_DETOUR): Value {
    const outer = this.detour;
    if (outer && outer.steps <= steps) return call();
    const detour = { steps, touchedParser: false };
    this.detour = detour;
    try {
      return call();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      if (detour.touchedParser) for (const draft of this.built) draft.whole = false;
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
    this.detour.steps = Math.max(this.detour.steps, this.dialect.detourSteps ?? STEPS_ON_A_DETOUR);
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

  /** For work that was put off, and comes out the same whichever branch is the first to need it. */
  regardless<T>(work: () => T): T {
    const { journals } = this;
    this.journals = [];
    try {
      return work();
    } finally {
      this.journals = journals;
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
      this.regardless(load);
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
      if (this.parses.length > 0) return;
      this.limit ??= `the script ${isTooDeep ? 'is nested too deeply to be read' : `was followed for only ${this.maxSteps} steps`}`;
    }
  }

  /** Runs a part of the program, and gives the largest parser that it uses. That is not taken for the program's. */
  parsingApart<T>(work: () => T): { result: T; draft?: Draft } {
    const [parses, built, isApart] = [this.parses.splice(0), this.built.length, this.isApart];
    this.isApart = true;
    try {
      const result = work();
      const [draft] = this.parses.map((parse) => parse.draft).sort((a, b) => b.size - a.size);
      // One that was made before is the program's, and is only run here.
      if (draft && this.built.slice(0, built).includes(draft)) {
        parses.push(...this.parses);
        return { result };
      }
      if (draft) this.built.length = built;
      return { result, draft };
    } finally {
      this.parses.splice(0, this.parses.length, ...parses);
      this.isApart = isApart;
    }
  }

  /** `final` is false for a parse that leaves unknown options to a later one. */
  parsed(draft: Draft, final = true): undefined {
    const { size } = draft;
    if (size === 0) return;
    const isFullest = size > this.fullestParse;
    this.fullestParse = Math.max(size, this.fullestParse);
    this.parses.push({ draft, certain: this.isCertain, final });
    const further = (this.dialect.stepsAfterParse ?? STEPS_AFTER_PARSE)[final ? 'final' : 'partial'];
    if (!this.isApart) {
      // A fuller parse shows that the program is still on its way, so the count starts again.
      const available = this.steps + (isFullest ? this.withheld : 0);
      const granted = Math.min(available, further);
      this.withheld += this.steps - granted;
      this.steps = granted;
    }
    if (final) throw new Finished();
  }

  /**
   * Runs a branch whose condition is unknown. Each variable that it set then holds `either` its old value or its new
   * one: after `x = 1; if unknown: x = 2`, `x` is unknown.
   */
  perhaps<T>(branch: () => T): T | 'finished' {
    const journal: Journal = { overwritten: new Map(), lists: new Set() };
    this.doubts++;
    this.guesses++;
    this.journals.push(journal);
    try {
      return branch();
    } catch (error) {
      if (error instanceof Finished) return 'finished';
      throw error;
    } finally {
      this.journals.pop();
      this.doubts--;
      for (const list of journal.lists) this.doubted.add(list);
      for (const [slots, overwritten] of journal.overwritten) {
        for (const [key, before] of overwritten) {
          this.remember(slots, key, before);
          if (before === ABSENT) this.doubted.add(slots);
          else slots.set(key, this.either(before as Value, slots.get(key) as Value));
        }
      }
    }
  }

  write(slots: Slots, key: string, value: unknown): void {
    if (this.journals.length > 0) this.remember(slots, key, slots.has(key) ? slots.get(key) : ABSENT);
    slots.set(key, value);
  }

  /** To be called before a list is changed in place: a branch's change is not undone, but makes it doubted. */
  changing(list: Value[]): void {
    this.journals.at(-1)?.lists.add(list);
  }

  isDoubted(value: Value): boolean {
    return isObject(value) && this.doubted.has(value);
  }

  /** Stands for one of two values. Of an object and anything else it is the object, which may lead to the parser. */
  either(first: Value, second: Value): Value {
    if (first === second) return first;
    const object = [second, first].find(isObject);
    if (object) this.doubted.add(object);
    return object ?? (typeof first === 'string' && typeof second === 'string' ? HOLE : undefined);
  }

  private remember(slots: Slots, key: string, before: unknown): void {
    const journal = this.journals.at(-1)?.overwritten;
    if (!journal) return;
    const overwritten = journal.get(slots) ?? new Map();
    journal.set(slots, overwritten);
    if (!overwritten.has(key)) overwritten.set(key, before);
  }
}
