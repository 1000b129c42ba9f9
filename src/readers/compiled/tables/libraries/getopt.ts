import type { Call } from '../../../../native/flow/call.js';
import { comparedConstants } from '../../../../native/flow/compared-constants.js';
import type { Datum } from '../../../../native/flow/datum.js';
import type { ArgumentKind, OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { GNU_TRAITS } from '../../../../spec/traits.js';
import { afterCall, type Handler } from '../../values/handler.js';
import { optargsOf } from '../../values/optarg.js';
import { cStruct } from '../c-struct.js';
import { type OptionParser, type ParserFunction, shortName, Table } from '../parser.js';

/** `struct option`, from getopt.h. */
const OPTION = cStruct({ name: 'pointer', hasArg: 'int', flag: 'pointer', val: 'int' });
const [OPTSTRING, LONG_OPTIONS, LONG_INDEX] = [2, 3, 4];
const OPTSTRING_SHAPE = /^[-+]?:?(?:[!-9<-~](?:::?|;)?)*$/;
const LONG_NAME_SHAPE = /^[!-~]{1,100}$/;
const [COLON, DASH] = [':'.charCodeAt(0), '-'.charCodeAt(0)];
/** `-ab` is first tried as the start of a long name, so it cannot be relied on as a cluster. */
export const LONG_ONLY_TRAITS: Readonly<ParserTraits> = { eitherDashes: true, clusters: false };
/** As POSIX and Apple's `getopt` have it, and as a leading `+` asks for: the options end at the first operand. */
const IN_ORDER_TRAITS: Readonly<ParserTraits> = { afterSubcommand: false };

/** A leading `+`, `-` or `:` sets a mode. `W;` makes `-W name` stand for `--name`. */
function parseOptstring(optstring: string): Map<string, ArgumentKind> {
  const kinds = new Map<string, ArgumentKind>();
  for (const [, letter = '', marks] of optstring.replace(/^[-+]/, '').matchAll(/([^:;])(::?|;)?/g)) {
    const [name] = shortName(letter.charCodeAt(0));
    if (name && !kinds.has(name))
      kinds.set(name, marks === undefined ? 'none' : marks === '::' ? 'optional' : 'required');
  }
  return kinds;
}

function longRows(array: Datum, table: Table): Datum[] {
  return [...table.rows(array, OPTION.bytes, (row) => OPTION.name(row).isNull)];
}

function readShort(call: Call, table: Table): Map<string, ArgumentKind> {
  const optstrings = table.alternatives(call.argument(OPTSTRING)).flatMap((pointer) => {
    const { text } = pointer;
    // A buffer with a mode and no letter was filled by code that was not followed.
    const isUnfilled = /^[-+:]*$/.test(text ?? '') && !pointer.isConstant;
    if (text === undefined || pointer.mayHoldMore(text.length) || isUnfilled) table.unread.push(pointer);
    return text ?? [];
  });
  if (optstrings.some((optstring) => optstring.startsWith('+'))) Object.assign(table.traits, IN_ORDER_TRAITS);
  return new Map(optstrings.reverse().flatMap((optstring) => [...parseOptstring(optstring)]));
}

/** getopt returns an option's key, with its argument in `optarg` and a long one's row where the caller asks for it. */
function handlerOf(option: OptionSpec, call: Call, key: number | undefined, row?: number): Handler {
  const start: Handler['start'] = ({ memory }, argument) => {
    const optargs = optargsOf(call);
    const place = key === undefined || optargs.length === 0 ? undefined : afterCall(call, key >>> 0);
    if (!place) return undefined;
    for (const optarg of optargs)
      memory.store(place[1], optarg, 0, call.frame.module.architecture.pointerBytes, argument);
    if (row !== undefined && !call.argument(LONG_INDEX).isNull)
      memory.store(place[1], call.value(LONG_INDEX), 0, 4, row);
    return place;
  };
  return { option, call, start };
}

function reader(source: string, takesLong: boolean, traits: ParserTraits = {}): ParserFunction['read'] {
  return (call, table) => {
    const isBsd = !takesLong && call.callee?.imported && call.frame.module.image.platform === 'darwin';
    Object.assign(table.traits, traits, isBsd && IN_ORDER_TRAITS);
    const short = readShort(call, table);
    const byEffect = new Map<string, OptionSpec>();
    const arrays = takesLong ? table.alternatives(call.argument(LONG_OPTIONS)) : [];
    for (const [index, row] of arrays.flatMap((array) => [...longRows(array, table).entries()])) {
      const name = OPTION.name(row).text ?? '';
      const hasArg = OPTION.hasArg(row);
      const argument =
        hasArg === undefined ? undefined : hasArg === 0 ? 'none' : hasArg === 2 ? 'optional' : 'required';
      // With a flag to set, `val` is what gets stored and has nothing to do with a letter.
      const key = OPTION.flag(row).pointers.some((flag) => flag.isKnown) ? 0 : OPTION.val(row);
      const [letter] = shortName(key);
      const pairs = letter !== undefined && (short.get(letter) === argument || byEffect.has(`${letter} ${argument}`));
      // A third dash is how GNU programs keep an option for their own tests.
      const hidden = name.startsWith('-') || undefined;
      let option = pairs && !hidden ? byEffect.get(`${letter} ${argument}`) : undefined;
      if (!option) {
        option = { names: [], argument, hidden, source };
        table.options.push(option);
        table.handlers.push(handlerOf(option, call, key, index));
        if (pairs && !hidden) {
          option.names.push(letter);
          short.delete(letter);
          byEffect.set(`${letter} ${argument}`, option);
        }
      }
      option.names.push(`--${name}`);
    }
    for (const [name, argument] of short) {
      const option = { names: [name], argument, source };
      table.options.push(option);
      table.handlers.push(handlerOf(option, call, name.charCodeAt(1)));
    }
  };
}

function hasLongTable(call: Call): boolean {
  const table = new Table();
  const rows = call.argument(LONG_OPTIONS).pointers.flatMap((array) => longRows(array, table));
  const isRow = (row: Datum): boolean =>
    LONG_NAME_SHAPE.test(OPTION.name(row).text ?? '') && [0, 1, 2].includes(OPTION.hasArg(row) ?? -1);
  return rows.length > 0 && rows.every(isRow);
}

/** Every getopt looks for a dash at the start of a word, and for a colon in its optstring. */
function isGetoptCopy(call: Call): boolean {
  if (!OPTSTRING_SHAPE.test(call.argument(OPTSTRING).text ?? ' ')) return false;
  const compared = comparedConstants(call);
  return compared.has(COLON) && compared.has(DASH);
}

export const getopt: OptionParser = {
  traits: GNU_TRAITS,
  iterators: ['getopt', '__posix_getopt', 'getopt_long', 'getopt_long_only'],
  functions: [
    {
      name: 'getopt_long',
      argv: 1,
      read: reader('getopt_long', true),
      isCopy: (call) => hasLongTable(call) && isGetoptCopy(call),
    },
    { name: 'getopt_long_only', argv: 1, read: reader('getopt_long_only', true, LONG_ONLY_TRAITS) },
    {
      name: 'getopt',
      argv: 1,
      read: reader('getopt', false),
      isCopy: (call) => Boolean(call.argument(OPTSTRING).text) && isGetoptCopy(call),
    },
    { name: '__posix_getopt', argv: 1, read: reader('getopt', false, IN_ORDER_TRAITS) },
  ],
};
