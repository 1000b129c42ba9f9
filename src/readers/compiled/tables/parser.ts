import { isWithin } from '../../../gaps/budget.js';
import { InputError } from '../../../host/errors.js';
import type { Host } from '../../../host/host.js';
import { LIMITS } from '../../../host/limits.js';
import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import type { OptionSpec, ParserTraits } from '../../../spec/model.js';
import { visibleCharacter } from '../characters.js';
import type { Handler } from '../values/handler.js';

/** Whether a table that includes other tables is not yet too deep to read. */
export function isWithinNesting(depth: number): boolean {
  return isWithin(depth, LIMITS.nesting, { doing: 'reading its nested tables of options', unit: 'levels' });
}

/** What one call hands to a parser. */
export class Table {
  readonly options: OptionSpec[] = [];
  /** The code for each option, where the parser shows the way to it. */
  readonly handlers: Handler[] = [];
  /** Where this call departs from its parser's usual ways. */
  readonly traits: ParserTraits = {};
  /** Pointers to the parts that could not be read, or not for certain. */
  readonly unread: Datum[] = [];
  /** Whether some pointer had more than one possible target. The options of all are given. */
  hasAlternatives = false;
  /** Whether the program may take options besides these. */
  isPartial = false;

  /** The rows of a C array, up to the one that `isLast` says ends it or that cannot be read. */
  *rows(array: Datum, rowBytes: number, isLast: (row: Datum, index: number) => boolean): Generator<Datum> {
    for (let index = 0; ; index++) {
      if (index > LIMITS.tableRows)
        throw new InputError(`an option table is over the limit of ${LIMITS.tableRows} rows`);
      const row = array.plus(index * rowBytes);
      if (row.wasPartlyWritten(0)) this.unread.push(array);
      if (isLast(row, index)) {
        if (index === 0 && !row.isConstant && row.field(0).value !== 0) this.unread.push(array);
        return;
      }
      const first = row.field(0);
      if (!first.isNull && first.text === undefined) {
        // Memory that no store was seen to ends the table, unless rows go on after it.
        if (index === 0 || first.isKnown || row.plus(rowBytes).field(0).text !== undefined) this.unread.push(array);
        return;
      }
      yield row;
    }
  }

  /** Each thing that an argument may point to. One that is neither null nor a pointer is noted as unread. */
  alternatives(argument: Datum): Datum[] {
    const pointers = argument.pointers;
    this.hasAlternatives ||= pointers.length > 1;
    if (pointers.length === 0 && argument.value !== 0) this.unread.push(argument);
    this.unread.push(...pointers.filter((pointer) => pointer.mayBeReplaced));
    return pointers;
  }
}

export interface ParserFunction {
  name: string;
  /** Which of its arguments is argv, if one is. */
  argv?: number;
  read(call: Call, table: Table, context: ReadContext): void;
  /** Whether a call that has argv in that place goes to a nameless copy of this function inside the program. */
  isCopy?(call: Call): boolean;
}

export interface ReadContext {
  host: Host;
  /** All the calls that were found to this parser's functions. */
  calls: readonly Call[];
}

export interface OptionParser {
  traits: Readonly<ParserTraits>;
  functions: readonly ParserFunction[];
  /** Its functions that give no options by themselves. Their calls are reported to `read`, and not followed. */
  companions?: readonly string[];
  /**
   * The functions that return the next option, or -1 at the end. Programs are evaluated as if given no options: that
   * skips the code for each, and the tables of the modes that only an option turns on.
   */
  iterators?: readonly string[];
  /** Its tables add up over many calls. Otherwise each call is given all there is. */
  accumulates?: boolean;
  /** Functions in other libraries that add options for this parser, and are followed although they get no argv. */
  contributors?: RegExp;
  /** Functions in other libraries that give the table through which a contributor is called. */
  accessors?: RegExp;
  /** The options that the parser adds by itself, given all the calls to it and all that they hand over. */
  builtIn?(calls: readonly Call[], options: readonly OptionSpec[]): OptionSpec[];
}

/** `-x` for a key that a user can type after a dash. */
export function shortName(key: number | undefined): string[] {
  const letter = visibleCharacter(key);
  return letter && letter !== '-' ? [`-${letter}`] : [];
}

export function longName(name: string | undefined, dashes = '--'): string[] {
  return name ? [dashes + name] : [];
}
