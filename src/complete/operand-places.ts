import type { CommandSpec, OperandSpec, ValueCount } from '../spec/model.js';
import { mayLack } from './doubt.js';

/** Where an operand stands: in a command, after so many others. */
export interface OperandPlace {
  command: CommandSpec;
  operandCount: number;
}

export const ONE_WORD: ValueCount = { min: 1, max: 1 };

export function isSubcommandPlace({ valueKind }: OperandSpec): boolean {
  return valueKind === 'subcommand';
}

/**
 * The operands that the next word can be. Parsers fill from the left, so an optional one gets a word only once those
 * before it are full. One that is required, or a subcommand, is also reached past them.
 */
export function nextOperands({ command, operandCount }: OperandPlace): OperandSpec[] {
  let [fewest, most] = [0, 0];
  return (command.operands ?? []).filter((operand) => {
    const { min, max = Number.POSITIVE_INFINITY } = operand.valueCount ?? ONE_WORD;
    const first = min > 0 || isSubcommandPlace(operand) ? fewest : most;
    fewest += min;
    most += max;
    return first <= operandCount && operandCount < most;
  });
}

export function takesSubcommand(place: OperandPlace): boolean {
  const { subcommands, operands } = place.command;
  if (subcommands.length === 0) return false;
  return operands?.some(isSubcommandPlace) ? nextOperands(place).some(isSubcommandPlace) : place.operandCount === 0;
}

/** Whether the parser reads no option after an operand in this place. */
export function endsOptions(place: OperandPlace): boolean {
  return nextOperands(place).some((operand) => operand.endsOptions);
}

/** Whether a name in this place that no known subcommand has may be one all the same, or a plugin. */
export function mayBeUnknownSubcommand(place: OperandPlace): boolean {
  const { command } = place;
  const operands = nextOperands(place);
  if (operands.length > 0 && operands.every(isSubcommandPlace)) return true;
  if (!takesSubcommand(place)) return false;
  if (mayLack(command, 'subcommands')) return true;
  // Only a parser that knows its subcommands says what holds after one. It takes any other word for an operand.
  const isDeclared = command.options.some(({ traits }) => traits?.afterSubcommand !== undefined);
  return operands.length === 0 && !(isDeclared && command.coverage === 'whole');
}

export function takesNegativeOperands({ options }: CommandSpec): boolean {
  return options.some(({ traits }) => traits?.negativeOperands);
}
