import { LIMITS } from '../../../../host/limits.js';
import type { Call } from '../../../../native/flow/call.js';
import type { Datum } from '../../../../native/flow/datum.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { longName, type OptionParser, shortName, Table } from '../parser.js';

/** From argp.h. */
const ARGP = { options: 0, parser: 8, argsDoc: 16, doc: 24, children: 32 };
const OPTION = { bytes: 48, name: 0, key: 8, arg: 16, flags: 24, doc: 32, group: 40 };
const CHILD_BYTES = 32;
const [OPTION_ARG_OPTIONAL, OPTION_HIDDEN, OPTION_ALIAS, OPTION_DOC] = [1, 2, 4, 8];
const ALL_OPTION_FLAGS = 0x3f;
const ARGP_NO_HELP = 0x10;
const FLAGS_ARGUMENT = 3;
const source = 'argp';

function optionRows(argp: Datum, table: Table): Datum[] {
  const isLast = (row: Datum): boolean =>
    row.field(OPTION.name).isNull &&
    row.field(OPTION.doc).isNull &&
    !row.integerAt(OPTION.key, 4) &&
    !row.integerAt(OPTION.group, 4);
  const options = argp.field(ARGP.options);
  return options.isNull
    ? []
    : table.alternatives(options).flatMap((array) => [...table.rows(array, OPTION.bytes, isLast)]);
}

function readArgp(argp: Datum, table: Table, parents: readonly unknown[]): void {
  if (parents.includes(argp.value) || parents.length > LIMITS.nesting) return;
  let main: (OptionSpec & { isDocumentation: boolean }) | undefined;
  let added: OptionSpec | undefined;
  for (const row of optionRows(argp, table)) {
    const flags = row.integerAt(OPTION.flags, 4) ?? 0;
    const names = [...shortName(row.integerAt(OPTION.key, 4)), ...longName(row.field(OPTION.name).text)];
    if (!(flags & OPTION_ALIAS) || !main) {
      const argumentName = row.field(OPTION.arg).text;
      main = {
        names: [],
        argument: argumentName === undefined ? 'none' : flags & OPTION_ARG_OPTIONAL ? 'optional' : 'required',
        argumentName,
        description: row.field(OPTION.doc).text,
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
    }
  }
  const children = argp.field(ARGP.children);
  for (let index = 0; !children.isNull && index < LIMITS.tableRows; index++) {
    const child = children.field(index * CHILD_BYTES);
    if (child.isNull) break;
    if (table.alternatives(child).length === 0 || !child.isKnown) break;
    readArgp(child.plus(0), table, [...parents, argp.value]);
  }
}

/** The library's own copy sees a version only if the program sets one of its two variables. A copy inside does not say. */
function hasVersion({ callee, frame }: Call): boolean {
  const names = ['argp_program_version', 'argp_program_version_hook'];
  return !callee?.imported || names.some((name) => frame.memory.process.program.addressOf(name) !== undefined);
}

function builtInOptions(call: Call): OptionSpec[] {
  if ((call.argument(FLAGS_ARGUMENT).integer ?? 0) & ARGP_NO_HELP) return [];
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
    [OPTION.name, OPTION.arg, OPTION.doc].every((offset) => isTextOrNull(row.field(offset))) &&
    ((row.integerAt(OPTION.flags, 4) ?? -1) & ~ALL_OPTION_FLAGS) === 0;
  if (!argp.field(ARGP.parser).isCode || ![ARGP.argsDoc, ARGP.doc].every((at) => isTextOrNull(argp.field(at))))
    return false;
  const rows = optionRows(argp, new Table());
  return rows.length > 0 && rows.every(isRow);
}

export const argp: OptionParser = {
  functions: [
    {
      name: 'argp_parse',
      argv: 2,
      read(call, table) {
        for (const root of table.alternatives(call.argument(0))) readArgp(root, table, []);
        table.options.push(...builtInOptions(call));
      },
      isCopy: (call) => call.argument(0).pointers.some(hasArgpShape),
    },
  ],
};
