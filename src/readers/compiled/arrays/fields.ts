import { isWithin } from '../../../gaps/budget.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import type { Data } from './data.js';
import { type List, listAt, pointedBytes, rowsAt } from './lists.js';
import { type OptionRows, optionsIn, READING_ROWS, readOptionRows } from './option-rows.js';
import { best, type Column, Records } from './records.js';

/** The shape of a field's lists is learnt from the longest of this many. */
const LISTS_TRIED = 4;
/** All the rows under one field. A large tool has a few thousand options over its commands. */
const MAX_POOLED_ROWS = 20_000;

/** The lists that one field of some structs leads to. Their rows are of one type, and so are read together. */
export interface ListField {
  /** For each struct, the rows of its list. */
  rowsOf: number[][];
  records: Records;
}

/** Descriptions that are kept apart from these structs. */
export type Describe = (records: Records) => Column<string>;

/** `slots` are the field's place in each struct. */
export function listField(data: Data, slots: readonly number[]): ListField | undefined {
  const filled = slots.filter((slot) => data.count(slot) !== 0 && data.word(slot) !== 0);
  if (filled.some((slot) => data.target(slot) === undefined)) return undefined;
  const lists = filled
    .toSorted((a, b) => (data.count(b) ?? 0) - (data.count(a) ?? 0))
    .slice(0, LISTS_TRIED)
    .flatMap((slot) => listAt(data, data.word(slot), data.count(slot)) ?? []);
  const shape: List | undefined = best(lists, ({ rows }) => rows.length);
  if (!shape) return undefined;
  const pooled = new Set<number>();
  const rowsOf = slots.map((slot) => {
    const isRead =
      data.count(slot) !== 0 && data.word(slot) !== 0 && isWithin(pooled.size, MAX_POOLED_ROWS, READING_ROWS);
    const rows = isRead ? rowsAt(data, shape, data.word(slot), data.count(slot)) : [];
    for (const row of rows) pooled.add(row);
    return rows;
  });
  const bytes = shape.form === 'pointers' ? pointedBytes([...pooled]) : shape.bytes;
  return { rowsOf, records: new Records(data, [...pooled], bytes) };
}

/**
 * The options of each command, from the fields at these offsets that lead to lists of options. Where none evidently
 * does, the fullest list of described names is taken; where one does, such a list is of operands.
 */
export function optionsOfCommands(
  data: Data,
  commands: readonly number[],
  offsets: readonly number[],
  describe?: Describe,
): { options: OptionEvidence[][]; isEvident: boolean } {
  const fields = offsets.flatMap((offset): (ListField & { read: OptionRows })[] => {
    const field = listField(
      data,
      commands.map((command) => command + offset),
    );
    // An array of strings, such as the lines of a usage text, can be cut into rows in many ways.
    const read = field?.records.numberOffsets().length ? readOptionRows(field.records) : undefined;
    const isBare = read?.isEvident && !read.isDescribed && describe;
    const described = field && isBare ? readOptionRows(field.records, describe(field.records)) : read;
    return field && described ? [{ ...field, read: described }] : [];
  });
  const evident = fields.filter(({ read }) => read.isEvident);
  const fullest = best(fields, ({ read }) => (read.isDescribed ? read.byRow.size : 0));
  const chosen = evident.length > 0 || !fullest ? evident : [fullest];
  const options = commands.map((_, index) => chosen.flatMap(({ read, rowsOf }) => optionsIn(read, rowsOf[index])));
  return { options, isEvident: evident.length > 0 };
}
