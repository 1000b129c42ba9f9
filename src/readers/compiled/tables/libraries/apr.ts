import { GNU_TRAITS } from '../../../../spec/traits.js';
import { cStruct } from '../c-struct.js';
import { longName, type OptionParser, shortName } from '../parser.js';

/** `apr_getopt_option_t`, from apr_getopt.h. */
const OPTION = cStruct({ name: 'pointer', optch: 'int', hasArg: 'int', description: 'pointer' });

/** The Apache Portable Runtime's parser. */
export const apr: OptionParser = {
  traits: { ...GNU_TRAITS, abbreviations: false },
  functions: [
    {
      name: 'apr_getopt_long',
      read(call, table) {
        for (const array of table.alternatives(call.argument(1))) {
          for (const row of table.rows(array, OPTION.bytes, (each) => !OPTION.optch(each))) {
            table.options.push({
              names: [...shortName(OPTION.optch(row)), ...longName(OPTION.name(row).text)],
              argument: OPTION.hasArg(row) ? 'required' : 'none',
              description: OPTION.description(row).text,
              source: 'apr',
            });
          }
        }
      },
    },
  ],
};
