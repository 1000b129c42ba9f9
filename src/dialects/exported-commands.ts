import {
  endsOptions,
  isSubcommandPlace,
  mayBeUnknownSubcommand,
  nextOperands,
  takesNegativeOperands,
  takesSubcommand,
} from '../complete/operand-places.js';
import { acceptsEquals, takesArgument, wordsAfter } from '../complete/option-forms.js';
import {
  isLetterOption,
  isOfferable,
  type OptionTable,
  offeredSubcommands,
  optionTable,
  type Spelling,
} from '../complete/option-table.js';
import { HELP, hasHelpTopics } from '../complete/position.js';
import { rulesOut } from '../complete/repetition.js';
import { argumentChoices, type Choices, operandChoices } from '../complete/values.js';
import type { LiveSource } from '../spec/live-sources.js';
import type { CommandSpec, SubcommandSpec, ValueCount } from '../spec/model.js';
import { cleanLine } from '../spec/text.js';
import { VERSION } from '../version.js';

export interface Flag extends Spelling, Choices {
  /** How many of the words after it are its values. */
  words: ValueCount;
  /** Its own word may hold its value: `-oFILE` for a letter, and else `--name=value`. */
  attaches: boolean;
  /** The names that cannot share a line with it; its own too, if it is taken only once. */
  rivals: string[];
}

/** A `KEY=` operand. */
export interface Key extends Choices {
  name: string;
  description: string;
}

/** What one operand can be. */
export interface Place extends Choices {
  takesSubcommand: boolean;
}

/** A command or subcommand, with only what is safe and useful to offer. */
export interface ExportedCommand {
  name: string;
  aliases: string[];
  /** The subcommands that lead here, each after a space. Empty at the top. */
  path: string;
  description: string;
  table: OptionTable;
  flags: Flag[];
  /** Any of its letters can share a dash with any other. */
  clusters: boolean;
  /** The first operands, in order. */
  places: Place[];
  /** Each operand after those. */
  rest: Place;
  /** After more operands than this, no option is offered. Undefined if options can stand anywhere. */
  optionsUpTo: number | undefined;
  /** `-3` is an operand. */
  negativeOperands: boolean;
  keys: Key[];
  subcommands: ExportedCommand[];
}

/** More operands than this are completed alike. */
const MAX_PLACES = 8;
/** These mean nothing to any format. */
export const PLAIN_WORD = /^\w[\w.-]*$/;
const PLAIN_SEPARATOR = /^[,:+]$/;

export function exportedCommand(
  name: string,
  spec: CommandSpec & Pick<SubcommandSpec, 'aliases' | 'description'>,
  parent?: ExportedCommand,
): ExportedCommand {
  const table = optionTable(spec, parent?.table);
  const flags = table.offered.map((each) => ({
    ...each,
    ...exportable(argumentChoices(each.option)),
    words: wordsAfter(each),
    attaches: attaches(each),
    rivals: table.offered.filter(({ option }) => rulesOut(each.option, option)).map((rival) => rival.name),
  }));
  const letters = flags.filter((flag) => isLetterOption(flag.name));
  const command: ExportedCommand = {
    name: cleanLine(name),
    aliases: spec.aliases?.filter(isOfferable) ?? [],
    path: parent ? `${parent.path} ${name}` : '',
    description: cleanLine(spec.description ?? ''),
    table,
    flags,
    clusters: letters.length > 0 && letters.every(({ clusters }) => clusters),
    ...placesOf(spec),
    optionsUpTo: optionsUpTo(spec),
    negativeOperands: takesNegativeOperands(spec),
    keys: keysOf(spec),
    subcommands: [],
  };
  command.subcommands = offeredSubcommands(spec).map((each) =>
    exportedCommand(each.name, each.name === HELP && hasHelpTopics(spec) ? withTopics(each, spec) : each, command),
  );
  return command;
}

