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
}

const ONE_WORD: ValueCount = { min: 1, max: 1 };

/** Undefined once `--` has ended the options. */
export function positionAfter(spec: CommandSpec, args: readonly string[]): Position | undefined {
  let position: Position = { command: spec, table: optionTable(spec), operandCount: 0 };
  let mayBeArgument = false;
  for (const arg of args) {
    const waiting = waitingFor(position, arg);
    position.waiting = waiting && afterOneValue(waiting);
    if (waiting) continue;
    if (arg === '--') return undefined;
    if (isOptionLike(arg)) {
      const { last, valueAt } = readOptionWord(position.table, arg) ?? {};
      const count = last && valueAt === undefined ? wordsAfter(last) : undefined;
      if (last && count && count.max !== 0) position.waiting = { option: last.option, ...count };
      mayBeArgument = last?.option.argument === undefined && !arg.includes('=');
    } else {
      const entered = enter(position, arg);
      if (entered) position = entered;
      else if (!mayBeArgument) position.operandCount++;
      mayBeArgument = false;
    }
  }
  return position;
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
  const command = parent && subcommandNamed(parent.command, word);
  return command && { command, parent, table: optionTable(command, parent.table), operandCount: 0 };
}

/** The command whose subcommand the next word can name: the current one, or its parent if that takes a chain of them. */
export function ownerOfSubcommands(position: Position): Position | undefined {
  const { command, parent, operandCount } = position;
  if (command.subcommands.length > 0) {
    const hasPlace = command.operands?.some(isSubcommandPlace);
    return (hasPlace ? nextOperands(position).some(isSubcommandPlace) : operandCount === 0) ? position : undefined;
  }
  const place = parent?.command.operands?.find(isSubcommandPlace);
  const needed = (command.operands ?? []).reduce((sum, { valueCount = ONE_WORD }) => sum + valueCount.min, 0);
  return place?.valueCount && place.valueCount.max !== 1 && operandCount >= needed ? parent : undefined;
}

export function isSubcommandPlace({ valueKind }: OperandSpec): boolean {
  return valueKind === 'subcommand';
}

/** The operands that the next word can be. Several, where one before them is optional or repeats. */
export function nextOperands({ command, operandCount }: Position): OperandSpec[] {
  let [fewest, most] = [0, 0];
  return (command.operands ?? []).filter(({ valueCount = ONE_WORD }) => {
    const isReached = fewest <= operandCount;
    fewest += valueCount.min;
    most += valueCount.max ?? Number.POSITIVE_INFINITY;
    return isReached && operandCount < most;
  });
}
