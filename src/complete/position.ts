import { subcommandNamed } from '../spec/known.js';
import type { Locator } from '../spec/live-sources.js';
import type { CommandSpec, OptionSpec, ValueCount } from '../spec/model.js';
import { isCommandWord } from '../spec/text.js';
import {
  endsOptions,
  isSubcommandPlace,
  mayBeUnknownSubcommand,
  ONE_WORD,
  takesNegativeOperands,
  takesSubcommand,
} from './operand-places.js';
import { wordsAfter } from './option-forms.js';
import { type OptionTable, optionTable } from './option-table.js';
import { readOptionWord } from './option-word.js';

/** What the words before the cursor have settled. */
export interface Position {
  /** The innermost subcommand, or the program. */
  command: CommandSpec;
  /** Where the line stood when that subcommand was named. */
  parent?: Position;
  /** The options that work here. */
  table: OptionTable;
  /** How many operands the command has been given. */
  operandCount: number;
  /** The option whose values the next words are, how many it has been given, and how many more it takes. */
  waiting?: { option: OptionSpec; taken: number } & ValueCount;
  /** The options and `KEY=` operands on the line, those of the parents too. */
  given: Set<OptionSpec>;
  /** The values of those options that move a live source. */
  located: Map<Locator, string[]>;
  /** Why no more options are read: `--` has been given, or an operand that ends them. */
  optionsEnded?: 'dashes' | 'operand';
  /** The last word is an option that may or may not take the next. */
  mayBeArgument?: boolean;
  /** After `help`, the command whose subcommand the next word names. */
  helpTopic?: CommandSpec;
}

export const HELP = 'help';
const UNKNOWN_COMMAND: CommandSpec = { options: [], subcommands: [] };
const NEGATIVE_NUMBER = /^-\d*\.?\d+$/;

export function positionAfter(spec: CommandSpec, args: readonly string[]): Position {
  let position = startOf(spec);
  for (const arg of args) {
    const waiting = waitingFor(position, arg);
    position.waiting = waiting && afterOneValue(waiting);
    if (waiting) locate(position, waiting.option, arg);
    if (waiting || namesArgumentFile(spec, arg)) continue;
    if (position.optionsEnded || arg === '-' || !isDashed(position, arg)) position = afterOperand(position, arg);
    else if (arg === '--') position = { ...position, optionsEnded: 'dashes', mayBeArgument: false };
    else takeOption(position, arg);
  }
  return position;
}

function startOf(command: CommandSpec): Position {
  return { command, table: optionTable(command), operandCount: 0, given: new Set(), located: new Map() };
}

/** No option is offered under a subcommand that is not known, but `aws s3 ls --profile` still gets its names. */
function unknownBelow({ table, located }: Position): Position {
  const options = table.options
    .filter(({ live, locates, traits }) => (live || locates) && traits?.afterSubcommand !== false)
    .map((option) => ({ ...option, hidden: true }));
  return { ...startOf({ options, subcommands: [] }), located };
}

/** Whether the word is `@FILE`, to a program that reads more arguments from there. */
export function namesArgumentFile({ argumentFilePrefixes = '' }: CommandSpec, word: string): boolean {
  return /^[^-\w]/.test(word) && argumentFilePrefixes.includes(word.charAt(0));
}

function locate({ located }: Position, { locates }: OptionSpec, value: string): void {
  if (locates) located.set(locates, [...(located.get(locates) ?? []), value]);
}

function takeOption(position: Position, word: string): void {
  const { spellings = [], last, valueAt } = readOptionWord(position.table, word) ?? {};
  for (const { option } of spellings) position.given.add(option);
  const count = last && valueAt === undefined ? wordsAfter(last) : undefined;
  if (last && count && count.max !== 0) position.waiting = { option: last.option, taken: 0, ...count };
  else if (last) locate(position, last.option, word.slice(valueAt ?? word.length));
  position.mayBeArgument = last?.option.argument === undefined && !word.includes('=');
}

function afterOperand(position: Position, word: string): Position {
  const { command, helpTopic, operandCount, mayBeArgument, given, optionsEnded } = position;
  if (helpTopic) return { ...position, helpTopic: subcommandNamed(helpTopic, word) ?? UNKNOWN_COMMAND };
  const assignment = assignmentIn(command, word);
  if (assignment) given.add(assignment);
  const entered = enter(position, word);
  if (entered) return entered;
  if (assignment || mayBeArgument) return { ...position, mayBeArgument: false };
  if (!optionsEnded && isCommandWord(word) && mayBeUnknownSubcommand(position)) return unknownBelow(position);
  const ended = optionsEnded ?? (endsOptions(position) ? 'operand' : undefined);
  return { ...position, operandCount: operandCount + 1, optionsEnded: ended };
}

/** The `KEY=` operand that the word gives a value to. */
export function assignmentIn({ assignments }: CommandSpec, word: string): OptionSpec | undefined {
  const equals = word.indexOf('=');
  return equals > 0 ? assignments?.find(({ names }) => names.includes(word.slice(0, equals))) : undefined;
}

/** The option that this word is a value of. A word with a dash ends the values that need not be given. */
export function waitingFor(position: Position, word: string): Position['waiting'] {
  const { waiting } = position;
  return waiting && (waiting.min > 0 || !isDashed(position, word)) ? waiting : undefined;
}

function afterOneValue({ option, taken, min, max }: NonNullable<Position['waiting']>): Position['waiting'] {
  return max === 1 ? undefined : { option, taken: taken + 1, min: min - 1, max: max && max - 1 };
}

/** Whether the word starts with a dash, and is no negative number to the command's parser. */
export function isDashed({ command, table }: Position, word: string): boolean {
  const isNumber = NEGATIVE_NUMBER.test(word) && takesNegativeOperands(command) && !readOptionWord(table, word);
  return word.startsWith('-') && !isNumber;
}

function enter(position: Position, word: string): Position | undefined {
  const parent = ownerOfSubcommands(position);
  if (!parent) return undefined;
  const asksHelp = word === HELP && hasHelpTopics(parent.command);
  const command = subcommandNamed(parent.command, word) ?? (asksHelp ? UNKNOWN_COMMAND : undefined);
  if (!command) return undefined;
  const table = optionTable(command, parent.table);
  return {
    command,
    parent,
    table,
    operandCount: 0,
    given: parent.given,
    located: parent.located,
    helpTopic: asksHelp ? parent.command : undefined,
  };
}

/** Whether `help` is followed by a subcommand's name. Many libraries add that subcommand without declaring it. */
export function hasHelpTopics(command: CommandSpec): boolean {
  return !subcommandNamed(command, HELP)?.operands?.some(({ values }) => values?.length);
}

/** The command whose subcommand the next word can name: the current one, or its parent if that takes a chain of them. */
export function ownerOfSubcommands(position: Position): Position | undefined {
  const { command, parent, operandCount, optionsEnded } = position;
  if (optionsEnded === 'dashes') return undefined;
  if (command.subcommands.length > 0) return takesSubcommand(position) ? position : undefined;
  const place = parent?.command.operands?.find(isSubcommandPlace);
  const needed = (command.operands ?? []).reduce((sum, { valueCount = ONE_WORD }) => sum + valueCount.min, 0);
  return place?.valueCount && place.valueCount.max !== 1 && operandCount >= needed ? parent : undefined;
}
