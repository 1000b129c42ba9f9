import type { Call } from '../../../../native/flow/call.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { cStruct } from '../c-struct.js';
import { longName, type OptionParser, type ParserFunction, shortName, type Table } from '../parser.js';

/** From goption.h. */
const ENTRY = cStruct({
  longName: 'pointer',
  shortName: 'char',
  flags: 'int',
  arg: 'int',
  argData: 'pointer',
  description: 'pointer',
  argDescription: 'pointer',
});
const G_OPTION_FLAG = { HIDDEN: 1, NO_ARG: 8, FILENAME: 16, OPTIONAL_ARG: 32 };
const G_OPTION_ARG = { NONE: 0, CALLBACK: 3, FILENAME: 4, FILENAME_ARRAY: 6 };
const [SET_HELP_ENABLED, NEW_GROUP, SET_MAIN_GROUP] = [
  'g_option_context_set_help_enabled',
  'g_option_group_new',
  'g_option_context_set_main_group',
];
/** A `char` argument fills only the lowest byte of its register. */
const CHAR_MASK = 0xff;
const source = 'glib';

interface Entry {
  longName: string | undefined;
  shortName: number | undefined;
  flags: number;
  arg: number;
  description: string | undefined;
  argDescription: string | undefined;
}

function addEntry(entry: Entry, table: Table): void {
  // The entry with an empty name collects the operands.
  if (!entry.longName) return;
  const callbackFlags = entry.arg === G_OPTION_ARG.CALLBACK ? entry.flags : 0;
  const isFlag = entry.arg === G_OPTION_ARG.NONE || Boolean(callbackFlags & G_OPTION_FLAG.NO_ARG);
  const isFile =
    [G_OPTION_ARG.FILENAME, G_OPTION_ARG.FILENAME_ARRAY].includes(entry.arg) || callbackFlags & G_OPTION_FLAG.FILENAME;
  table.options.push({
    names: [...shortName(entry.shortName), ...longName(entry.longName)],
    argument: isFlag ? 'none' : callbackFlags & G_OPTION_FLAG.OPTIONAL_ARG ? 'optional' : 'required',
    argumentName: isFlag ? undefined : entry.argDescription || (isFile ? 'FILE' : undefined),
    description: entry.description,
    hidden: Boolean(entry.flags & G_OPTION_FLAG.HIDDEN),
    source,
  });
}

function entriesFunction(name: string): ParserFunction {
  return {
    name,
    read(call, table) {
      for (const array of table.alternatives(call.argument(1))) {
        for (const row of table.rows(array, ENTRY.bytes, (each) => ENTRY.longName(each).isNull)) {
          const entry: Entry = {
            longName: ENTRY.longName(row).text,
            shortName: ENTRY.shortName(row),
            flags: ENTRY.flags(row) ?? 0,
            arg: ENTRY.arg(row) ?? 0,
            description: ENTRY.description(row).text,
            argDescription: ENTRY.argDescription(row).text,
          };
          addEntry(entry, table);
        }
      }
    },
  };
}

const addMainOption: ParserFunction = {
  name: 'g_application_add_main_option',
  read(call, table) {
    const integer = (index: number): number => call.argument(index).integer ?? 0;
    const text = (index: number): string | undefined => call.argument(index).text;
    if (text(1) === undefined) table.unread.push(call.argument(1));
    const [flags, arg] = [integer(3), integer(4)];
    addEntry(
      {
        longName: text(1),
        shortName: integer(2) & CHAR_MASK,
        flags,
        arg,
        description: text(5),
        argDescription: text(6),
      },
      table,
    );
  },
};

function helpOptions(calls: readonly Call[], options: readonly OptionSpec[]): OptionSpec[] {
  const callsTo = (name: string): Call[] => calls.filter(({ callee }) => callee?.name === name);
  if (callsTo(SET_HELP_ENABLED).some((call) => call.argument(1).integer === 0)) return [];
  const help = (names: string[], description?: string): OptionSpec => ({
    names,
    argument: 'none',
    description,
    source,
  });
  const mainGroups = callsTo(SET_MAIN_GROUP).map((call) => call.value(1));
  const groups = callsTo(NEW_GROUP)
    .filter((call) => !mainGroups.some((group) => call.returned(group)))
    .flatMap((call) =>
      call.argument(0).text ? [help([`--help-${call.argument(0).text}`], call.argument(2).text)] : [],
    );
  const isLetterTaken = options.some(({ names }) => names.includes('-h'));
  return [
    help([isLetterTaken ? '-?' : '-h', '--help'], 'print the main options'),
    ...(groups.length > 0 ? [help(['--help-all'], 'print the options of every group')] : []),
    ...groups,
  ];
}

export const glib: OptionParser = {
  traits: { ...GNU_TRAITS, attachedValue: false, optionalFromNextWord: true, abbreviations: false },
  accumulates: true,
  companions: [SET_HELP_ENABLED, NEW_GROUP, SET_MAIN_GROUP, 'g_option_context_parse'],
  contributors: /_get_option_group$|_add_option_entries/,
  // GTK 3 reaches GDK's options through this.
  accessors: /^gdk__private__$/,
  functions: [
    entriesFunction('g_option_context_add_main_entries'),
    entriesFunction('g_option_group_add_entries'),
    entriesFunction('g_application_add_main_option_entries'),
    addMainOption,
  ],
  builtIn: helpOptions,
};
