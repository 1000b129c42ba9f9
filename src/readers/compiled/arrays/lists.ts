import { type Data, isName, MAX_ROWS, WORD, type WordKind } from './data.js';

/** How the structs of a list are laid out. */
export interface ListShape {
  /** `inline`: one struct after the other. `pointers`: a pointer to each. `groups`: a list of inline lists. */
  form: 'inline' | 'pointers' | 'groups';
  /** Of one struct. Behind pointers it is a guess. */
  bytes: number;
  /** Of some field that holds a name. */
  nameOffset: number;
}

export interface List extends ListShape {
  /** Where each struct starts. */
  rows: number[];
}

/** One more than is used, so that the list which turns out to hold options shows whether it was cut short. */
export const ROWS_READ = MAX_ROWS + 1;
/** A C struct can hold its help as an array of fixed size, such as `const char *paragraphs[100]`, and so be this wide. */
export const MAX_ROW_BYTES = 320 * WORD;
/** A list has a name this near its start, even if its first rows are a heading and a letter. */
export const NAME_REACH = 48 * WORD;
/** C programmers put the name first, or after a type and a letter. Rust's compiler orders fields as it likes. */
const MAX_C_NAME_OFFSET = 3 * WORD;
/** Any two names far apart make a list with wide rows, so one with no count must have several. */
const [USUAL_ROW_BYTES, MIN_UNUSUAL_ROWS] = [12 * WORD, 5];
/** Each of the first names is tried as the one that all rows have. */
const NAMES_TRIED = 3;
/** How much is read of a struct that a pointer leads to. */
const MAX_POINTED_BYTES = 32 * WORD;
/** Headings and options that are only a letter have no name, but not more of them in a row than this. */
const MAX_UNNAMED_RUN = 6;
/** A struct with this many fields may have a union among them: a variable in one row, a callback in the next. */
const WIDE_ROW_BYTES = 5 * WORD;

export function offsetsIn(bytes: number, step = WORD): number[] {
  // A loop is several times faster than `Array.from`, and this is called for every guess at a shape.
  const offsets: number[] = [];
  for (let offset = 0; offset + step <= bytes; offset += step) offsets.push(offset);
  return offsets;
}

/** One place is tried as a table of commands, of options, and of the options that commands refer to. */
const listsFound = new WeakMap<Data, Map<string, List | undefined>>();

/** The list of named structs at an address. Without `count`, it goes on for as long as its rows are alike. */
export function listAt(data: Data, start: number, count?: number): List | undefined {
  if (count === 0) return undefined;
  const key = `${start} ${count}`;
  const known = listsFound.get(data) ?? new Map<string, List | undefined>();
  listsFound.set(data, known);
  if (!known.has(key))
    known.set(
      key,
      pointedList(data, start, count) ?? groupedList(data, start, count) ?? inlineList(data, start, count),
    );
  return known.get(key);
}

/** The rows of another list of a known shape. */
export function rowsAt(data: Data, shape: ListShape, start: number, count?: number): number[] {
  const { form, nameOffset } = shape;
  if (form === 'inline') return runOfRows(data, start, shape, count);
  const rows: number[] = [];
  for (let index = 0; index < (count ?? ROWS_READ) && rows.length < ROWS_READ; index++) {
    const slot = start + index * WORD * (form === 'groups' ? 2 : 1);
    const target = data.target(slot);
    if (form === 'groups') rows.push(...(target ? runOfRows(data, target, shape, data.count(slot)) : []));
    else if (target !== undefined && isName(data.text(target + nameOffset))) rows.push(target);
    else if (count === undefined) break;
  }
  return rows;
}

function distinctNames(data: Data, { rows, nameOffset }: List): number {
  return new Set(rows.flatMap((row) => data.text(row + nameOffset) ?? [])).size;
}

/** The first of those with the most names. */
function fullest(data: Data, lists: readonly List[], count: number | undefined): List | undefined {
  let [best, most]: [List | undefined, number] = [undefined, count === 1 ? 0 : 1];
  for (const list of lists) {
    const names = distinctNames(data, list);
    const isWhole = count === undefined || list.rows.length === count;
    if (isWhole && names > most && 2 * names > list.rows.length) [best, most] = [list, names];
  }
  return best;
}

function nameOffsets(data: Data, start: number, reach: number): number[] {
  return offsetsIn(reach).filter((offset) => isName(data.text(start + offset)));
}

/** The distance from one of the first names to any later one may be the size of a row. */
function inlineList(data: Data, start: number, count: number | undefined): List | undefined {
  const firsts = nameOffsets(data, start, NAME_REACH).slice(0, NAMES_TRIED);
  const later = firsts.length > 0 ? nameOffsets(data, start, data.isSized ? 2 * NAME_REACH : MAX_ROW_BYTES) : [];
  const shapes = firsts.flatMap((first) =>
    later
      .filter((offset) => offset > first)
      .map((offset): ListShape => ({ form: 'inline', bytes: offset - first, nameOffset: first % (offset - first) })),
  );
  const isWide = ({ bytes }: ListShape): boolean => count === undefined && bytes > USUAL_ROW_BYTES;
  const tried: (List & { isClosed: boolean })[] = [];
  let found: List | undefined;
  let most = 0;
  for (const shape of shapes.filter(({ nameOffset }) => data.isSized || nameOffset <= MAX_C_NAME_OFFSET)) {
    // A multiple of a size that fits would give only some of the rows, or step over the terminator into the next array.
    const isCovered = tried.some(
      ({ bytes, nameOffset, rows, isClosed }) =>
        shape.bytes % bytes === 0 &&
        (isClosed || (nameOffset === shape.nameOffset && rows.length * bytes > MAX_ROW_BYTES)),
    );
    if (isCovered || (isWide(shape) && !mayHaveMoreNames(data, start, shape, Math.max(most, 1)))) continue;
    const list = { ...shape, rows: runOfRows(data, start, shape, count) };
    tried.push({ ...list, isClosed: count === undefined && isClosedList(data, list) });
    const isLikely = !isWide(list) || list.rows.length >= MIN_UNUSUAL_ROWS;
    const names = isLikely && fullest(data, [list], count) ? distinctNames(data, list) : 0;
    if (names > most) [found, most] = [list, names];
  }
  return count === 1 ? undefined : found;
}