function exportable(choices: Choices): Choices {
  const { separator, extensions, kind } = choices;
  return {
    ...choices,
    separator: PLAIN_SEPARATOR.test(separator ?? '') ? separator : undefined,
    extensions: kind === 'file' && extensions.every((each) => PLAIN_WORD.test(each)) ? extensions : [],
  };
}

/** For each live source that a shell can list by itself, the code that does. The others are left to its files. */
export type LiveActions = Partial<Record<LiveSource, string>>;

export function liveAction({ live }: Choices, actions: LiveActions): string | undefined {
  return live.map((source) => actions[source]).find(Boolean);
}

function attaches({ name, option, clusters }: Spelling): boolean {
  if (!takesArgument(option) || option.joiner) return false;
  if (!isLetterOption(name)) return !option.separate && acceptsEquals(option);
  return (option.traits?.attachedValue ?? clusters) && (option.valueCount?.min ?? 1) <= 1;
}

function placesOf(command: CommandSpec): Pick<ExportedCommand, 'places' | 'rest'> {
  const placeAt = (operandCount: number): Place => ({
    ...exportable(operandChoices(nextOperands({ command, operandCount }).filter((each) => !isSubcommandPlace(each)))),
    takesSubcommand: takesSubcommand({ command, operandCount }),
  });
  const places = Array.from({ length: MAX_PLACES }, (_, count) => placeAt(count));
  const rest = placeAt(MAX_PLACES);
  const last = places.findLastIndex((place) => JSON.stringify(place) !== JSON.stringify(rest));
  return { places: places.slice(0, last + 1), rest };
}

function optionsUpTo(command: CommandSpec): number | undefined {
  // An exported file would take the argument of such an option for an unknown subcommand.
  if (command.options.some(({ argument, hidden }) => argument === undefined && !hidden)) return undefined;
  const places = Array.from({ length: MAX_PLACES }, (_, operandCount) => ({ command, operandCount }));
  return places.find((place) => endsOptions(place) || mayBeUnknownSubcommand(place))?.operandCount;
}

function keysOf({ assignments = [] }: CommandSpec): Key[] {
  return assignments.flatMap((each) =>
    each.names
      .filter((name) => !each.hidden && PLAIN_WORD.test(name))
      .map((name) => ({ name, description: cleanLine(each.description ?? ''), ...exportable(argumentChoices(each)) })),
  );
}

/** `help`, with the names of the subcommands beside it as its operand. */
function withTopics(help: SubcommandSpec, parent: CommandSpec): SubcommandSpec {
  const topics = Object.fromEntries(
    offeredSubcommands(parent).map(({ name, description = '' }) => [name, description]),
  );
  return { ...help, subcommands: [], operands: [{ values: Object.keys(topics), valueDescriptions: topics }] };
}

/** The command, then every subcommand at any depth. */
export function flatten(command: ExportedCommand): ExportedCommand[] {
  return [command, ...command.subcommands.flatMap(flatten)];
}

/** Each name and alias of a subcommand after the path of its parent, with the path that it leads to. */
export function routes(commands: readonly ExportedCommand[]): { typed: string; path: string }[] {
  return commands.flatMap((parent) =>
    parent.subcommands.flatMap(({ path, aliases }) =>
      [path, ...aliases.map((alias) => `${parent.path} ${alias}`)].map((typed) => ({ typed, path })),
    ),
  );
}

/** Each option that takes the next word or more, after the path of its command. */
export function valuedFlags(commands: readonly ExportedCommand[]): { path: string; words: ValueCount }[] {
  return commands.flatMap(({ path, flags }) =>
    flags.filter(({ words }) => words.max !== 0).map(({ name, words }) => ({ path: `${path} ${name}`, words })),
  );
}

/** Distinct texts give distinct names, each fit for a shell function. */
export function identifier(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (character) => `_${character.codePointAt(0)?.toString(16)}_`);
}

export function banner({ name }: ExportedCommand): string {
  return `# Completion for ${name}, generated by optenum ${VERSION}.`;
}
