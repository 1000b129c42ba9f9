import type { Run } from '../evaluate/run.js';
import type { Value } from '../evaluate/values.js';
import { MAX_EARLY_OPTIONS } from './parsers/conventions.js';
import { dropRepeatedBranches } from './runtime/branches.js';

/** The packages that colour text look for these in any program's arguments, and bundlers copy them in. */
const COLOUR_SWITCH = /^--(?:no-)?colors?=?$/;

/** Tells the words that the program itself looks for in its arguments from those that only its dependencies do. */
export class Comparisons {
  private readonly own = new Set<Value>();

  note(constants: Value[], isOwn: boolean): void {
    for (const word of isOwn ? constants : []) {
      if (typeof word === 'string' && !COLOUR_SWITCH.test(word)) this.own.add(word.replace(/=$/, ''));
    }
  }

  /** A comparison may as well be for an obsolete spelling, so the documentation has the last word. */
  settle({ compared, comparedInBranches, parses }: Run): void {
    // Beside a table that describes the options, one that is only compared has been left out on purpose.
    const isDescribed = parses.some(
      ({ draft }) => draft.options.filter((each) => each.description).length > MAX_EARLY_OPTIONS,
    );
    for (const option of isDescribed ? compared.options : []) option.needsDocumenting = 'mention';
    dropRepeatedBranches(compared);
    for (const option of [compared, ...comparedInBranches].flatMap(({ options }) => options)) {
      option.names = option.names.filter((name) => this.own.has(name));
      option.needsDocumenting ??= 'option';
    }
  }
}
