import { byEffort } from '../../../gaps/effort.js';
import type { Call } from '../../../native/flow/call.js';
import { stringAt, stringModel } from '../../../native/flow/cpp-strings.js';
import type { Datum } from '../../../native/flow/datum.js';
import { Engine } from '../../../native/flow/engine.js';
import type { Image } from '../../../native/image/image.js';
import type { Process } from '../../../native/program/process.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import { BUILT_START, Data, MAX_ROWS, WORD, type WordKind } from './data.js';
import { optionsIn, readOptionRows } from './option-rows.js';
import { isSentence, Records } from './records.js';
import type { Filled } from './start-up-tables.js';

const STRING_BYTES = 32;
/** From a name and a description, to those with a letter, an argument, a default and a group. */
const WIDTHS = [2, 3, 4, 5, 6];
/** Fewer rows show no pattern. */
const MIN_ROWS = 8;
/** A description of one word is no sentence. */
const DESCRIBED_SHARE = 0.9;
const MAX_STEPS = 100_000;
const READING = { doing: 'following the code that adds to its table of options' };

type Row = string[];

/** Rows of strings laid out as an array of pointers, so that they are read like any other table. */
class Cells extends Data {
  constructor(
    image: Image,
    private readonly cells: readonly string[],
  ) {
    super(image, false);
  }

  override text(slot: number): string | undefined {
    return this.cells[(slot - BUILT_START) / WORD] || undefined;
  }

  override word(slot: number): number {
    return Number(this.text(slot) !== undefined);
  }

  override kindAt(slot: number): WordKind {
    return this.text(slot) === undefined ? 'null' : 'data';
  }
}

/**
 * The options in an array of structs that hold nothing but `std::string`s. `main` may register more of the same struct,
 * as a compiler does for each of its back ends.
 */
export function optionsInStrings(process: Process, main: number, { variables, first }: Filled): OptionEvidence[] {
  let readUpTo = 0;
  for (const variable of variables) {
    if (variable < readUpTo) continue;
    const strings = stringsFrom(first.plus(variable - (first.address as number)), MAX_ROWS * Math.max(...WIDTHS));
    readUpTo = variable + strings.length * STRING_BYTES;
    const rows = WIDTHS.map((width) => rowsOf(strings, width)).find((each) => describingField(each) !== undefined);
    const options = rows ? optionsOf(process.program.image, [...rows, ...rowsRegistered(process, main, rows)]) : [];
    if (options.length > 0) return options;
  }
  return [];
}

function stringsFrom(start: Datum, limit: number): string[] {
  const strings: string[] = [];
  while (strings.length < limit) {
    const text = stringAt(start.plus(strings.length * STRING_BYTES));
    // An empty string's length is in doubt after any call, but the constant that it was made from is not.
    const isEmpty = text === undefined && start.field(strings.length * STRING_BYTES).text === '';
    if (text === undefined && !isEmpty) break;
    strings.push(text ?? '');
  }
  return strings;
}

function rowsOf(strings: readonly string[], width: number): Row[] {
  const count = Math.floor(strings.length / width);
  return Array.from({ length: count }, (_, row) => strings.slice(row * width, (row + 1) * width));
}

function describingField(rows: readonly Row[]): number | undefined {
  const isDescribing = (field: number): boolean =>
    rows.filter((row) => isSentence(row[field])).length >= DESCRIBED_SHARE * rows.length;
  return rows.length >= MIN_ROWS ? [...(rows[0] as Row).keys()].find(isDescribing) : undefined;
}

/** The structs like these that `main` builds in its frame and hands to a call. */
function rowsRegistered(process: Process, main: number, like: readonly Row[]): Row[] {
  const [width, described] = [(like[0] as Row).length, describingField(like) as number];
  const hasSpaces = Array.from({ length: width }, (_, field) => like.some((row) => row[field]?.includes(' ')));
  const fits = (row: Row): boolean =>
    row.length === width && isSentence(row[described]) && row.every((text, at) => hasSpaces[at] || !text.includes(' '));
  // The first argument of a call may be a string that is about to be made anew.
  const rowsIn = (call: Call): Row[] =>
    [1, 2]
      .flatMap((index) => (call.argument(index).isOnStack ? [stringsFrom(call.argument(index), width)] : []))
      .filter(fits);
  const watches = (call: Call): boolean => rowsIn(call).length > 0;
  const engine = new Engine(process, { maxSteps: byEffort(MAX_STEPS), task: READING, watches, model: stringModel });
  const rows = engine.evaluate(main, engine.start()).calls.flatMap(rowsIn);
  return [...new Map(rows.map((row) => [row.join('\0'), row])).values()];
}

function optionsOf(image: Image, rows: readonly Row[]): OptionEvidence[] {
  const bytes = (rows[0] as Row).length * WORD;
  const starts = rows.map((_, row) => BUILT_START + row * bytes);
  const read = readOptionRows(new Records(new Cells(image, rows.flat()), starts, bytes));
  return read?.isEvident ? optionsIn(read) : [];
}
