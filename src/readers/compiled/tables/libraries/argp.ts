import { LIMITS } from '../../../../host/limits.js';
import type { Call } from '../../../../native/flow/call.js';
import type { Datum } from '../../../../native/flow/datum.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import type { Handler } from '../../values/handler.js';
import { isWithinNesting, longName, type OptionParser, shortName, Table } from '../parser.js';
import { ARGP, CHILD, OPTION } from './argp-structs.js';
import { hasVersion } from './argp-version.js';
import { LONG_ONLY_TRAITS } from './getopt.js';

/** From argp.h. */
const [OPTION_ARG_OPTIONAL, OPTION_HIDDEN, OPTION_ALIAS, OPTION_DOC] = [1, 2, 4, 8];
const ALL_OPTION_FLAGS = 0x3f;
const [ARGP_NO_HELP, ARGP_LONG_ONLY] = [0x10, 0x40];
const FLAGS_ARGUMENT = 3;
const source = 'argp';

function optionRows(argp: Datum, table: Table): Datum[] {
  const isLast = (row: Datum): boolean =>
    OPTION.name(row).isNull && OPTION.doc(row).isNull && !OPTION.key(row) && !OPTION.group(row);
  const options = ARGP.options(argp);
  return options.isNull
    ? []
    : table.alternatives(options).flatMap((array) => [...table.rows(array, OPTION.bytes, isLast)]);
}

/** argp calls the table's own function with an option's key and its argument. */
function handlerOf(option: OptionSpec, call: Call, argp: Datum, key: number | undefined): Handler {
  const parser = ARGP.parser(argp);
  const start: Handler['start'] = (engine, argument) =>
    key !== undefined && parser.isCode ? [parser.address as number, engine.start([key >>> 0, argument])] : undefined;
  return { option, call, start };
}

function readArgp(call: Call, argp: Datum, table: Table, parents: readonly unknown[]): void {
  if (parents.includes(argp.value) || !isWithinNesting(parents.length)) return;
  let main: (OptionSpec & { isDocumentation: boolean }) | undefined;
  let added: OptionSpec | undefined;
  for (const row of optionRows(argp, table)) {
    const flags = OPTION.flags(row) ?? 0;
    const names = [...shortName(OPTION.key(row)), ...longName(OPTION.name(row).text)];
    if (!(flags & OPTION_ALIAS) || !main) {
      const argumentName = OPTION.arg(row).text;
      main = {
        names: [],
        argument: argumentName === undefined ? 'none' : flags & OPTION_ARG_OPTIONAL ? 'optional' : 'required',
        argumentName,
        description: OPTION.doc(row).text,
        source,
        hidden: Boolean(flags & OPTION_HIDDEN),
        isDocumentation: Boolean(flags & OPTION_DOC),
      };
      added = undefined;
    }
    const { isDocumentation, ...shared } = main;
    if (isDocumentation || names.length === 0) continue;
    const hidden = shared.hidden || Boolean(flags & OPTION_HIDDEN);
    if (added?.hidden === hidden) added.names.push(...names);
    else {
      added = { ...shared, names, hidden };
      table.options.push(added);
      table.handlers.push(handlerOf(added, call, argp, OPTION.key(row)));
    }
  }
  const children = ARGP.children(argp);
  for (let index = 0; !children.isNull && index < LIMITS.tableRows; index++) {
    const child = children.field(index * CHILD.bytes + CHILD.offsets.argp);
    if (child.isNull) break;
    if (table.alternatives(child).length === 0 || !child.isKnown) break;
    readArgp(call, child.plus(0), table, [...parents, argp.value]);
  }
}

function hasFlag(call: Call, flag: number): boolean {
  return ((call.argument(FLAGS_ARGUMENT).integer ?? 0) & flag) !== 0;
}

function builtInOptions(call: Call): OptionSpec[] {
  if (hasFlag(call, ARGP_NO_HELP)) return [];
  const version: OptionSpec = {
    names: ['-V', '--version'],
    argument: 'none',
    description: 'print the version',
    source,
  };
  return [
    { names: ['-?', '--help'], argument: 'none', description: 'print the list of options', source },
    { names: ['--usage'], argument: 'none', description: 'print a short usage message', source },
    { names: ['--program-name'], argument: 'required', argumentName: 'NAME', hidden: true, source },
    { names: ['--HANG'], argument: 'optional', argumentName: 'SECS', hidden: true, source },
    ...(hasVersion(call) ? [version] : []),
  ];
}

function hasArgpShape(argp: Datum): boolean {
  const isTextOrNull = (field: Datum): boolean => field.isNull || field.text !== undefined;
  const isRow = (row: Datum): boolean =>
    [OPTION.name(row), OPTION.arg(row), OPTION.doc(row)].every(isTextOrNull) &&
    ((OPTION.flags(row) ?? -1) & ~ALL_OPTION_FLAGS) === 0;
  if (!ARGP.parser(argp).isCode || ![ARGP.argsDoc(argp), ARGP.doc(argp)].every(isTextOrNull)) return false;
  const rows = optionRows(argp, new Table());
  return rows.length > 0 && rows.every(isRow);
}

export const argp: OptionParser = {
  traits: GNU_TRAITS,
  functions: [
    {
      name: 'argp_parse',
      argv: 2,
      read(call, table) {
        for (const root of table.alternatives(call.argument(0))) readArgp(call, root, table, []);
        table.options.push(...builtInOptions(call));
        if (hasFlag(call, ARGP_LONG_ONLY)) Object.assign(table.traits, LONG_ONLY_TRAITS);
      },
      isCopy: (call) => call.argument(0).pointers.some(hasArgpShape),
    },
  ],
};
