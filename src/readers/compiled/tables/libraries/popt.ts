import type { Datum } from '../../../../native/flow/datum.js';
import type { OptionSpec } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { cStruct } from '../c-struct.js';
import { isWithinNesting, longName, type OptionParser, shortName, Table } from '../parser.js';
import { configuredAliases } from './popt-aliases.js';

/** From popt.h. */
const OPTION = cStruct({
  longName: 'pointer',
  shortName: 'char',
  argInfo: 'int',
  arg: 'pointer',
  val: 'int',
  descrip: 'pointer',
  argDescrip: 'pointer',
});
const POPT_ARG = { NONE: 0, INCLUDE_TABLE: 4, CALLBACK: 5, INTL_DOMAIN: 6, VAL: 7, LAST: 30, MASK: 0xff };
const POPT_ARGFLAG = { ONEDASH: 0x80000000, DOC_HIDDEN: 0x40000000, OPTIONAL: 0x10000000, TOGGLE: 0x00200000 };
const [TABLE_ARGUMENT, FLAGS_ARGUMENT] = [3, 4];
/** Options end at the first operand. */
const POPT_CONTEXT_POSIXMEHARDER = 4;
const READ_DEFAULT_CONFIG = 'poptReadDefaultConfig';

function rowsOf(array: Datum, table: Table): Datum[] {
  const isLast = (row: Datum): boolean =>
    OPTION.longName(row).isNull && !OPTION.shortName(row) && OPTION.arg(row).isNull;
  return [...table.rows(array, OPTION.bytes, isLast)];
}

function readTable(array: Datum, table: Table, seen: Set<unknown>, depth: number): void {
  if (seen.has(array.value) || !isWithinNesting(depth)) return;
  seen.add(array.value);
  for (const row of rowsOf(array, table)) {
    const info = OPTION.argInfo(row) ?? 0;
    const type = info & POPT_ARG.MASK;
    if (type === POPT_ARG.INCLUDE_TABLE) {
      const included = OPTION.arg(row);
      for (const each of included.isNull ? [] : table.alternatives(included)) readTable(each, table, seen, depth + 1);
    } else if (type !== POPT_ARG.CALLBACK && type !== POPT_ARG.INTL_DOMAIN) table.options.push(...optionsOf(row, info));
  }
}

function optionsOf(row: Datum, info: number): OptionSpec[] {
  const type = info & POPT_ARG.MASK;
  const isFlag = type === POPT_ARG.NONE || type === POPT_ARG.VAL;
  const name = OPTION.longName(row).text;
  const dashes = info & POPT_ARGFLAG.ONEDASH ? '-' : '--';
  const option: OptionSpec = {
    names: [...shortName(OPTION.shortName(row)), ...longName(name, dashes)],
    argument: isFlag ? 'none' : info & POPT_ARGFLAG.OPTIONAL ? 'optional' : 'required',
    argumentName: isFlag ? undefined : OPTION.argDescrip(row).text,
    description: OPTION.descrip(row).text,
    hidden: Boolean(info & POPT_ARGFLAG.DOC_HIDDEN),
    source: 'popt',
  };
  if (!name || !(info & POPT_ARGFLAG.TOGGLE)) return [option];
  const opposite = name.startsWith('no') ? name.replace(/^no-?/, '') : `no${name}`;
  return [option, { ...option, names: longName(opposite, dashes), description: `the opposite of ${dashes}${name}` }];
}

function hasPoptShape(array: Datum): boolean {
  const rows = rowsOf(array, new Table());
  const isRow = (row: Datum): boolean =>
    ((OPTION.argInfo(row) ?? -1) & POPT_ARG.MASK) <= POPT_ARG.LAST &&
    [OPTION.descrip(row), OPTION.argDescrip(row)].every((field) => field.isNull || field.text !== undefined);
  return rows.length > 1 && rows.every(isRow);
}

export const popt: OptionParser = {
  traits: { ...GNU_TRAITS, optionalFromNextWord: true, abbreviations: false },
  iterators: ['poptGetNextOpt'],
  companions: [READ_DEFAULT_CONFIG],
  functions: [
    {
      name: 'poptGetContext',
      argv: 2,
      read(call, table, { host, calls }) {
        for (const array of table.alternatives(call.argument(TABLE_ARGUMENT))) readTable(array, table, new Set(), 0);
        if ((call.argument(FLAGS_ARGUMENT).integer ?? 0) & POPT_CONTEXT_POSIXMEHARDER)
          table.traits.afterSubcommand = false;
        const application = call.argument(0).text;
        if (application && calls.some(({ callee }) => callee?.name === READ_DEFAULT_CONFIG)) {
          table.options.push(...configuredAliases(application, host));
        }
      },
      isCopy: (call) =>
        call.argument(0).text !== undefined && call.argument(TABLE_ARGUMENT).pointers.some(hasPoptShape),
    },
  ],
};
