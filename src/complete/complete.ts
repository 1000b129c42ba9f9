import type { Environment } from '../host/lookups.js';
import type { Problem } from '../host/remembered.js';
import type { Search } from '../names/search.js';
import type { CommandSpec } from '../spec/model.js';
import { type Candidate, type Completion, OPERAND, offer } from './completion.js';
import { matchingAmong } from './doubt.js';
import { type Matching, matches } from './matching.js';
import { type AddNames, type NameRequest, namesAt } from './names.js';
import { completeOperand } from './operands.js';
import { acceptsEquals, joinsWithEquals, takesArgument } from './option-forms.js';
import { isLetterOption, type Spelling } from './option-table.js';
import { type OptionWord, readOptionWord } from './option-word.js';
import { isDashed, namesArgumentFile, type Position, positionAfter, waitingFor } from './position.js';
import { stillAllowed } from './repetition.js';
import { argumentChoices, completeValue } from './values.js';

/** What TAB offers for `word`, where `args` stand between the command's name and it. Live names need `request`. */
export function complete(
  spec: CommandSpec,
  args: readonly string[],
  word: string,
  matching: Matching = 'prefix',
  request?: NameRequest,
): Completion {
  if (namesArgumentFile(spec, word)) return { kind: 'file', stem: word.charAt(0), candidates: [] };
  const position = positionAfter(spec, args);
  const waiting = waitingFor(position, word);
  const addNames = namesAt(position, request);
  if (waiting) return completeValue(addNames(argumentChoices(waiting.option, waiting.taken)), '', word, matching);
  if (!isDashed(position, word)) return completeOperand(position, word, matching, addNames);
  return position.optionsEnded ? OPERAND : completeOption(position, word, matching, addNames);
}

function completeOption(position: Position, word: string, matching: Matching, addNames: AddNames): Completion {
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
    return completeValue(addNames(argumentChoices(option)), stem, word.slice(stem.length), matching);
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

/** The files that TAB reads for live names on this line, and what is wrong with those that give none. */
export function nameFilesFor(
  spec: CommandSpec,
  args: readonly string[],
  word: string,
  environment: Environment,
): { files: string[]; problems: Problem[] } {
  const searches: Search[] = [];
  complete(spec, args, word, 'prefix', { environment, searches });
  return {
    files: [...new Set(searches.flatMap(({ files }) => [...files]))],
    problems: searches.flatMap(({ problems }) => problems),
  };
}
