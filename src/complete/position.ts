import { subcommandNamed } from '../spec/known.js';
import type { CommandSpec, OperandSpec, OptionSpec, ValueCount } from '../spec/model.js';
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
  /** The option whose values the next words are, and how many more of them it takes. */
  waiting?: { option: OptionSpec } & ValueCount;
  /** The options and `KEY=` operands on the line, those of the parents too. */
  given: Set<OptionSpec>;
  /** `--` has been given. */
  optionsEnded?: boolean;
  /** The last word is an option that may or may not take the next. */
  mayBeArgument?: boolean;
  /** After `help`, the command whose subcommand the next word names. */
  helpTopic?: CommandSpec;
}

type Place = Pick<Position, 'command' | 'operandCount'>;

export const HELP = 'help';
const NO_TOPICS: CommandSpec = { options: [], subcommands: [] };
const ONE_WORD: ValueCount = { min: 1, max: 1 };

export function positionAfter(spec: CommandSpec, args: readonly string[]): Position {
  let position: Position = { command: spec, table: optionTable(spec), operandCount: 0, given: new Set() };
  for (const arg of args) {
    const waiting = waitingFor(position, arg);
    position.waiting = waiting && afterOneValue(waiting);
    if (waiting) continue;
    if (position.optionsEnded || !isOptionLike(arg)) position = afterOperand(position, arg);
    else if (arg === '--') position = { ...position, optionsEnded: true, mayBeArgument: false };
    else takeOption(position, arg);
  }
  return position;
}

function takeOption(position: Position, word: string): void {
  const { spellings = [], last, valueAt } = readOptionWord(position.table, word) ?? {};
  for (const { option } of spellings) position.given.add(option);
  const count = last && valueAt === undefined ? wordsAfter(last) : undefined;
  if (last && count && count.max !== 0) position.waiting = { option: last.option, ...count };
  position.mayBeArgument = last?.option.argument === undefined && !word.includes('=');
}

function afterOperand(position: Position, word: string): Position {
  const { command, helpTopic, operandCount, mayBeArgument, given } = position;
  if (helpTopic) return { ...position, helpTopic: subcommandNamed(helpTopic, word) ?? NO_TOPICS };
  const assignment = assignmentIn(command, word);
  if (assignment) given.add(assignment);
  const counted = assignment || mayBeArgument ? 0 : 1;
  return enter(position, word) ?? { ...position, operandCount: operandCount + counted, mayBeArgument: false };
}

/** The `KEY=` operand that the word gives a value to. */
export function assignmentIn({ assignments }: CommandSpec, word: string): OptionSpec | undefined {
  const equals = word.indexOf('=');
  return equals > 0 ? assignments?.find(({ names }) => names.includes(word.slice(0, equals))) : undefined;
}

/** The option that this word is a value of. A word with a dash ends the values that need not be given. */
export function waitingFor({ waiting }: Position, word: string): Position['waiting'] {
  return waiting && (waiting.min > 0 || !word.startsWith('-')) ? waiting : undefined;
}

function afterOneValue({ option, min, max }: NonNullable<Position['waiting']>): Position['waiting'] {
  return max === 1 ? undefined : { option, min: min - 1, max: max && max - 1 };
}

function isOptionLike(word: string): boolean {
  return word.startsWith('-') && word !== '-';
}

function enter(position: Position, word: string): Position | undefined {
  const parent = ownerOfSubcommands(position);
  if (!parent) return undefined;
  const asksHelp = word === HELP && hasHelpTopics(parent.command);
  const command = subcommandNamed(parent.command, word) ?? (asksHelp ? NO_TOPICS : undefined);
  if (!command) return undefined;
  const table = optionTable(command, parent.table);
  return {
    command,
    parent,
    table,
    operandCount: 0,
    given: parent.given,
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
  if (optionsEnded) return undefined;
  if (command.subcommands.length > 0) return takesSubcommand(position) ? position : undefined;
  const place = parent?.command.operands?.find(isSubcommandPlace);
  const needed = (command.operands ?? []).reduce((sum, { valueCount = ONE_WORD }) => sum + valueCount.min, 0);
  return place?.valueCount && place.valueCount.max !== 1 && operandCount >= needed ? parent : undefined;
}

export function takesSubcommand(place: Place): boolean {
  const { subcommands, operands } = place.command;
  if (subcommands.length === 0) return false;
  return operands?.some(isSubcommandPlace) ? nextOperands(place).some(isSubcommandPlace) : place.operandCount === 0;
}

export function isSubcommandPlace({ valueKind }: OperandSpec): boolean {
  return valueKind === 'subcommand';
}

/** The operands that the next word can be. Several, where one before them is optional or repeats. */
export function nextOperands({ command, operandCount }: Place): OperandSpec[] {
  let [fewest, most] = [0, 0];
  return (command.operands ?? []).filter(({ valueCount = ONE_WORD }) => {
    const isReached = fewest <= operandCount;
    fewest += valueCount.min;
    most += valueCount.max ?? Number.POSITIVE_INFINITY;
    return isReached && operandCount < most;
  });
}
