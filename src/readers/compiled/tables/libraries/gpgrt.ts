import type { Datum } from '../../../../native/flow/datum.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { cStruct } from '../c-struct.js';
import { longName, type OptionParser, type ParserFunction, shortName } from '../parser.js';

/** `gpgrt_opt_t`, from gpgrt.h. */
const OPTION = cStruct({ short: 'int', long: 'pointer', flags: 'int', description: 'pointer' });
const [TYPE_MASK, ARGPARSE_OPT_OPTIONAL, ARGPARSE_OPT_IGNORE] = [7, 8, 64];
/** ARGPARSE_OPT_HEADER and ARGPARSE_OPT_VERBATIM: rows that only shape the help. */
const HELP_ONLY = (1 << 9) | (1 << 10);

function withTableAt(name: string, position: number): ParserFunction {
  return {
    name,
    read(call, table) {
      for (const array of table.alternatives(call.argument(position))) {
        // Rows are told by a string at their start, and here the name is the second field.
        const rowOf = (name: Datum): Datum => name.plus(-OPTION.offsets.long);
        const names = table.rows(array.plus(OPTION.offsets.long), OPTION.bytes, (name) => !OPTION.short(rowOf(name)));
        for (const row of [...names].map(rowOf)) {
          const flags = OPTION.flags(row) ?? 0;
          const long = OPTION.long(row).text;
          // `|NAME|text` names the argument; `@` hides the option, and before more text makes a heading.
          const text = OPTION.description(row).text ?? '@';
          const [, argumentName, description] = /^(?:\|=?([^|]*)\|)?(.*)/s.exec(text) ?? [];
          if (!long || long === '@' || flags & HELP_ONLY || /^@./s.test(text)) continue;
          table.options.push({
            names: [...shortName(OPTION.short(row)), ...longName(long)],
            argument: (flags & TYPE_MASK) === 0 ? 'none' : flags & ARGPARSE_OPT_OPTIONAL ? 'optional' : 'required',
            argumentName,
            description: text === '@' ? undefined : description,
            hidden: text === '@' || Boolean(flags & ARGPARSE_OPT_IGNORE),
            source: 'gpgrt',
          });
        }
      }
    },
  };
}

/** GnuPG's parser, in libgpg-error. */
export const gpgrt: OptionParser = {
  traits: { ...GNU_TRAITS, optionalFromNextWord: true },
  functions: [withTableAt('gpgrt_argparse', 2), withTableAt('gpgrt_argparser', 1)],
  builtIn: () => [
    { names: ['--help'], argument: 'none', description: 'print the list of options', source: 'gpgrt' },
    { names: ['--version'], argument: 'none', description: 'print the version', source: 'gpgrt' },
  ],
};
