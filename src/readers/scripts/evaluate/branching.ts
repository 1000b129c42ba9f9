import { HOLE } from '../text.js';
import { Finished, Pacing } from './budget.js';
import { isObject, isVague, type Value } from './values.js';

/** In a journal, the earlier value of a name that had none. */
const ABSENT = Symbol('absent');
/** Values by name: the variables of a scope, or the entries of a dictionary or object. */
type Slots = Map<string, unknown>;

/** The variables of a scope. A branch need not keep track of those that it has made itself. */
export class Variables extends Map<string, Value> {
  /** `born` is the number of guesses that had been made before. */
  constructor(readonly born: number) {
    super();
  }
}

/** What a branch has done: the values that it has overwritten, as they were before, and the lists that it has changed. */
interface Journal {
  overwritten: Map<Slots, Slots>;
  lists: Set<Value[]>;
  /** Which of the run's guesses it is. */
  guess: number;
}

/** Takes branches whose condition is unknown, and keeps track of what they have left uncertain. */
export abstract class Branching extends Pacing {
  /** How many branches with an unknown condition have been taken. */
  guesses = 0;
  /** How many `perhaps` are under way. */
  private doubts = 0;
  /** One journal for each `perhaps` that is under way. */
  private journals: Journal[] = [];
  /** Objects that such a branch made or changed. A test of one, such as `if items:`, has no known outcome. */
  private readonly doubted = new WeakSet<object>();

  /** Whether the program is sure to get here. */
  get isCertain(): boolean {
    return this.doubts === 0;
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

  override loading(load: () => void): void {
    super.loading(() => this.regardless(load));
  }

  /**
   * Runs a branch whose condition is unknown. Each variable that it set then holds `either` its old value or its new
   * one: after `x = 1; if unknown: x = 2`, `x` is unknown.
   */
  perhaps<T>(branch: () => T): T | 'finished' {
    const journal: Journal = { overwritten: new Map(), lists: new Set(), guess: ++this.guesses };
    this.doubts++;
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
    const object = (isVague(second) ? [first, second] : [second, first]).find(isObject);
    if (object) this.doubted.add(object);
    return object ?? (typeof first === 'string' && typeof second === 'string' ? HOLE : undefined);
  }

  private remember(slots: Slots, key: string, before: unknown): void {
    const journal = this.journals.at(-1);
    if (!journal || (slots instanceof Variables && slots.born >= journal.guess)) return;
    const overwritten = journal.overwritten.get(slots) ?? new Map();
    journal.overwritten.set(slots, overwritten);
    if (!overwritten.has(key)) overwritten.set(key, before);
  }
}
