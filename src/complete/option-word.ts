import { takesArgument } from './option-forms.js';
import type { OptionTable, Spelling } from './option-table.js';

/** A word that starts with a dash, as the program would read it. */
export interface OptionWord {
  /** Each option in it: one, or those of a cluster. */
  spellings: Spelling[];
  last: Spelling;
  /** Where the argument of the last one starts, if the word holds one. */
  valueAt?: number;
}

export function readOptionWord(table: OptionTable, word: string): OptionWord | undefined {
  const joined = table.offered.find(({ name, option }) => option.joiner && word.startsWith(name));
  if (joined) return { spellings: [joined], last: joined, valueAt: joined.name.length };
  const equals = word.indexOf('=', 2);
  const name = equals < 0 ? word : word.slice(0, equals);
  const whole = (last: Spelling | undefined): OptionWord | undefined =>
    last && { spellings: [last], last, valueAt: equals < 0 ? undefined : equals + 1 };
  return whole(table.byName.get(name)) ?? readLetters(table, word) ?? whole(abbreviated(table, name));
}

function abbreviated({ offered }: OptionTable, start: string): Spelling | undefined {
  const [first, ...others] = start.startsWith('--') ? offered.filter(({ name }) => name.startsWith(start)) : [];
  const isUnique = others.every(({ option }) => option === first?.option);
  return isUnique && first?.option.traits?.abbreviations !== false ? first : undefined;
}

/** Reads `-xv`, `-xf` and `-xfFILE`, as far as each letter's parser takes those forms. */
function readLetters(table: OptionTable, word: string): OptionWord | undefined {
  const spellings: Spelling[] = [];
  for (let index = 1; index < word.length; index++) {
    const last = table.byName.get(`-${word[index]}`);
    if (!last || (index > 1 && !spellings.concat(last).every(({ clusters }) => clusters))) return undefined;
    spellings.push(last);
    if (index === word.length - 1) return { spellings, last };
    if (takesArgument(last.option)) {
      return (last.option.traits?.attachedValue ?? last.clusters) ? { spellings, last, valueAt: index + 1 } : undefined;
    }
  }
  return undefined;
}
