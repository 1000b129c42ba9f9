import { longName, type OptionParser, shortName } from '../parser.js';

/** `apr_getopt_option_t`, from apr_getopt.h. */
const OPTION = { bytes: 24, name: 0, optch: 8, hasArg: 12, description: 16 };

/** The Apache Portable Runtime's parser. */
export const apr: OptionParser = {
  functions: [
    {
      name: 'apr_getopt_long',
      read(call, table) {
        for (const array of table.alternatives(call.argument(1))) {
          for (const row of table.rows(array, OPTION.bytes, (each) => !each.integerAt(OPTION.optch, 4))) {
            table.options.push({
              names: [...shortName(row.integerAt(OPTION.optch, 4)), ...longName(row.field(OPTION.name).text)],
              argument: row.integerAt(OPTION.hasArg, 4) ? 'required' : 'none',
              description: row.field(OPTION.description).text,
              source: 'apr',
            });
          }
        }
      },
    },
  ],
};
