import { compute } from './arithmetic.js';
import type { Call } from './call.js';
import { CTYPE_MODELS } from './ctype.js';
import type { ProgramName } from './program-name.js';
import { atomsOf, doubted, Symbolic, type Value } from './value.js';

/** Applies a function's effect to the call's state and gives its result. `fresh` is a result of its own identity. */
export type Model = (call: Call, fresh: () => Symbolic) => Value;

/** A copy is made cell by cell, and a larger one is a buffer rather than a table. */
const MAX_COPIED_BYTES = 64 * 1024;
const SLASH = 0x2f;

function text(call: Call, index: number, likely = false): Buffer | undefined {
  const value = call.value(index);
  return call.frame.memory.text(call.state, likely ? call.argument(index).pointers[0]?.value : value, likely);
}

function nameIn(value: Value): ProgramName | undefined {
  return value instanceof Symbolic && value.offset >= 0 ? value.origin.name : undefined;
}

/** What `look` makes of a string. Of the program's name, that is then all that was asked. */
function examine(call: Call, index: number, look: (bytes: Buffer) => number): number | undefined {
  const value = call.value(index);
  const name = nameIn(value);
  if (!name) {
    const bytes = text(call, index);
    return bytes && look(bytes);
  }
  const { offset } = value as Symbolic;
  return name.ask((each) => (offset > Buffer.byteLength(each) ? undefined : look(Buffer.from(each).subarray(offset))));
}

function advance(call: Call, pointer: Value, bytes: Value): Value {
  return compute('add', pointer, bytes, 8, call.frame.memory.arrayAt);
}

function byteCount(call: Call, index: number): number {
  const count = call.argument(index).integer ?? 0;
  return count > 0 && count <= MAX_COPIED_BYTES ? count : 0;
}

/** Stores `length` bytes in words where it can, so that pointers stay whole. */
function fill(call: Call, target: Value, length: number, valueAt: (offset: number, size: number) => Value): void {
  for (let offset = 0; offset < length; ) {
    const size = length - offset >= 8 ? 8 : 1;
    call.frame.memory.store(call.state, target, offset, size, valueAt(offset, size));
    offset += size;
  }
}

function storeText(call: Call, target: Value, bytes: Buffer): void {
  for (let offset = 0; offset <= bytes.length; offset++) {
    call.frame.memory.store(call.state, target, offset, 1, bytes[offset] ?? 0);
  }
}

const copyMemory: Model = (call) => {
  const [target, source] = [call.value(0), call.value(1)];
  fill(call, target, byteCount(call, 2), (offset, size) => call.frame.memory.load(call.state, source, offset, size));
  return target;
};

function copyText(appends: boolean, returnsEnd: boolean): Model {
  return (call) => {
    const [kept, added] = [appends ? text(call, 0, true) : Buffer.alloc(0), text(call, 1, true)];
    if (kept && added) storeText(call, advance(call, call.value(0), kept.length), added);
    else if (!appends) call.frame.memory.store(call.state, call.value(0), 0, 1, undefined);
    return returnsEnd ? advance(call, call.value(0), added?.length) : call.value(0);
  };
}

function compareText(bounded: boolean, foldsCase: boolean): Model {
  return (call, fresh) => {
    const limit = bounded ? call.value(2) : Number.POSITIVE_INFINITY;
    if (typeof limit !== 'number') return fresh();
    const comparable = (bytes: Buffer): string => {
      const compared = bytes.toString('latin1', 0, limit < 0 ? undefined : limit);
      return foldsCase ? compared.toLowerCase() : compared;
    };
    const side = nameIn(call.value(0)) ? 0 : 1;
    const other = text(call, 1 - side);
    const result =
      other &&
      examine(call, side, (own) => {
        const [first, second] =
          side === 0 ? [comparable(own), comparable(other)] : [comparable(other), comparable(own)];
        return first === second ? 0 : first < second ? 0xffffffff : 1;
      });
    return result ?? fresh();
  };
}

/** Gives an offset into a string, or -1. */
type Find = (haystack: Buffer) => number;

/** Searches the first argument. What is not known is somewhere in that string, or null. */
function search(findFor: (call: Call) => Find | undefined): Model {
  return (call, fresh) => {
    const find = findFor(call);
    const offset = find && examine(call, 0, find);
    if (offset === undefined) return fresh();
    return offset < 0 ? 0 : advance(call, call.value(0), offset);
  };
}

