import type { CommandSpec, OptionSpec } from '../spec/model.js';
import { cleanLine } from '../spec/text.js';
import { type ShellKind, shellKindOf } from './argument-kind.js';
import {
  isLetterOption,
  joinsWithEquals,
  type OptionTable,
  offeredSubcommands,
  offeredValues,
  optionTable,
  type Spelling,
} from './option-table.js';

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

/** What the words before the cursor have settled. */
interface Context {
  command: CommandSpec;
  /** The innermost subcommand's first. */
  tables: OptionTable[];
  /** The option whose argument the next word is. */
  waiting?: OptionSpec;
  sawOperand: boolean;
}

/** A word that starts with a dash, as the program would read it. */
interface OptionWord {
  /** The last one, in a cluster. */
  option: OptionSpec;
  /** Where its argument starts, if the word holds one. */
  valueAt?: number;
}

const OPERAND: Completion = { kind: 'operand', stem: '', candidates: [] };

/** What TAB offers for `word`, where `args` stand between the command's name and it. */
export function complete(spec: CommandSpec, args: readonly string[], word: string): Completion {
  const context = readArguments(spec, args);
  if (!context) return OPERAND;
  if (context.waiting) return completeValue(context.waiting, '', word);
  if (word.startsWith('-')) return completeOption(context.tables, word);
  if (context.sawOperand) return OPERAND;
  const subcommands = offeredSubcommands(context.command).filter(({ name }) => name.startsWith(word));
  const completion = offer(
    'command',
    subcommands.map(({ name, description = '' }) => ({ text: name, description: cleanLine(description) })),
  );
  return context.command.operands?.[0]?.valueKind === 'subcommand' ? completion : besideFiles(completion);
}

function besideFiles(completion: Completion): Completion {
  return completion.candidates.length > 0 ? { ...completion, withFiles: true } : completion;
}

function offer(kind: Completion['kind'], candidates: Candidate[], stem = ''): Completion {
  return candidates.length > 0 ? { kind, stem, candidates } : OPERAND;
}

/** Undefined once `--` has ended the options. */
function readArguments(spec: CommandSpec, args: readonly string[]): Context | undefined {
  let context: Context = { command: spec, tables: [optionTable(spec)], sawOperand: false };
  let mayBeArgument = false;
  for (const arg of args) {
    if (context.waiting) context.waiting = undefined;
    else if (arg === '--') return undefined;
    else if (arg.startsWith('-') && arg !== '-') {
      const { option, valueAt } = readOptionWord(context.tables, arg) ?? {};
      if (valueAt === undefined && option?.argument === 'required') context.waiting = option;
      mayBeArgument = option?.argument === undefined && !arg.includes('=');
    } else {
      const subcommand = context.sawOperand ? undefined : context.command.subcommands.find(({ name }) => name === arg);
      if (subcommand) {
        context = { command: subcommand, tables: [optionTable(subcommand), ...context.tables], sawOperand: false };
      } else if (!mayBeArgument) context.sawOperand = true;
      mayBeArgument = false;
    }
  }
  return context;
}

function readOptionWord(tables: readonly OptionTable[], word: string): OptionWord | undefined {
  const equals = word.indexOf('=', 2);
  const name = equals < 0 ? word : word.slice(0, equals);
  const valueAt = equals < 0 ? undefined : equals + 1;
  for (const table of tables) {
    const named = table.byName.get(name)?.option;
    const read = named ? { option: named, valueAt } : readLetters(table, word);
    if (read) return read;
  }
  const option = name.startsWith('--') ? abbreviated(tables, name) : undefined;
  return option && { option, valueAt };
}

function abbreviated(tables: readonly OptionTable[], start: string): OptionSpec | undefined {
  const matches = tables.flatMap(({ offered }) => offered.filter(({ name }) => name.startsWith(start)));
  return matches.every(({ option }) => option === matches[0]?.option) ? matches[0]?.option : undefined;
}

/** Reads `-xv`, `-xf` and `-xfFILE`. */
function readLetters(table: OptionTable, word: string): OptionWord | undefined {
  if (!table.clusters) return undefined;
  for (let index = 1; index < word.length; index++) {
    const option = table.byName.get(`-${word[index]}`)?.option;
    if (!option) return undefined;
    if (index === word.length - 1) return { option };
    if (takesArgument(option)) return { option, valueAt: index + 1 };
  }
  return undefined;
}

function takesArgument({ argument }: OptionSpec): boolean {
  return argument === 'required' || argument === 'optional';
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

function completeOption(tables: readonly OptionTable[], word: string): Completion {
  // A subcommand whose own options are not known most often shares its parent's.
  const table = tables.find(({ offered }) => offered.length > 0);
  if (!table) return OPERAND;
  const startsLikeWord = ({ name }: Spelling): boolean => name.startsWith(word);
  const listed = table.offered.filter(startsLikeWord);
  const matches = word === '-' ? listed : [...listed, ...table.variants.filter(startsLikeWord)];
  if (matches.length > 0) return offer('option', matches.map(candidateFor));
  const read = readOptionWord(tables, word);
  if (read?.valueAt !== undefined) {
    return completeValue(read.option, word.slice(0, read.valueAt), word.slice(read.valueAt));
  }
  return word.length > 2 && readLetters(table, word) ? continueCluster(table, word) : OPERAND;
}

export function candidateFor(spelling: Spelling): Candidate {
  const { name, description, option } = spelling;
  // After a space, the argument could no longer be given.
  if (option.argument === 'optional' && !option.separate) return { text: name, description, unfinished: true };
  if (option.argument !== 'required' || !joinsWithEquals(spelling)) return { text: name, description };
  return { text: `${name}=`, description, unfinished: true };
}

function continueCluster(table: OptionTable, word: string): Completion {
  const last = table.byName.get(`-${word.at(-1)}`) as Spelling;
  const isUsed = (option: OptionSpec): boolean =>
    option.names.some((name) => isLetterOption(name) && word.includes(name.slice(1)));
  const unused = table.offered.filter(({ name, option }) => isLetterOption(name) && !isUsed(option));
  if (takesArgument(last.option) || unused.length === 0) {
    return offer('option', [{ text: word, description: last.description }]);
  }
  return offer(
    'option',
    unused.map(({ name, description }) => ({ text: word + name.slice(1), description })),
  );
}
