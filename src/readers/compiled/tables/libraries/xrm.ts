import { cStruct } from '../c-struct.js';
import type { OptionParser, ParserFunction } from '../parser.js';

/** `XrmOptionDescRec`, from Xresource.h. */
const OPTION = cStruct({ option: 'pointer', specifier: 'pointer', argKind: 'int', value: 'pointer' });
/** XrmoptionStickyArg, XrmoptionSepArg, XrmoptionResArg and XrmoptionSkipArg. */
const KINDS_WITH_ARGUMENT = [2, 3, 4, 5];

/** The table's length is the argument after it. */
function withTableAt(name: string, position: number): ParserFunction {
  return {
    name,
    read(call, table) {
      const count = call.argument(position + 1).integer;
      // The parser leaves the words that it does not know for the toolkit, or the program, to look at.
      table.isPartial = true;
      for (const array of count ? table.alternatives(call.argument(position)) : []) {
        for (const row of table.rows(array, OPTION.bytes, (_, index) => index === count)) {
          const option = OPTION.option(row).text ?? '';
          const takesArgument = KINDS_WITH_ARGUMENT.includes(OPTION.argKind(row) ?? 0);
          if (!option.startsWith('-')) continue;
          table.options.push({
            names: [option],
            argument: takesArgument ? 'required' : 'none',
            separate: true,
            source: 'xrm',
          });
        }
      }
    },
  };
}

/** The X resource manager's parser, and the X Toolkit functions that hand a program's table to it. */
export const xrm: OptionParser = {
  traits: { clusters: false, attachedValue: false, longValue: 'separate', abbreviations: true },
  functions: [
    withTableAt('XrmParseCommand', 1),
    withTableAt('XtInitialize', 2),
    withTableAt('XtAppInitialize', 2),
    withTableAt('XtVaAppInitialize', 2),
    withTableAt('XtOpenApplication', 2),
    withTableAt('XtVaOpenApplication', 2),
    withTableAt('XtOpenDisplay', 4),
  ],
};
