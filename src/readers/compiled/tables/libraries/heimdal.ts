import type { OptionSpec } from '../../../../spec/model.js';
import { longName, type OptionParser, type ParserFunction, shortName } from '../parser.js';

/** `struct getargs`, from getarg.h. */
const GETARGS = { bytes: 40, longName: 0, shortName: 8, type: 12, help: 24, argHelp: 32 };
const [ARG_FLAG, ARG_NEGATIVE_FLAG, ARG_COUNTER] = [2, 3, 7];

const read: ParserFunction['read'] = (call, table) => {
  const count = call.argument(1).integer;
  if (count === undefined) table.unread.push(call.argument(1));
  for (const array of count ? table.alternatives(call.argument(0)) : []) {
    for (const row of table.rows(array, GETARGS.bytes, (_, index) => index === count)) {
      const type = row.integerAt(GETARGS.type, 4) ?? 0;
      const isFlag = [ARG_FLAG, ARG_NEGATIVE_FLAG, ARG_COUNTER].includes(type);
      const option: OptionSpec = {
        names: [
          ...shortName(row.integerAt(GETARGS.shortName, 1)),
          ...longName(row.field(GETARGS.longName).text, type === ARG_NEGATIVE_FLAG ? '--no-' : '--'),
        ],
        argument: isFlag ? 'none' : 'required',
        argumentName: isFlag ? undefined : row.field(GETARGS.argHelp).text,
        description: row.field(GETARGS.help).text,
        source: 'getarg',
      };
      table.options.push(option);
    }
  }
};

export const heimdal: OptionParser = {
  functions: [{ name: 'getarg', argv: 3, read }],
};
