import type { CommandSpec } from '../spec/model.js';
import { type Candidate, type Completion, OPERAND, offer } from './completion.js';
import { matchingAmong } from './doubt.js';
import { type Matching, matches } from './matching.js';
import { completeOperand } from './operands.js';
import { acceptsEquals, joinsWithEquals, takesArgument } from './option-forms.js';
import { isLetterOption, type Spelling } from './option-table.js';
import { type OptionWord, readOptionWord } from './option-word.js';
import { isDashed, type Position, positionAfter, waitingFor } from './position.js';
import { stillAllowed } from './repetition.js';
import { argumentChoices, completeValue } from './values.js';

/** What TAB offers for `word`, where `args` stand between the command's name and it. */
export function complete(
  spec: CommandSpec,
  args: readonly string[],
  word: string,
  matching: Matching = 'prefix',
): Completion {
  const position = positionAfter(spec, args);
  const waiting = waitingFor(position, word);
  if (waiting) return completeValue(argumentChoices(waiting.option), '', word, matching);
  if (!isDashed(position, word)) return completeOperand(position, word, matching);
  return position.optionsEnded ? OPERAND : completeOption(position, word, matching);
}

function completeOption(position: Position, word: string, matching: Matching): Completion {
  const { table, given } = position;
  const startsLikeWord = ({ name, option }: Spelling): boolean =>
    name.startsWith(word) && !(option.joiner && name === word);
  const isAllowed = stillAllowed(given, table.options);
  const variants = word === '-' ? [] : table.variants.filter(startsLikeWord);
  const spellings = [...table.offered, ...variants].filter(({ option }) => isAllowed(option));
  const read = spellings.some(startsLikeWord) ? undefined : readOptionWord(table, word);
  if (read?.valueAt !== undefined) {
    const stem = word.slice(0, read.valueAt);
    const { option } = read.last;
    if (stem.endsWith('=') && !acceptsEquals(option)) return OPERAND;
    return completeValue(argumentChoices(option), stem, word.slice(stem.length), matching);
  }
  if (read && read.spellings.length > 1) return continueCluster(position, word, read);
  // A letter in the other case is another option.
  const byName = isLetterOption(word) ? 'prefix' : matchingAmong(position.command, 'options', matching);
  const found = matches(spellings, ({ name }) => name, word, byName);
  return offer('option', found.map(candidateFor));
}

export function candidateFor(spelling: Spelling): Candidate {
  const { name, description, option } = spelling;
  // After a space, the argument could no longer be given.
  if (option.joiner || (option.argument === 'optional' && !option.separate))
    return { text: name, description, unfinished: true };
  if (option.argument !== 'required' || !joinsWithEquals(spelling)) return { text: name, description };
  return { text: `${name}=`, description, unfinished: true };
}

function continueCluster({ table, given }: Position, word: string, { spellings, last }: OptionWord): Completion {
  const used = new Set(spellings.map(({ option }) => option));
  const isAllowed = stillAllowed(new Set([...given, ...used]), table.options);
  const unused = table.offered.filter(({ clusters, option }) => clusters && !used.has(option) && isAllowed(option));
  if (takesArgument(last.option) || unused.length === 0) {
    return offer('option', [{ text: word, description: last.description }]);
  }
  return offer(
    'option',
    unused.map(({ name, description }) => ({ text: word + name.slice(1), description })),
  );
}