/** Looks at the names alone, which spares comparing all the fields of wide rows. */
function mayHaveMoreNames(data: Data, start: number, { bytes, nameOffset }: ListShape, than: number): boolean {
  const names = new Set<string>();
  for (let row = 0, unnamed = 0; row < MAX_ROWS && unnamed <= MAX_UNNAMED_RUN; row++) {
    const slot = start + row * bytes + nameOffset;
    const text = data.text(slot);
    if (isName(text)) names.add(text);
    else if (!isEmptyName(data, slot)) return false;
    unnamed = isName(text) ? 0 : unnamed + 1;
    if (names.size > than && row + 1 >= MIN_UNUSUAL_ROWS) return true;
  }
  return false;
}

function isEmptyName(data: Data, slot: number): boolean {
  return data.word(slot) === 0 || data.integer(data.word(slot), 1) === 0;
}

function isBlank(data: Data, start: number, bytes: number): boolean {
  for (let offset = 0; offset < bytes; offset += WORD) if (data.word(start + offset) !== 0) return false;
  return true;
}

/** Rows that each have a name and more, and then one of zeros. */
function isClosedList(data: Data, { rows, bytes }: List): boolean {
  const isFull = (row: number): boolean => offsetsIn(bytes).filter((offset) => data.word(row + offset)).length > 2;
  return rows.length > 1 && isBlank(data, (rows.at(-1) as number) + bytes, bytes) && rows.every(isFull);
}

function leadsToData(data: Data, slot: number): boolean {
  return data.target(slot) !== undefined && data.text(slot) === undefined;
}

export function pointedList(data: Data, start: number, count?: number): List | undefined {
  if (!leadsToData(data, start)) return undefined;
  const lists = nameOffsets(data, data.word(start), MAX_POINTED_BYTES)
    .slice(0, NAMES_TRIED)
    .map((nameOffset): List => {
      const shape: ListShape = { form: 'pointers', bytes: MAX_POINTED_BYTES, nameOffset };
      const rows = rowsAt(data, shape, start, count);
      return { ...shape, rows, bytes: pointedBytes(rows) };
    });
  return fullest(
    data,
    lists.filter(({ bytes, nameOffset }) => nameOffset < bytes),
    count,
  );
}

/** No struct is larger than the distance between the two nearest. */
export function pointedBytes(rows: readonly number[]): number {
  const sorted = [...new Set(rows)].sort((a, b) => a - b);
  return sorted.reduce((least, row, at) => Math.min(least, (sorted[at + 1] ?? Infinity) - row), MAX_POINTED_BYTES);
}

/** Sets of options that several commands share are often kept as a list of lists. */
function groupedList(data: Data, start: number, count: number | undefined): List | undefined {
  const slots = offsetsIn(2 * WORD * (count ?? 0), 2 * WORD).map((offset) => start + offset);
  if (slots.length === 0 || slots.some((slot) => data.count(slot) && !leadsToData(data, slot))) return undefined;
  const longest = slots.reduce((best, slot) => ((data.count(slot) ?? 0) > (data.count(best) ?? 0) ? slot : best));
  const inner = data.count(longest) ? inlineList(data, data.word(longest), data.count(longest)) : undefined;
  const shape: ListShape | undefined = inner && { ...inner, form: 'groups' };
  return shape && { ...shape, rows: rowsAt(data, shape, start, count) };
}

/** Rows go on while each has a name or none, and their fields agree in kind. `step` is negative to go backwards. */
export function runOfRows(data: Data, start: number, shape: ListShape, count?: number, step = shape.bytes): number[] {
  const { bytes, nameOffset } = shape;
  const rows: number[] = [];
  const kinds: WordKind[] = [];
  const allowedConflicts = bytes >= WIDE_ROW_BYTES ? 1 : 0;
  let named = 0;
  for (let row = start; rows.length < (count ?? ROWS_READ); row += step) {
    const hasName = isName(data.text(row + nameOffset));
    const isTooFar = count === undefined && rows.length - named >= MAX_UNNAMED_RUN;
    if (!hasName && (isTooFar || !isEmptyName(data, row + nameOffset))) break;
    let [conflicts, pointers] = [0, 0];
    for (let offset = 0; offset < bytes && conflicts <= allowedConflicts; offset += WORD) {
      const kind = data.kindAt(row + offset);
      // An empty slice of Rust's has a small number for a pointer, and a set of flags can look like an address.
      if (kind === 'null' || (kind === 'number' && data.isSized)) continue;
      if (kind !== 'number') pointers++;
      kinds[offset / WORD] ??= kind;
      if (kinds[offset / WORD] !== kind) conflicts++;
    }
    if (conflicts > allowedConflicts || (count === undefined && pointers === 0)) break;
    rows.push(row);
    if (hasName) named = rows.length;
  }
  if (count !== undefined) return rows;
  // Rows with no name at the end are kept only before a terminator, as they could be anything else.
  return isBlank(data, start + rows.length * step, bytes) ? rows : rows.slice(0, named);
}
