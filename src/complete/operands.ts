import type { CommandSpec } from '../spec/model.js';
import { cleanLine, isCourtesyWord } from '../spec/text.js';
import { besideFiles, type Candidate, type Completion, OPERAND, offer } from './completion.js';
import { matchingAmong } from './doubt.js';
import { isPathLike, type Matching, matches } from './matching.js';
import { isSubcommandPlace, nextOperands } from './operand-places.js';
import { isOfferable, offeredSubcommands } from './option-table.js';
import { assignmentIn, ownerOfSubcommands, type Position } from './position.js';
import { stillAllowed } from './repetition.js';
import { argumentChoices, completeValue, operandChoices } from './values.js';

const textOf = ({ text }: Candidate): string => text;

/** What TAB offers for a word that is neither an option nor an option's value. */
export function completeOperand(position: Position, word: string, matching: Matching): Completion {
  const { command, helpTopic, mayBeArgument } = position;
  if (helpTopic) return offer('command', subcommandsFor(helpTopic, word, matching));
  const assignment = assignmentIn(command, word);
  if (assignment) {
    const stem = word.slice(0, word.indexOf('=') + 1);
    return completeValue(argumentChoices(assignment), stem, word.slice(stem.length), matching);
  }
  const owner = ownerOfSubcommands(position);
  const subcommands = owner ? subcommandsFor(owner.command, word, matching) : [];
  const keys = matches(keysLeft(position), textOf, word, matching);
  const operands = nextOperands(position);
  // A word that may be the argument of the option before it can be anything.
  const choices = operandChoices([
    ...operands.filter((each) => !isSubcommandPlace(each)),
    ...(mayBeArgument ? [{}] : []),
  ]);
  const values = completeValue(choices, '', word, matching);
  // The shell may know which files the command takes.
  if (subcommands.length + keys.length === 0) return values.kind === 'file' && values.stem === '' ? OPERAND : values;
  const candidates = [...subcommands, ...keys, ...(values.stem === '' ? values.candidates : [])];
  const completion = offer(subcommands.length > 0 ? 'command' : 'value', candidates);
  const takesFiles = choices.kind ? choices.kind !== 'none' : operands.length === 0 && subcommands.length > 0;
  const isListing = word === '' && !mayBeArgument && standAlone(subcommands);
  return isPathLike(word) || (takesFiles && !isListing) ? besideFiles(completion) : completion;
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
