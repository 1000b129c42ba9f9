import { Draft } from '../draft.js';
import type { Handoff } from '../model.js';
import { HOLE } from '../text.js';
import { type Arguments, isObject, type Thing, type Value } from './values.js';

const MAX_STEPS = 150_000;
/** How much further a program is followed once it has parsed its arguments, in case it goes on to a fuller parse. */
const STEPS_AFTER_PARSE = { partial: 80_000, final: 20_000 };

/** How long a call that shows no sign of leading to a parser is followed. */
const STEPS_ON_A_DETOUR = 3000;

/** What differs between the languages. */
export interface Dialect {
  /** Python's: empty containers are false, and a dictionary's keys are not its attributes. */
  readonly pythonic: boolean;
  /** The value of a name that the program does not bind. */
  builtin(name: string): Value;
  importModule(specifier: string, importer: string): Value;
  /** The program's own definition of something in another package, if that is worth reading. */
  follow(name: string, args?: Arguments): Value;
}

export type Library = Record<string, (args: Arguments, run: Run) => Value>;

/** Thrown to leave the program: it has parsed its arguments, or the budget is spent. */
class Finished {}
class Exhausted {}
/** Thrown to leave a detour. */
class Abandoned {}

const ABSENT = Symbol('absent');
type Slots = Map<string, unknown>;

/** One evaluation of a program, from its first line until it parses its arguments. Nothing in it has an effect. */
export class Run {
  /** Parsers that were handed the arguments, with whether that happens on every path. */
  readonly parses: { draft: Draft; certain: boolean; final: boolean }[] = [];
  /** Top-level parsers that were made, for a program that is not seen to use one. */
  readonly built: Draft[] = [];
  /** Options that the program looks for by itself. */
  readonly compared = new Draft('comparisons');
  readonly stack: Thing[] = [];
  /** The files that name a parser library. No call of a function in one is a detour. */
  readonly parserFiles = new Set<string>();
  handoff: Handoff | undefined;

  private steps = MAX_STEPS;
  /** The steps left for the current detour, and whether it has touched a parser. */
  private detour: { steps: number; touchedParser: boolean } | undefined;
  /** For each branch that may or may not be taken, the values that it has overwritten. */
  private readonly journals: Map<Slots, Slots>[] = [];
  /** Objects whose presence or content depends on such a branch. */
  private readonly doubted = new WeakSet<object>();

  constructor(
    readonly dialect: Dialect,
    readonly library: Library,
  ) {}

  spend(steps: number): void {
    this.steps -= steps;
    if (this.steps < 0) throw new Exhausted();
    if (!this.detour) return;
    this.detour.steps -= steps;
    if (this.detour.steps < 0) throw new Abandoned();
  }

  /** Follows a call that is probably about something else for a short way only. Its value is then unknown. */
  briefly(call: () => Value): Value {
    if (this.detour) return call();
    const detour = { steps: STEPS_ON_A_DETOUR, touchedParser: false };
    this.detour = detour;
    try {
      return call();
    } catch (error) {
      if (!(error instanceof Abandoned)) throw error;
      if (detour.touchedParser) for (const draft of this.built) draft.whole = false;
      return undefined;
    } finally {
      this.detour = undefined;
    }
  }

  noteParserUse(): void {
    if (this.detour) Object.assign(this.detour, { steps: STEPS_ON_A_DETOUR, touchedParser: true });
  }

  /** A module is loaded whole, as others will use it. A detour pays for it afterwards. */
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
      if (!(error instanceof Exhausted || error instanceof Finished)) throw error;
    }
  }

  /** `final` is false for a parse that leaves unknown options to a later one. */
  parsed(draft: Draft, final = true): undefined {
    if (draft.size === 0) return;
    this.parses.push({ draft, certain: this.journals.length === 0, final });
    this.steps = Math.min(this.steps, final ? STEPS_AFTER_PARSE.final : STEPS_AFTER_PARSE.partial);
    if (final) throw new Finished();
  }

  /** Runs a branch that may not be taken. Afterwards, what it wrote holds what both outcomes agree on. */
  perhaps<T>(branch: () => T): T | 'finished' {
    const journal = new Map<Slots, Slots>();
    this.journals.push(journal);
    try {
      return branch();
    } catch (error) {
      if (error instanceof Finished) return 'finished';
      throw error;
    } finally {
      this.journals.pop();
      for (const [slots, overwritten] of journal) {
        for (const [key, before] of overwritten) {
          this.remember(slots, key, before);
          if (before === ABSENT) this.doubted.add(slots);
          else slots.set(key, this.either(before as Value, slots.get(key) as Value));
        }
      }
    }
  }

  write(slots: Slots, key: string, value: unknown): void {
    this.remember(slots, key, slots.has(key) ? slots.get(key) : ABSENT);
    slots.set(key, value);
  }

  /** To be called before a list is changed in place. */
  changing(list: Value[]): void {
    if (this.journals.length > 0) this.doubted.add(list);
  }

  isDoubted(value: Value): boolean {
    return isObject(value) && this.doubted.has(value);
  }

  /** A value that is one of two. An object is kept, as it may be the parser or lead to it. */
  either(first: Value, second: Value): Value {
    if (first === second) return first;
    const object = [second, first].find(isObject);
    if (object) this.doubted.add(object);
    return object ?? (typeof first === 'string' && typeof second === 'string' ? HOLE : undefined);
  }

  private remember(slots: Slots, key: string, before: unknown): void {
    const journal = this.journals.at(-1);
    if (!journal) return;
    const overwritten = journal.get(slots) ?? new Map();
    journal.set(slots, overwritten);
    if (!overwritten.has(key)) overwritten.set(key, before);
  }
}
