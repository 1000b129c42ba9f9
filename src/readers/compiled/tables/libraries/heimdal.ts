import type { OptionSpec } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { cStruct } from '../c-struct.js';
import { longName, type OptionParser, type ParserFunction, shortName } from '../parser.js';

/** `struct getargs`, from getarg.h. */
const GETARGS = cStruct({
  longName: 'pointer',
  shortName: 'char',
  type: 'int',
  value: 'pointer',
  help: 'pointer',
  argHelp: 'pointer',
});
const [ARG_FLAG, ARG_NEGATIVE_FLAG, ARG_COUNTER] = [2, 3, 7];

const read: ParserFunction['read'] = (call, table) => {
  const count = call.argument(1).integer;
  if (count === undefined) table.unread.push(call.argument(1));
  for (const array of count ? table.alternatives(call.argument(0)) : []) {
    for (const row of table.rows(array, GETARGS.bytes, (_, index) => index === count)) {
      const type = GETARGS.type(row) ?? 0;
      const isFlag = [ARG_FLAG, ARG_NEGATIVE_FLAG, ARG_COUNTER].includes(type);
      const option: OptionSpec = {
        names: [
          ...shortName(GETARGS.shortName(row)),
          ...longName(GETARGS.longName(row).text, type === ARG_NEGATIVE_FLAG ? '--no-' : '--'),
        ],
        argument: isFlag ? 'none' : 'required',
        argumentName: isFlag ? undefined : GETARGS.argHelp(row).text,
        description: GETARGS.help(row).text,
        source: 'getarg',
      };
      table.options.push(option);
    }
  }
};

export const heimdal: OptionParser = {
  traits: { ...GNU_TRAITS, longValue: 'joined' },
  functions: [{ name: 'getarg', argv: 3, read }],
};
