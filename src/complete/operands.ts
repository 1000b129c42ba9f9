import type { CommandSpec } from '../spec/model.js';
import { cleanLine, isCourtesyWord } from '../spec/text.js';
import { besideFiles, type Candidate, type Completion, OPERAND, offer } from './completion.js';
import { matchingAmong } from './doubt.js';
import { isPathLike, type Matching, matches } from './matching.js';
import type { AddNames } from './names.js';
import { isSubcommandPlace, nextOperands } from './operand-places.js';
import { isOfferable, offeredSubcommands } from './option-table.js';
import { assignmentIn, ownerOfSubcommands, type Position } from './position.js';
import { stillAllowed } from './repetition.js';
import { argumentChoices, type Choices, completeValue, operandChoices } from './values.js';

const textOf = ({ text }: Candidate): string => text;

/** What TAB offers for a word that is neither an option nor an option's value. */
export function completeOperand(position: Position, word: string, matching: Matching, addNames: AddNames): Completion {
  const { command, helpTopic, mayBeArgument } = position;
  if (helpTopic) return offer('command', subcommandsFor(helpTopic, word, matching));
  const assignment = assignmentIn(command, word);
  if (assignment) {
    const stem = word.slice(0, word.indexOf('=') + 1);
    return completeValue(addNames(argumentChoices(assignment)), stem, word.slice(stem.length), matching);
  }
  const owner = ownerOfSubcommands(position);
  const subcommands = owner ? subcommandsFor(owner.command, word, matching) : [];
  const keys = matches(keysLeft(position), textOf, word, matching);
  const operands = nextOperands(position);
  // A word that may be the argument of the option before it can be anything.
  const read = operandChoices([...operands.filter((each) => !isSubcommandPlace(each)), ...(mayBeArgument ? [{}] : [])]);
  const conventional = conventionalChoices(position, read, addNames);
  const named = conventional && completeValue(conventional, '', word, matching);
  // Where a convention has no name for the word, it is completed as if there were none.
  const choices = conventional && named?.candidates.length ? conventional : addNames(read);
  const values = named?.candidates.length ? named : completeValue(choices, '', word, matching);
  const isAnyFile = values.kind === 'file' && values.stem === '' && !values.extensions;
  // The shell may know which files the command takes.
  if (subcommands.length + keys.length === 0) return isAnyFile ? OPERAND : values;
  const taken = new Set(subcommands.map(textOf));
  const others = values.stem === '' ? values.candidates.filter(({ text }) => !taken.has(text)) : [];
  const candidates = [...subcommands, ...keys, ...others];
  const completion = offer(subcommands.length > 0 ? 'command' : 'value', candidates);
  const takesFiles = choices.kind ? choices.kind !== 'none' : operands.length === 0 && subcommands.length > 0;
  const isListing = word === '' && !mayBeArgument && standAlone(subcommands);
  return isPathLike(word) || (takesFiles && !isListing) ? besideFiles(completion) : completion;
}

/** Undefined unless a convention has names for this place. After `--`, a tool takes paths or another program's words. */
function conventionalChoices(position: Position, read: Choices, addNames: AddNames): Choices | undefined {
  const { command, operandCount, optionsEnded } = position;
  if (!command.liveOperands || optionsEnded === 'dashes') return undefined;
  const operands = nextOperands({ command: { ...command, operands: command.liveOperands }, operandCount });
  const choices = addNames({ ...operandChoices(operands), values: read.values, label: read.label });
  return choices.names.length > 0 ? choices : undefined;
}

/** A lone subcommand would be inserted, not listed. And a program that works on files may well have `help` and its like. */
function standAlone(subcommands: readonly Candidate[]): boolean {
  return subcommands.length > 1 && subcommands.some(({ text }) => !isCourtesyWord(text) && text !== 'completion');
}

/** An alias is offered only where no name starts with the word, so that no subcommand is listed twice. */
function subcommandsFor(command: CommandSpec, word: string, matching: Matching): Candidate[] {
  const subcommands = offeredSubcommands(command);
  const startsRight = (name: string): boolean => name.startsWith(word) && isOfferable(name);
  const isNamed = subcommands.some(({ name }) => startsRight(name));
  const candidates = subcommands.map(({ name, aliases, description = '' }) => ({
    text: (isNamed ? undefined : aliases?.find(startsRight)) ?? name,
    description,
  }));
  return matches(candidates, textOf, word, matchingAmong(command, 'subcommands', matching)).map(
    ({ text, description }) => ({
      text,
      description: cleanLine(description),
    }),
  );
}

function keysLeft({ command: { assignments = [] }, given }: Position): Candidate[] {
  return assignments.filter(stillAllowed(given, assignments)).flatMap(({ names, hidden, description = '' }) =>
    (hidden ? [] : names.filter(isOfferable)).map((name) => ({
      text: `${name}=`,
      description: cleanLine(description),
      unfinished: true,
    })),
  );
}
