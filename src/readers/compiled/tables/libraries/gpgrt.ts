import { longName, type OptionParser, type ParserFunction, shortName } from '../parser.js';

/** `gpgrt_opt_t`, from gpgrt.h. The row is read from its name on, which is not its first field. */
const OPTION = { bytes: 32, name: 8, shortFromName: -8, flagsFromName: 8, descriptionFromName: 16 };
const [TYPE_MASK, ARGPARSE_OPT_OPTIONAL, ARGPARSE_OPT_IGNORE] = [7, 8, 64];
/** ARGPARSE_OPT_HEADER and ARGPARSE_OPT_VERBATIM: rows that only shape the help. */
const HELP_ONLY = (1 << 9) | (1 << 10);

function withTableAt(name: string, position: number): ParserFunction {
  return {
    name,
    read(call, table) {
      for (const array of table.alternatives(call.argument(position))) {
        const rows = table.rows(
          array.plus(OPTION.name),
          OPTION.bytes,
          (row) => !row.integerAt(OPTION.shortFromName, 4),
        );
        for (const row of rows) {
          const flags = row.integerAt(OPTION.flagsFromName, 4) ?? 0;
          const long = row.field(0).text;
          // `|NAME|text` names the argument; `@` hides the option, and before more text makes a heading.
          const text = row.field(OPTION.descriptionFromName).text ?? '@';
          const [, argumentName, description] = /^(?:\|=?([^|]*)\|)?(.*)/s.exec(text) ?? [];
          if (!long || long === '@' || flags & HELP_ONLY || /^@./s.test(text)) continue;
          table.options.push({
            names: [...shortName(row.integerAt(OPTION.shortFromName, 4)), ...longName(long)],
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
  functions: [withTableAt('gpgrt_argparse', 2), withTableAt('gpgrt_argparser', 1)],
  builtIn: () => [
    { names: ['--help'], argument: 'none', description: 'print the list of options', source: 'gpgrt' },
    { names: ['--version'], argument: 'none', description: 'print the version', source: 'gpgrt' },
  ],
};