function findCharacter(last: boolean): Model {
  return search((call) => {
    const character = call.value(1);
    if (typeof character !== 'number') return undefined;
    return (haystack) =>
      character === 0 ? haystack.length : last ? haystack.lastIndexOf(character) : haystack.indexOf(character);
  });
}

const findText = search((call) => {
  const needle = text(call, 1);
  return needle && ((haystack) => haystack.indexOf(needle));
});

const length: Model = (call, fresh) => {
  if (nameIn(call.value(0))) return examine(call, 0, (bytes) => bytes.length) ?? fresh();
  const likely = text(call, 0, true)?.length;
  // A buffer on the stack is the function's own, and the length is only used to go on filling it.
  return (text(call, 0) || call.argument(0).isOnStack ? likely : doubted(likely)) ?? fresh();
};

/** A copy of a string that is not known, or of one that we supplied, can stand for the original. */
const duplicate: Model = (call, fresh) => {
  const original = call.value(0);
  if (nameIn(call.argument(0).pointers[0]?.value)) return original;
  const bytes = original instanceof Symbolic && original.origin.bytes ? undefined : text(call, 0, true);
  if (!bytes) return original;
  storeText(call, fresh(), bytes);
  return fresh();
};

const setMemory: Model = (call) => {
  const isZero = typeof call.value(1) === 'number' && (call.value(1) as number) % 256 === 0;
  fill(call, call.value(0), byteCount(call, 2), () => (isZero ? 0 : undefined));
  return call.value(0);
};

const setZero: Model = (call, fresh) => {
  fill(call, call.value(0), byteCount(call, 1), () => 0);
  return fresh();
};

/** Apple's compiler calls this for a loop that gives each element of an array the same value. */
const repeatPattern: Model = (call, fresh) => {
  const { memory } = call.frame;
  fill(call, call.value(0), byteCount(call, 2), (at, size) => memory.load(call.state, call.value(1), at % 16, size));
  return fresh();
};

/** The name is kept at the function's own address, as if that were the variable behind it. */
const programName: Model = (call, fresh) =>
  (call.callee?.imported ? call.frame.memory.load(call.state, call.callee.address, 0, 8) : undefined) ?? fresh();

const argument =
  (index: number): Model =>
  (call) =>
    call.value(index);

const LISTED: [names: string, Model][] = [
  ['memcpy memmove', copyMemory],
  ['mempcpy', (call, fresh) => advance(call, copyMemory(call, fresh), call.value(2))],
  ['memset', setMemory],
  ['bzero __bzero', setZero],
  ['memset_pattern16', repeatPattern],
  ['getprogname', programName],
  ['strcpy strncpy strlcpy', copyText(false, false)],
  ['stpcpy', copyText(false, true)],
  ['strcat strncat strlcat', copyText(true, false)],
  ['strdup g_strdup xstrdup', duplicate],
  ['strlen', length],
  ['strcmp g_strcmp0', compareText(false, false)],
  ['strncmp memcmp bcmp', compareText(true, false)],
  ['strcasecmp g_ascii_strcasecmp', compareText(false, true)],
  ['strncasecmp', compareText(true, true)],
  ['strchr', findCharacter(false)],
  ['strrchr', findCharacter(true)],
  ['strstr', findText],
  [
    'basename __xpg_basename lbasename g_path_get_basename',
    search(() => (haystack) => haystack.lastIndexOf(SLASH) + 1),
  ],
  // The untranslated text serves as a description.
  ['gettext libintl_gettext', argument(0)],
  ['dgettext dcgettext g_dgettext libintl_dgettext libintl_dcgettext', argument(1)],
  ['malloc calloc xmalloc xcalloc g_malloc g_malloc0 g_malloc_n g_malloc0_n _Znwm _Znam', (_, fresh) => fresh()],
  [
    'realloc xrealloc reallocarray g_realloc',
    (call, fresh) => atomsOf(call.value(0)).find((atom) => atom !== 0) ?? fresh(),
  ],
  ['free getenv setlocale bindtextdomain textdomain __errno_location __error', (_, fresh) => fresh()],
  ...CTYPE_MODELS,
];

/** The C library functions whose effect we know. A fortified `__name_chk` takes the same leading arguments. */
export const C_LIBRARY: ReadonlyMap<string, Model> = new Map(
  LISTED.flatMap(([names, model]) =>
    names.split(' ').flatMap((name) => [[name, model] as const, [`__${name}_chk`, model] as const]),
  ),
);
