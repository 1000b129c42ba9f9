import type { Module } from '../../../native/program/module.js';
import { type Data, isName, WORD } from './data.js';
import { type ListShape, offsetsIn, runOfRows } from './lists.js';
import { evidentOptions, optionsIn } from './option-rows.js';
import type { OptionTable } from './owners.js';
import { best, Records } from './records.js';
import { slotsPointingTo } from './search.js';

/** Each size up to this is tried as that of a row. */
const MAX_STRUCT_BYTES = 40 * WORD;

/** Like structs side by side, of which it is not yet known where each starts. */
interface Run {
  /** The slots of their names. */
  names: number[];
  bytes: number;
}

/** The arrays of option structs that hold one of these names. */
export function inlineTables(module: Module, data: Data, helpSlots: readonly number[]): OptionTable[] {
  const runs: Run[] = [];
  for (const slot of helpSlots) {
    const run = runs.some(({ names }) => names.includes(slot)) ? undefined : runAround(data, slot);
    if (run) runs.push(run);
  }
  const holders = slotsPointingTo(data.image, runs.flatMap(possibleStarts));
  const isHeld = (start: number): boolean =>
    holders.get(start)?.some((slot) => data.count(slot) && data.text(slot) === undefined) ?? false;
  return runs.flatMap((run) => {
    // Only what mentions an array shows where its rows start, and where the next array of the same type does.
    const held = possibleStarts(run).filter(isHeld);
    const starts = (held.length > 0 ? held : mentionedIn(module, run)).filter((start) =>
      isWithinRows(data, run, start),
    );
    return cutAt(run, starts, helpSlots).flatMap((rows) => {
      const read = evidentOptions(new Records(data, rows, run.bytes));
      return read?.hasHelp ? { start: rows[0] as number, options: optionsIn(read) } : [];
    });
  });
}

function runAround(data: Data, slot: number): Run | undefined {
  const runs = offsetsIn(MAX_STRUCT_BYTES)
    .filter((bytes) => bytes > 2 * WORD && [-2, -1, 1, 2].some((rows) => isName(data.text(slot + rows * bytes))))
    .map((bytes) => {
      const shape: ListShape = { form: 'inline', bytes, nameOffset: 0 };
      const earlier = runOfRows(data, slot, shape, undefined, -bytes).reverse();
      return { bytes, names: [...earlier, ...runOfRows(data, slot, shape).slice(1)] };
    });
  const run = best(runs, ({ names }) => new Set(names.map((each) => data.text(each))).size);
  // Finding the start takes a search of all data, so first see whether these are options, with the name first or last.
  const isOptions = ({ names, bytes }: Run): boolean =>
    [0, bytes - 2 * WORD].some((lead) => {
      const rows = names.map((each) => each - lead);
      return evidentOptions(new Records(data, rows, bytes));
    });
  return run && isOptions(run) ? run : undefined;
}

function possibleStarts({ names, bytes }: Run): number[] {
  return names.flatMap((slot) => offsetsIn(bytes).map((offset) => slot - offset));
}

function mentionedIn({ references }: Module, { names, bytes }: Run): number[] {
  return references
    .into({ start: (names[0] as number) - bytes + WORD, end: (names.at(-1) as number) + 1 })
    .flatMap(({ use, target }) => (use === 'address' && target % WORD === 0 ? target : []));
}

/**
 * A table's strings often lie right before it, and code mentions them too, so such a start has to be ruled out. Text
 * fills the highest byte of a word, which a pointer or a length leaves zero: there it differs from the next row.
 */
function isWithinRows(data: Data, { names, bytes }: Run, start: number): boolean {
  const isFull = (address: number): boolean => data.integer(address + WORD - 1, 1) !== 0;
  return offsetsIn((names[0] as number) - start).every((at) => isFull(start + at) === isFull(start + bytes + at));
}

/**
 * The rows of each array in a run, since arrays of one type lie end to end. Code mentions single rows as well as
 * starts. Each command's array has one row for `--help`, so a mention counts as a start only between two of those.
 */
function cutAt({ names, bytes }: Run, starts: readonly number[], helpSlots: readonly number[]): number[][] {
  if (starts.length === 0) return [];
  const first = starts.reduce((lowest, start) => Math.min(lowest, start));
  const own = names.filter((slot) => slot >= first);
  const lead = (own[0] as number) - first;
  const arrays: number[][] = [[]];
  let helpsLeft = own.filter((slot) => helpSlots.includes(slot)).length;
  let hasHelp = false;
  for (const slot of lead < bytes ? own : []) {
    if (hasHelp && helpsLeft > 0 && starts.includes(slot - lead)) {
      arrays.push([]);
      hasHelp = false;
    }
    arrays.at(-1)?.push(slot - lead);
    if (helpSlots.includes(slot)) [hasHelp, helpsLeft] = [true, helpsLeft - 1];
  }
  return arrays;
}
