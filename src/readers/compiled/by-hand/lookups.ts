import { atomsOf, Symbolic } from '../../../native/flow/value.js';
import type { Module } from '../../../native/program/module.js';
import { StructArray } from './struct-array.js';
import { comparesStrings, type WordCall } from './word-walk.js';

/** An array of structs that a word is searched for in. */
export interface Lookup {
  found: WordCall;
  array: StructArray;
}

/** What one call site matches words with: these strings, or the field at `slot` in any row. */
interface Search {
  found: WordCall;
  strings: Set<number>;
  slot?: number;
}

/** Whether code mentions an address, as it does the start of an array or the name in its first or second row. */
function mentionedIn(module: Module): (address: number) => boolean {
  return (address) => module.references.into({ start: address, end: address + 1 }).length > 0;
}

/**
 * One call that is given several names in turn, or an element of an array, is a search. Each search gives its whole
 * array, although evaluation may have seen only the first rows.
 */
export function findLookups(module: Module, calls: readonly WordCall[]): Lookup[] {
  const { image } = module;
  const searches = new Map<number, Search>();
  for (const found of calls) {
    const { call, other } = found;
    const search = searches.get(call.site) ?? { found, strings: new Set() };
    searches.set(call.site, search);
    if (call.callee?.name === 'bsearch') search.slot = call.argument(1).address;
    for (const atom of atomsOf(call.value(other))) {
      const from = atom instanceof Symbolic ? atom.origin.from : undefined;
      if (from?.origin.kind === 'array') search.slot ??= from.origin.address + from.offset;
      if (typeof atom === 'number' && image.isConstant(atom)) search.strings.add(atom);
    }
  }
  const lookups = new Map<number, Lookup>();
  for (const { found, strings, slot } of searches.values()) {
    const byNames = strings.size > 1 ? StructArray.naming(image, [...strings], mentionedIn(module)) : undefined;
    const array =
      byNames ??
      (slot === undefined || Number.isNaN(slot) ? undefined : StructArray.startingAt(image, slot, () => true));
    if (array && !lookups.has(array.slots[0] as number)) lookups.set(array.slots[0] as number, { found, array });
  }
  return [...lookups.values(), ...unrolledSearches(module, [...searches.values()])];
}

/** A compiler can unroll a short search into one call for each name, and still leave the array in place. */
function unrolledSearches(module: Module, searches: readonly Search[]): Lookup[] {
  const byFunction = new Map<number, Search[]>();
  for (const search of searches.filter(({ found, strings }) => strings.size === 1 && comparesStrings(found))) {
    const { entry } = search.found.call.frame;
    byFunction.set(entry, [...(byFunction.get(entry) ?? []), search]);
  }
  return [...byFunction.values()].flatMap((run) => {
    const strings = run.flatMap((search) => [...search.strings]);
    const array = run.length > 1 ? StructArray.naming(module.image, strings, mentionedIn(module)) : undefined;
    return array && array.slots.length <= run.length ? { found: (run[0] as Search).found, array } : [];
  });
}
