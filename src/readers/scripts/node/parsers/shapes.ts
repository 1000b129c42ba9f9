import { isBuiltin } from 'node:module';
import type { Draft } from '../../draft.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import {
  ARGV,
  Deferred,
  type Dictionary,
  entry,
  isObject,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { Namespace } from '../runtime/namespaces.js';
import { entriesOf, field, parseTable, readByShape, record, SAFE_TRAITS } from './conventions.js';
import { areListsByType, readListsByType } from './minimist.js';
import { ALIAS_FIELDS, descriptionOfRow, keysInRow, kindNamed, kindOfRow } from './rows.js';
import { COMMANDS_FIELDS, draftOfTree, OPTIONS_FIELDS, type TreeStyle } from './trees.js';
import { withNamedFields } from './tuples.js';

const UNKNOWN_LIBRARY: TreeStyle = { source: 'option table', traits: SAFE_TRAITS, camelCase: 'documented' };

/** The start of a table shows its shape, and a long list of anything else is not searched to its end. */
const ROWS_SAMPLED = 40;
/** A table may hold a few rows that cannot be read, or that are about something else. */
const SHARE_OF_GOOD_ROWS = 0.7;
const OPTION_KEY = /^-{0,2}[A-Za-z?][\w.:-]*$/;

/** In the name of a package or function: a sign that a table which it is given is about the command line. */
const ABOUT_COMMAND_LINE =
  /(?<![a-z])(?:arg[sv]?|opts?|options?|getopts?|flags?|cli|command|cmd)(?![a-z])|Arg|Opt|Flag|C[lL][iI]|Command|Parser|\.define$/;
const STARTS_PARSE = /^(?:run|parse|exec|cli$|main$|start$)/;

/** The first members of a list or an object. One that has not been worked out yet, which may be costly, stays so. */
function sampleOf(table: Value): [string | undefined, Value][] {
  const sample: [string | undefined, Value][] = [];
  for (const [key, value] of table instanceof Map || Array.isArray(table) ? table.entries() : []) {
    if (sample.length === ROWS_SAMPLED) break;
    sample.push([typeof key === 'string' ? key : undefined, value instanceof Deferred ? value.peek() : value]);
  }
  return sample;
}

/** Whether its rows have a name, and more that marks an option than a schema of data would have. */
function isOptionTable(table: Value, minSigns = 2): boolean {
  const isHeading = (key: Value, row: Value): boolean =>
    key === undefined && row instanceof Map && keysInRow(row).length === 0;
  const rows = sampleOf(table).filter(([key, row]) => row !== undefined && !isHeading(key, row));
  const good = rows.filter(([key, row]) => {
    if (!(row instanceof Map) || !OPTION_KEY.test(key ?? toText(keysInRow(row)[0]))) return false;
    const hasLetter = ALIAS_FIELDS.some((name) => /^-?\w$/.test(toText(entry(row, name))));
    return (
      [kindOfRow(row), descriptionOfRow(row), hasLetter].filter(Boolean).length >= minSigns ||
      (kindOfRow(row) && field(row, 'long'))
    );
  });
  return good.length > 0 && good.length >= SHARE_OF_GOOD_ROWS * rows.length;
}

function isCommand(value: Value, depth = 0): boolean {
  if (value instanceof Declaration) return true;
  if (!(value instanceof Map)) return false;
  if (isOptionTable(field(value, ...OPTIONS_FIELDS))) return true;
  return depth < 2 && areCommands(field(value, ...COMMANDS_FIELDS), depth + 1);
}

function areCommands(table: Value, depth = 0): boolean {
  return (entriesOf(table)?.slice(0, ROWS_SAMPLED) ?? sampleOf(table)).some(([, each]) => isCommand(each, depth));
}

/** The command that a call's arguments declare. Its subcommands may come apart from it. */
function commandAmong(values: Value[]): Value {
  const [command, ...others] = values.filter((each) => isCommand(each));
  const commands = others.map((each) => field(each, ...COMMANDS_FIELDS)).find(isObject);
  if (command) return commands ? new Map([...membersOf(command), ['subCommands', commands]]) : command;
  const tuples = values.find((each) => isOptionTable(withNamedFields(each, ROWS_SAMPLED)));
  const options = values.find((each) => isOptionTable(each)) ?? (tuples && withNamedFields(tuples));
  if (options) return record({ options });
  const list = values.find((each) => Array.isArray(each) && areCommands(each));
  return list && record({ commands: list });
}

