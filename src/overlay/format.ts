import { isTable, parseToml, valueAt } from '../host/documents.js';
import type { FileFormat } from '../host/remembered.js';
import { LIVE_SOURCES, type LiveSource, LOCATORS, type Locator } from '../spec/live-sources.js';
import type { ArgumentKind, ValueKind } from '../spec/model.js';
import { cleanLine, isOptionName, isSubcommandName } from '../spec/text.js';
import { PLUGIN_RULE, type PluginRule } from './plugins.js';
import {
  byNames,
  checked,
  FLAG,
  type KeyPath,
  listOf,
  type Mistake,
  type Named,
  oneOf,
  type Shape,
  TEXT,
  tableOf,
} from './shapes.js';

// The format of a command's file, which docs/commands.md describes. It is users' data: a key is never removed or changed.

export const FORMAT_VERSION = 1;

export interface ValueRule {
  description?: string;
  /** Each with its description, which may be empty. */
  values?: [value: string, description: string][];
  live?: LiveSource[];
  kind?: ValueKind;
  extensions?: string[];
  separator?: string;
  repeats?: boolean;
}

export interface OptionRule extends ValueRule {
  argument?: ArgumentKind;
  argumentName?: string;
  separate?: boolean;
  hidden?: boolean;
  locates?: Locator;
  /** The rule also holds in every subcommand. */
  everywhere?: boolean;
}

export interface OperandRule extends ValueRule {
  name?: string;
}

export interface CommandRule {
  /** Another command, whose files hold here too. */
  like?: string;
  options?: Named<OptionRule>[];
  operands?: OperandRule[];
  subcommands?: Named<SubcommandRule>[];
}

export interface SubcommandRule extends CommandRule {
  description?: string;
  aliases?: string[];
  hidden?: boolean;
}

export interface ProgramRule extends CommandRule {
  version?: number;
  plugins?: PluginRule;
  /** In what `optenumctl teach` writes: for each line that was taught, a mark of the program's version then. */
  taughtFrom?: Record<string, string>;
}

export interface CommandFile {
  rule: ProgramRule;
  mistakes: Mistake[];
  text: string;
}

const isWord = (value: unknown): boolean => typeof value === 'string' && value !== '' && cleanLine(value) === value;
const WORD = checked<string>('text in quotes, on one line and not empty', isWord);
const WORDS = listOf(WORD);

/** A list of values, or a table of values with their descriptions. */
const VALUES: Shape<[string, string][]> = (value, keys, mistakes) => {
  const asText = (each: unknown): unknown => (Number.isInteger(each) || typeof each === 'boolean' ? `${each}` : each);
  if (!isTable(value)) return WORDS([value].flat().map(asText), keys, mistakes)?.map((word) => [word, '']);
  return Object.entries(value).flatMap(([word, text]) =>
    WORD(word, keys, mistakes) ? [[word, TEXT(text, [...keys, word], mistakes) ?? '']] : [],
  );
};

const VALUE_SHAPES = {
  description: TEXT,
  values: VALUES,
  live: listOf(oneOf(LIVE_SOURCES)),
  kind: oneOf<ValueKind>(['file', 'directory', 'user', 'group', 'host', 'pid', 'signal', 'number', 'word']),
  extensions: WORDS,
  separator: WORD,
  repeats: FLAG,
};

const OPTION = tableOf<OptionRule>({
  ...VALUE_SHAPES,
  argument: oneOf<ArgumentKind>(['none', 'required', 'optional']),
  argumentName: WORD,
  separate: FLAG,
  hidden: FLAG,
  locates: oneOf(LOCATORS),
  everywhere: FLAG,
});

const COMMAND_SHAPES = {
  like: checked<string>("a command's name", (value) => typeof value === 'string' && isSubcommandName(value)),
  options: byNames("an option's name, such as --stage", isOptionName, OPTION),
  operands: listOf(tableOf<OperandRule>({ ...VALUE_SHAPES, name: WORD })),
  subcommands: byNames<SubcommandRule>("a subcommand's name", isSubcommandName, (...given) => SUBCOMMAND(...given)),
};

const SUBCOMMAND: Shape<SubcommandRule> = tableOf<SubcommandRule>({
  ...COMMAND_SHAPES,
  description: TEXT,
  aliases: WORDS,
  hidden: FLAG,
});

const VERSION = checked<number>(`${FORMAT_VERSION} for this release of optenum`, (value) => value === FORMAT_VERSION);
const TEXTS = checked<Record<string, string>>(
  'a table of texts',
  (value) => isTable(value) && Object.values(value).every(isWord),
);
const PROGRAM = tableOf<ProgramRule>({ version: VERSION, ...COMMAND_SHAPES, plugins: PLUGIN_RULE, taughtFrom: TEXTS });

export const COMMAND_FILE: FileFormat<CommandFile> = {
  maxBytes: 1024 * 1024,
  parse(text) {
    const mistakes: Mistake[] = [];
    const data = parseToml(text);
    // In another version, the same key may mean something else.
    const isKnown = VERSION(data.version ?? FORMAT_VERSION, ['version'], mistakes);
    return { rule: (isKnown && PROGRAM(data, [], mistakes)) || {}, mistakes, text };
  },
};

/** The line that sets a key. The parser keeps no positions, so this looks for the shortest start of the text that has it. */
export function lineOf(text: string, keys: KeyPath): number {
  const lines = text.split('\n');
  const isSetBy = (count: number): boolean => {
    for (let end = count; end <= lines.length; end++) {
      try {
        return valueAt(parseToml(lines.slice(0, end).join('\n')), ...keys) !== undefined;
      } catch {
        // The cut fell inside a value of several lines.
      }
    }
    return true;
  };
  let [first, last] = [1, lines.length];
  while (first < last) {
    const middle = (first + last) >>> 1;
    if (isSetBy(middle)) last = middle;
    else first = middle + 1;
  }
  return first;
}
