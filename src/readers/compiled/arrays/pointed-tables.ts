import { type Data, isName, WORD } from './data.js';
import { offsetsIn, pointedBytes, ROWS_READ } from './lists.js';
import { evidentOptions, optionsIn } from './option-rows.js';
import type { OptionTable } from './owners.js';
import { Records } from './records.js';
import { slotsPointingTo } from './search.js';

/** How far into its struct a name is, at most. */
const MAX_NAME_OFFSET = 16 * WORD;

/** Pointers to structs, side by side. */
interface PointerList {
  start: number;
  rows: number[];
}

/** The lists of pointers to options that lead to one of these names, as Go's `[]*Option` does. */
export function pointedTables(data: Data, helpSlots: readonly number[]): OptionTable[] {
  const offsets = offsetsIn(MAX_NAME_OFFSET);
  const holders = slotsPointingTo(
    data.image,
    helpSlots.flatMap((slot) => offsets.map((offset) => slot - offset)),
  );
  const tables = new Map<number, OptionTable>();
  for (const slot of helpSlots) {
    for (const nameOffset of offsets) {
      const runs = (holders.get(slot - nameOffset) ?? []).map((holder) => runAround(data, holder, nameOffset));
      const run = runs.find(({ rows }) => evidentOptions(new Records(data, rows, pointedBytes(rows)))?.hasHelp);
      if (!run) continue;
      if (!tables.has(run.start)) tables.set(run.start, withItsKin(data, run, nameOffset, helpSlots));
      break;
    }
  }
  return [...tables.values()].filter(({ options }) => options.length > 0);
}

/**
 * A program may keep its options in several lists, of which one has `--help`. The linker puts the structs of all side
 * by side, with those of lists that serve other ends; only lists that have letters count.
 */
function withItsKin(data: Data, own: PointerList, nameOffset: number, helpSlots: readonly number[]): OptionTable {
  const bytes = pointedBytes(own.rows);
  const structs = new Set(own.rows);
  for (const row of structs) {
    const neighbours = [row - bytes, row + bytes].filter((next) => isName(data.text(next + nameOffset)));
    for (const next of neighbours) if (structs.size < ROWS_READ) structs.add(next);
  }
  const runs: PointerList[] = [];
  for (const holder of [...slotsPointingTo(data.image, structs).values()].flat()) {
    const isKnown = runs.some(({ start, rows }) => holder >= start && holder < start + rows.length * WORD);
    if (!isKnown) runs.push(runAround(data, holder, nameOffset));
  }
  const hasOtherHelp = (row: number): boolean => helpSlots.includes(row + nameOffset) && !own.rows.includes(row);
  const options = slicesOf(data, runs).flatMap((rows) => {
    const read = rows.some(hasOtherHelp) ? undefined : evidentOptions(new Records(data, rows, bytes));
    return read ? optionsIn(read) : [];
  });
  return { start: own.start, options };
}

/** Arrays can lie end to end. Where a pointer and a length in the data show their bounds, a run is cut there. */
function slicesOf(data: Data, runs: readonly PointerList[]): number[][] {
  const headers = slotsPointingTo(
    data.image,
    runs.flatMap(({ start, rows }) => rows.map((_, index) => start + index * WORD)),
  );
  return runs.flatMap(({ start, rows }) => {
    const slices = rows.flatMap((_, index) => {
      const count = headers.get(start + index * WORD)?.map((header) => data.count(header))[0];
      return count ? [rows.slice(index, index + count)] : [];
    });
    return slices.length > 0 ? slices : [rows];
  });
}

function runAround(data: Data, holder: number, nameOffset: number): PointerList {
  const leadsToName = (slot: number): boolean => isName(data.text((data.target(slot) ?? Number.NaN) + nameOffset));
  const rows: number[] = [];
  let start = holder;
  while (holder - start < ROWS_READ * WORD && leadsToName(start - WORD)) start -= WORD;
  for (let slot = start; rows.length < ROWS_READ && leadsToName(slot); slot += WORD) rows.push(data.word(slot));
  return { start, rows };
}
