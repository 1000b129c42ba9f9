import { Budget, SIDE_LOOK } from '../../../gaps/budget.js';
import { byEffort, isThorough } from '../../../gaps/effort.js';
import type { Gap } from '../../../gaps/gap.js';
import { noteGap } from '../../../gaps/notice.js';
import { Probe } from './by-hand/probe.js';
import type { StartUp } from './start-up.js';
import type { Effort } from './trace/guide.js';
import type { Word } from './trace/word.js';
import { OPEN_LENGTH } from './words.js';

/** A function that gives or checks fixed words takes few steps. One that takes more looks at something else. */
const STEPS = { quick: 4000, thorough: 300_000, all: 15_000_000 };
/** A check that takes this takes any word, so that it shows nothing by taking another. */
const NONSENSE = 'zqxj';
const WORD = /[A-Za-z][\w+-]*(?:\.\w+)*/g;
/** A number that a check compares with is one of many that it takes. */
const COMPARED_WORD = /^(?=.*[a-z])[\w+.:-]+$/i;
/** Of one description. */
const MAX_WORDS = 100;

const LEFT_FOR_LATER: Gap = {
  cause: 'cut-short',
  text: 'a quick reading does not follow the code that lists or checks values',
  lacks: 'details',
};

/** Traces a function with one string, and gives its results: an error, or nil. */
export type Check = (word: readonly Word[], effort: Effort) => Word[];

/** Asks the program's own functions which values they offer or accept. */
export class Values {
  private readonly budget = new Budget(STEPS.all, { doing: 'reading the values of its options', lacks: 'details' });
  /** With no guess allowed, a result follows from the file's constants alone. */
  private readonly effort: Effort = { steps: byEffort(STEPS.quick, STEPS.thorough), guesses: 0, isHandedDown: true };
  private readonly known = new Map<string, string[] | undefined>();

  constructor(private readonly startUp: StartUp) {}

  /** The results of a function value. Those that depend on something outside the program are not known. */
  resultsOf(closure: Word, args: readonly Word[]): Word[] {
    const { tracer } = this.startUp;
    return tracer.aside(this.budget, () => {
      const before = tracer.code.steps;
      const results = tracer.callValue(closure, args, this.effort);
      if (!isThorough() && tracer.code.steps - before > STEPS.quick) noteGap(LEFT_FOR_LATER);
      return results;
    });
  }

  /**
   * The words that a check accepts, among those that it compares a value with and those of the description. Undefined
   * if it accepts anything. `identity` is equal for checks that are known to be the same.
   */
  acceptedBy(check: Check, identity: string, description: string): string[] | undefined {
    if (!isThorough()) return void noteGap(LEFT_FOR_LATER);
    const { tracer } = this.startUp;
    const key = `${identity} ${description}`;
    if (!this.known.has(key))
      this.known.set(
        key,
        tracer.aside(this.budget, () => tracer.memory.tentatively(() => this.search(check, description))),
      );
    return this.known.get(key);
  }

  private search(check: Check, description: string): string[] | undefined {
    const { tracer, words } = this.startUp;
    const accepts = (word: string): boolean => check(tracer.memory.newString(word), this.effort)[0] === 0;
    if (accepts(NONSENSE)) return undefined;
    const probe = new Probe(this.startUp);
    const looking = new Budget(STEPS.thorough, SIDE_LOOK);
    tracer.within(looking, () => probe.watch(() => check([words.open, OPEN_LENGTH], this.effort)));
    const described = [...new Set(description.match(WORD))].slice(0, MAX_WORDS).filter(accepts);
    const compared = [...probe.constants.keys()].filter((word) => COMPARED_WORD.test(word) && accepts(word));
    // A check that ignores case takes one value in several spellings.
    const spellings = new Map([...compared, ...described].map((word) => [word.toLowerCase(), word]));
    return spellings.size > 1 ? [...spellings.values()] : undefined;
  }
}
