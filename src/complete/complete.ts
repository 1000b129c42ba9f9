import type { CommandSpec, OptionSpec } from '../spec/model.js';
import { cleanLine } from '../spec/text.js';
import { type ShellKind, shellKindOf } from './argument-kind.js';
import { acceptsEquals, joinsWithEquals, takesArgument } from './option-forms.js';
import { type OptionTable, offeredSubcommands, offeredValues, type Spelling } from './option-table.js';
import { type OptionWord, readOptionWord } from './option-word.js';
import {
  isSubcommandPlace,
  nextOperands,
  ownerOfSubcommands,
  type Position,
  positionAfter,
  waitingFor,
} from './position.js';

export interface Candidate {
  /** What follows the stem. */
  text: string;
  description: string;
  /** No space belongs after it. */
  unfinished?: boolean;
}

export interface Completion {
  /**
   * The first three come with candidates, and a ShellKind is the shell's to list. `operand` leaves the word to the
   * shell's usual completion of files.
   */
  kind: 'option' | 'value' | 'command' | ShellKind | 'operand';
  /** The start of the word that is settled, such as `--color=`. */
  stem: string;
  candidates: Candidate[];
  /** The word may as well name a file, so the shell's files belong beside the candidates. */
  withFiles?: true;
}

const OPERAND: Completion = { kind: 'operand', stem: '', candidates: [] };

/** What TAB offers for `word`, where `args` stand between the command's name and it. */
export function complete(spec: CommandSpec, args: readonly string[], word: string): Completion {
  const position = positionAfter(spec, args);
  if (!position) return OPERAND;
  const waiting = waitingFor(position, word);
  if (waiting) return completeValue(waiting.option, '', word);
  return word.startsWith('-') ? completeOption(position.table, word) : completeSubcommand(position, word);
}

function offer(kind: Completion['kind'], candidates: Candidate[], stem = ''): Completion {
  return candidates.length > 0 ? { kind, stem, candidates } : OPERAND;
}

function besideFiles(completion: Completion): Completion {
  return completion.candidates.length > 0 ? { ...completion, withFiles: true } : completion;
}

function completeSubcommand(position: Position, word: string): Completion {
  const owner = ownerOfSubcommands(position);
  const subcommands = owner ? offeredSubcommands(owner.command).filter(({ name }) => name.startsWith(word)) : [];
  const completion = offer(
    'command',
    subcommands.map(({ name, description = '' }) => ({ text: name, description: cleanLine(description) })),
  );
  const operands = nextOperands(position);
  return operands.length > 0 && operands.every(isSubcommandPlace) ? completion : besideFiles(completion);
}

function completeValue(option: OptionSpec, stem: string, start: string): Completion {
  const values = offeredValues(option).filter((value) => value.startsWith(start));
  const kind = shellKindOf(option);
  // A shell finds the files after `--name=` by itself, but takes `-oname` for the start of one.
  const fallback = kind ?? (stem !== '' && !stem.endsWith('=') ? 'file' : undefined);
  if (values.length === 0 && fallback) return { kind: fallback, stem, candidates: [] };
  const completion = offer(
    'value',
    values.map((text) => ({ text, description: '' })),
    stem,
  );
  return kind === 'file' || kind === 'directory' ? besideFiles(completion) : completion;
}

function completeOption(table: OptionTable, word: string): Completion {
  const startsLikeWord = ({ name }: Spelling): boolean => name.startsWith(word);
  const listed = table.offered.filter(startsLikeWord);
  const matches = word === '-' ? listed : [...listed, ...table.variants.filter(startsLikeWord)];
  if (matches.length > 0) return offer('option', matches.map(candidateFor));
  const read = readOptionWord(table, word);
  if (read?.valueAt === undefined)
    return read && read.spellings.length > 1 ? continueCluster(table, word, read) : OPERAND;
  const stem = word.slice(0, read.valueAt);
  const { option } = read.last;
  return stem.endsWith('=') && !acceptsEquals(option) ? OPERAND : completeValue(option, stem, word.slice(stem.length));
}

export function candidateFor(spelling: Spelling): Candidate {
  const { name, description, option } = spelling;
  // After a space, the argument could no longer be given.
  if (option.argument === 'optional' && !option.separate) return { text: name, description, unfinished: true };
  if (option.argument !== 'required' || !joinsWithEquals(spelling)) return { text: name, description };
  return { text: `${name}=`, description, unfinished: true };
}

function continueCluster(table: OptionTable, word: string, { spellings, last }: OptionWord): Completion {
  const used = new Set(spellings.map(({ option }) => option));
  const unused = table.offered.filter(({ clusters, option }) => clusters && !used.has(option));
  if (takesArgument(last.option) || unused.length === 0) {
    return offer('option', [{ text: word, description: last.description }]);
  }
  return offer(
    'option',
    unused.map(({ name, description }) => ({ text: word + name.slice(1), description })),
  );
}