function membersOf(command: Value): [string, Value][] {
  return pairsOf(command instanceof Declaration ? command.members : command);
}

function holdsArguments(value: Value): boolean {
  return value === ARGV || (value instanceof Map && sampleOf(value).some(([, each]) => each === ARGV));
}

function draftOf(command: Value, run: Run): Draft {
  const draft = draftOfTree(command, UNKNOWN_LIBRARY, run);
  readByShape.add(draft);
  const tree = new Set([draft]);
  for (const each of tree) {
    each.whole = false;
    for (const subcommand of each.subcommands.values()) tree.add(subcommand);
  }
  return draft;
}

/** What an unknown library made of a command. It may become a part of another, or be told to parse. */
class Declaration extends Thing {
  constructor(
    readonly members: Value,
    private readonly run: Run,
  ) {
    super();
  }

  override get(name: string): Value {
    if (!STARTS_PARSE.test(name)) return field(this.members, name);
    return new Native(() => parseTable(this.run, draftOf(this, this.run), false));
  }
}

/** A row whose type is the name of the function that makes it: `flag({ long: 'all' })`, `Flags.integer()`. */
export function rowMadeBy(type: string, settings: Value): Dictionary {
  const row = new Map(pairsOf(settings));
  // The `type` of a flag or operand is that of its value.
  const isGeneral = kindNamed(type) === 'text' && kindOfRow(row) !== undefined && kindOfRow(row) !== 'flag';
  return isGeneral ? row : row.set('type', type);
}

/** minimist has been copied often, and so has its way of being told of options. */
function noteLists([words, settings]: Value[], run: Run): undefined {
  if (words === ARGV && areListsByType(settings)) readListsByType(UNKNOWN_LIBRARY.source, settings, run);
}

const calledUnknown: Library[string] = ({ positional: [callee, ...values] }, run) => {
  const name = toText(callee);
  const member = name.slice(name.lastIndexOf('.') + 1);
  const [first] = values;
  if (isBuiltin(name.replace(/\..*/, '')) || /^[A-Z]/.test(name)) return undefined;
  if (kindNamed(member) && first instanceof Map && field(first, 'long', 'char', 'short', 'displayName'))
    return rowMadeBy(member, first);
  const command = commandAmong(values);
  if (!command) return noteLists(values, run);
  const isBareTable = !values.some((each) => isCommand(each)) && field(command, 'options');
  if (values.some(holdsArguments) || (!isBareTable && STARTS_PARSE.test(member))) {
    return parseTable(run, draftOf(command, run), false);
  }
  // Any other function, such as one that sorts or merges, is left to be evaluated.
  if (!ABOUT_COMMAND_LINE.test(name) || /usage|help/i.test(name)) return undefined;
  if (!isBareTable) return command instanceof Declaration ? command : new Declaration(command, run);
  // It may read the arguments by itself. The table then counts if no parse is seen.
  draftOf(command, run);
  return undefined;
};

/** Reads a table of options or commands by its shape, where the program is seen to hand it to a parser without a model. */
export function shapeLibrary(): Library {
  const seen = new WeakSet<object>();
  return {
    '%unmodelled': calledUnknown,
    // What a word of the command line has selected is a command, so its table needs fewer signs.
    '%selectedCommand': ({ positional: [command] }, run) => {
      const options =
        command instanceof Map || command instanceof Namespace ? field(command, 'options', 'flags') : null;
      if (isOptionTable(options, 1)) draftOf(record({ options }), run);
      return undefined;
    },
    // Such a function may yet lead to a library with a model, so the table counts only if no parse is seen.
    '%givenArguments': ({ positional }, run) => {
      const fresh = positional.filter(isObject).filter((each) => !seen.has(each));
      const command = commandAmong(fresh);
      if (!command) return noteLists(positional, run);
      for (const each of fresh) seen.add(each);
      draftOf(command, run);
      return undefined;
    },
  };
}
