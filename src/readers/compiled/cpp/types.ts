import type { Call } from '../../../native/flow/call.js';
import type { Datum } from '../../../native/flow/datum.js';
import type { Range } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';

const WORD = 8;
/** Unoptimized, `make_shared` comes to the constructor after this many calls. */
const MAX_DEPTH = 8;
/** A function that only makes an object is small, and so is one that is worth a look. */
const MAX_MAKER_BYTES = 1500;

const mentionedByFunction = new WeakMap<Module, Map<number, string[]>>();

/** The mangled name of an object's class, which stripping leaves if that has virtual functions. */
export function typeOf(object: Datum, module: Module): string | undefined {
  const table = object.field(0).address;
  return table === undefined ? undefined : typeOfTable(module, table);
}

/** The classes of the objects that the code from `since` up to a call makes, itself or through small functions. */
export function typesMentioned({ frame, site }: Call, since: number): string[] {
  return since < site ? typesIn(frame.module, { start: since, end: site }, 0) : [];
}

function typesIn(module: Module, range: Range, depth: number): string[] {
  const types = module.references.from(range).flatMap(({ target, use }) => {
    if (use === 'call') return typesMadeBy(module, target, depth + 1);
    const table = use === 'read' ? (module.image.memory.integer(target, WORD) ?? 0) : target;
    // Code takes the address of the table's first function, or that of its header of two words.
    return typeOfTable(module, table) ?? typeOfTable(module, table + 2 * WORD) ?? [];
  });
  return [...new Set(types)];
}

function typesMadeBy(module: Module, entry: number, depth: number): string[] {
  if (depth > MAX_DEPTH || !module.image.isFunction(entry) || module.callee(entry).imported) return [];
  const known = mentionedByFunction.get(module) ?? new Map<number, string[]>();
  mentionedByFunction.set(module, known);
  if (!known.has(entry)) {
    const range = module.functionAt(entry);
    known.set(entry, []);
    if (range.start === entry && range.end - entry <= MAX_MAKER_BYTES) known.set(entry, typesIn(module, range, depth));
  }
  return known.get(entry) ?? [];
}

/** Before a table of virtual functions lies a pointer to the `type_info`, whose second word is the name. */
function typeOfTable({ image: { memory } }: Module, table: number): string | undefined {
  const info = memory.integer(table - WORD, WORD);
  const name = info && memory.integer(info + WORD, WORD);
  const text = name ? memory.stringBytes(name)?.toString('latin1') : undefined;
  return text && /^\*?(?:N|St|\d)\w+$/.test(text) ? text : undefined;
}
