import type { Module } from '../../../native/program/module.js';
import { type Account, fromCode, type OptionEvidence, type SubcommandEvidence } from '../../../spec/evidence.js';
import { type Data, isName, MAX_ROWS, WORD } from './data.js';
import { type ListShape, offsetsIn, pointedBytes, runOfRows } from './lists.js';
import { optionsIn, readOptionRows } from './option-rows.js';
import { ownersOf } from './owners.js';
import { best, Records } from './records.js';
import { slotsPointingTo } from './search.js';

/** How far into its struct a name is, and how large such a struct is, at most. */
const [MAX_NAME_OFFSET, MAX_STRUCT_BYTES] = [16 * WORD, 40 * WORD];
/** Fewer rows show too little to be told from other structs. */
const MIN_ROWS = 4;

interface HelpTable {
  start: number;
  options: OptionEvidence[];
}

/** Tables that nothing names, found from the row that nearly each of them has: `--help`. `slots` hold that name. */
export function readHelpTables(module: Module, data: Data, name: string, slots: readonly number[]): Account[] {
  const tables = tablesAround(module, data, slots);
  const owners = tables.length > 1 ? ownersOf(module, name, tables) : undefined;
  const main = owners ? owners.main : tables[0];
  const subcommands = [...(owners?.subcommands ?? [])].map(
    ([word, { options }]): SubcommandEvidence => ({ name: word, options, subcommands: [] }),
  );
  const start = (main ?? tables[0])?.start;
  if (start === undefined || (!main && subcommands.length === 0)) return [];
  return [
    { ...fromCode(`the table of options at ${module.describe(start)}`), options: main?.options ?? [], subcommands },
  ];
}

function tablesAround(module: Module, data: Data, slots: readonly number[]): HelpTable[] {
  const runs: { names: number[]; bytes: number }[] = [];
  for (const slot of slots) {
    const run = runs.some(({ names }) => names.includes(slot)) ? undefined : inlineRun(data, slot);
    if (run) runs.push(run);
  }
  const before = (slot: number, reach: number): number[] => offsetsIn(reach).map((offset) => slot - offset);
  const holders = slotsPointingTo(data.image, [
    ...slots.flatMap((slot) => before(slot, MAX_NAME_OFFSET)),
    ...runs.flatMap(({ names, bytes }) => names.flatMap((slot) => before(slot, bytes))),
  ]);
  const tables = new Map<number, HelpTable>();
  const add = (start: number, records: Records): boolean => {
    const read = records.rows.length >= MIN_ROWS ? readOptionRows(records) : undefined;
    if (read?.isEvident && read.hasHelp) tables.set(start, { start, options: optionsIn(read) });
    return tables.has(start);
  };
  const pointed = slots.filter((slot) =>
    before(slot, MAX_NAME_OFFSET).some((row) =>
      holders.get(row)?.some((holder) => {
        const { start, rows } = pointerRun(data, holder, slot - row);
        return add(start, new Records(data, rows, pointedBytes(rows)));
      }),
    ),
  );
  for (const { names, bytes } of runs.filter(({ names }) => !names.some((slot) => pointed.includes(slot)))) {
    // Only what mentions a table shows where its rows start, and where the next table of the same type does.
    const first = names[0] as number;
    const isHeld = (start: number): boolean =>
      holders.get(start)?.some((slot) => data.count(slot) && data.text(slot) === undefined) ?? false;
    // The strings of a table often lie right before it, and are mentioned too.
    const isInRows = (start: number): boolean =>
      offsetsIn(first - start).every((offset) => isFull(data, start + offset) === isFull(data, start + bytes + offset));
    const held = names.flatMap((slot) => before(slot, bytes).filter(isHeld));
    const mentioned = (): number[] =>
      module.references
        .into({ start: first - bytes + WORD, end: (names.at(-1) as number) + 1 })
        .flatMap(({ use, target }) => (use === 'address' && target % WORD === 0 ? target : []));
    const starts = [...new Set(held.length > 0 ? held : mentioned())].filter(isInRows).sort((a, b) => a - b);
    const lead = (((first - (starts[0] ?? Number.NaN)) % bytes) + bytes) % bytes;
    const rows = names.map((slot) => slot - lead);
    // Code also mentions single rows, so a run is cut only between two rows for `--help`.
    const cuts: number[] = [];
    const hasHelp = (from: number, to: number): boolean => slots.some((slot) => slot >= from && slot < to);
    for (const row of rows.filter((each) => starts.includes(each))) {
      const last = cuts.at(-1);
      if (last === undefined || (hasHelp(last, row) && hasHelp(row, first + names.length * bytes))) cuts.push(row);
    }
    for (const [index, start] of cuts.entries()) {
      const own = rows.filter((row) => row >= start && row < (cuts[index + 1] ?? Number.POSITIVE_INFINITY));
      add(start, new Records(data, own, bytes));
    }
  }
  return [...tables.values()];
}

/** Whether a word's last byte is set, as it is in text and in no pointer or length. */
function isFull(data: Data, address: number): boolean {
  return data.integer(address + WORD - 1, 1) !== 0;
}

/** The name fields of the structs that lie in a row around this one, if those can be options. */
function inlineRun(data: Data, slot: number): { names: number[]; bytes: number } | undefined {
  const sizes = offsetsIn(MAX_STRUCT_BYTES).filter((bytes) => bytes > 2 * WORD);
  const runs = sizes
    .filter((bytes) => [-2, -1, 1, 2].some((rows) => isName(data.text(slot + rows * bytes))))
    .map((bytes) => {
      const shape: ListShape = { form: 'inline', bytes, nameOffset: 0 };
      const earlier = runOfRows(data, slot, shape, undefined, -bytes).reverse();
      return { bytes, names: [...earlier, ...runOfRows(data, slot, shape).slice(1)] };
    });
  const run = best(runs, ({ names }) => new Set(names.map((each) => data.text(each))).size);
  return run && run.names.length >= MIN_ROWS && looksLikeOptions(data, run.names, run.bytes) ? run : undefined;
}

/** Spares the search for a table's start. The fields before a name are read as the end of the row above. */
function looksLikeOptions(data: Data, names: readonly number[], bytes: number): boolean {
  return [0, bytes - 2 * WORD].some((lead) => {
    const rows = names.map((slot) => slot - lead);
    return readOptionRows(new Records(data, rows, bytes))?.isEvident;
  });
}

/** The structs that a run of pointers around this one leads to. */
function pointerRun(data: Data, holder: number, nameOffset: number): { start: number; rows: number[] } {
  const leadsToName = (slot: number): boolean => isName(data.text((data.target(slot) ?? Number.NaN) + nameOffset));
  const rows: number[] = [];
  let start = holder;
  while (holder - start < MAX_ROWS * WORD && leadsToName(start - WORD)) start -= WORD;
  for (let slot = start; rows.length < MAX_ROWS && leadsToName(slot); slot += WORD) rows.push(data.word(slot));
  return { start, rows };
}
