import { atMost } from '../../../gaps/budget.js';
import type { OptionEvidence } from '../../../spec/evidence.js';
import { isOptionName } from '../../../spec/text.js';
import { WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import { optionsOf } from '../../text/entries.js';
import { Glossary } from '../../text/glossary.js';
import { parseHeading } from '../../text/heading.js';
import { argumentKinds, argumentNames } from './arguments.js';
import { MAX_ROWS } from './data.js';
import { offsetsIn } from './lists.js';
import { best, type Column, echoCount, given, Records } from './records.js';

export const SOURCE = 'struct';
export const READING_ROWS = { doing: 'reading its table of options', unit: 'rows' };
/** Descriptions that have words of the neighbouring row's name in fewer rows than this can have them by chance. */
const MIN_STRAY_ECHOES = 3;
/** Fewer rows show too little to be told from other structs. */
const MIN_EVIDENT_ROWS = 4;
/** Fewer rows without a description than this fit some field by chance. */
const MIN_UNDESCRIBED = 5;
/** A hidden option may have a description, and a shown one none, in a quarter of the cases. */
const HIDDEN_SHARE = 0.75;

/** Structs read as options, with what speaks for their being that. */
export interface OptionRows {
  rows: readonly number[];
  /** By the address of the row. An operand or a heading has none. */
  byRow: Map<number, OptionEvidence[]>;
  /** They have dashes, or letters beside their names, which no other kind of table has. */
  isEvident: boolean;
  isDescribed: boolean;
  hasHelp: boolean;
}

function folded(name: string | undefined): string | undefined {
  return name?.replaceAll('_', '-').toLowerCase();
}

/**
 * The spellings in each row. A struct often has an identifier too, which is mostly the same: the spelling is the field
 * that operands leave empty, or else the one with dashes and without underscores.
 */
function spellingsOf(records: Records): string[][] | undefined {
  const columns = records.nameColumns().map(({ names }) => names);
  const fullest = best(columns, (column) => new Set(column.map(([name]) => name).filter((it) => it?.[1])).size);
  if (!fullest) return undefined;
  const bare = (names: string[] | undefined): string | undefined => folded(names?.[0]?.replace(/^-+/, ''));
  const alike = columns.filter(
    (column) =>
      2 * column.filter((names, row) => names[0] && bare(names) === bare(fullest[row])).length > column.length,
  );
  const plainness = (column: string[][]): number =>
    1 +
    column.filter(([name]) => name === undefined || name.startsWith('-')).length +
    column.length -
    column.filter(([name = '']) => /[_A-Z]/.test(name)).length;
  return best(alike, plainness) ?? fullest;
}

/** Authors seldom describe what help does not show. So a boolean that goes with a missing description means hidden. */
function hiddenRows(records: Records, descriptions: Column<string>): boolean[] {
  const bare = records.rows.map((_, row) => descriptions[row] === undefined);
  const bareCount = bare.filter(Boolean).length;
  if (descriptions.length === 0 || bareCount < MIN_UNDESCRIBED) return [];
  const booleans = records.byteColumns().filter((column) => column.every((value) => value <= 1));
  const fit = (column: number[]): number => {
    const set = column.filter((value, row) => value && bare[row]).length;
    const others = column.filter((value, row) => value && !bare[row]).length;
    return set >= HIDDEN_SHARE * bareCount && others <= (1 - HIDDEN_SHARE) * (bare.length - bareCount) ? set : 0;
  };
  return best(booleans, fit)?.map(Boolean) ?? [];
}

/**
 * A table is found by an address that code mentions, which can be that of the variable before it, or of a field of its
 * first row. Each row is then the end of one struct and the start of the next. That shows where the descriptions speak
 * of the neighbours' names, and the rows are moved by as few words as it takes to end it.
 */
function realigned(records: Records, names: Column<string>): Records {
  const isInStep = (descriptions: Column<string>): boolean => {
    const stray = Math.max(echoCount(names.slice(1), descriptions), echoCount(names, descriptions.slice(1)));
    return stray < MIN_STRAY_ECHOES || stray <= 2 * echoCount(names, descriptions);
  };
  if (isInStep(records.descriptions())) return records;
  const { data, rows, bytes } = records;
  for (const shift of offsetsIn(bytes).flatMap((offset) => [offset, -offset])) {
    const starts = rows.map((row) => row + shift);
    const moved = new Records(data, starts, bytes);
    const descriptions = moved.descriptions();
    if (descriptions.length > 0 && isInStep(descriptions)) return moved;
  }
  return records;
}

export function readOptionRows(found: Records, described: Column<string> = []): OptionRows | undefined {
  const spellings = spellingsOf(found);
  if (!spellings) return undefined;
  const firsts = spellings.map(([name]) => name?.trim());
  const names = firsts.map((name) => name?.replace(/^-+|=$/g, ''));
  const isDashed = 2 * given(firsts).filter((name) => name.startsWith('-')).length > given(firsts).length;
  const records = realigned(found, names);
  const letters = records.letters(names);
  const own = records.descriptions();
  const descriptions = own.length > 0 ? own : described;
  const placeholders = argumentNames(records, names);
  const kinds = argumentKinds(records, names, placeholders);
  const hidden = hiddenRows(records, descriptions);
  // A table that has `v` and `verbose` in one field has one kind of option, and so one dash: `-v`, `-verbose`.
  const longDashes = letters.length === 0 && given(names).some(({ length }) => length === 1) ? '-' : '--';
  const showsArguments = isDashed && given(firsts).some((name) => /[ =][<[A-Z]/.test(name));

  const byRow = new Map<number, OptionEvidence[]>();
  for (const [row, address] of found.rows.entries()) {
    const description = descriptions[row];
    const written = (spellings[row] ?? []).filter((name) => name.trimStart().startsWith('-') === isDashed);
    if (showsArguments) {
      byRow.set(address, optionsInHeading(written.join(', '), description));
      continue;
    }
    const dashed = written.flatMap((name) =>
      isDashed ? name.trim().split(/[,|] ?| /) : `${name.length > 1 ? longDashes : '-'}${name}`,
    );
    const all = [...(letters[row] ? [`-${letters[row]}`] : []), ...dashed.map((name) => name.replace(/=$/, ''))];
    const argument = dashed[0]?.endsWith('=') ? 'required' : kinds[row];
    const option: OptionEvidence = {
      names: [...new Set(all)].filter(isOptionName),
      argument,
      argumentName: placeholders[row]?.replace(/^<|>$/g, ''),
      // Nearly every parser takes the value in the next word, and not all take it after `=`.
      ...(argument === 'required' && !dashed[0]?.endsWith('=') && { separate: true }),
      description,
      ...(!isDashed && { dashesOpen: true }),
      ...(hidden[row] && { hidden: true }),
      traits: WHOLE_WORD_TRAITS,
      source: SOURCE,
    };
    if (option.names.length > 0) byRow.set(address, [option]);
  }
  return {
    rows: found.rows,
    byRow,
    isEvident: isDashed || letters.length > 0,
    isDescribed: descriptions.length > 0,
    hasHelp: [...byRow.values()].flat().some((option) => isHelp(option, isDashed)),
  };
}

/** Many tables have a row called `help`. Among bare names, only its letter shows that it is the option. */
function isHelp({ names }: OptionEvidence, isDashed: boolean): boolean {
  return names.some((name) => /^--?help$/.test(name)) && (isDashed || names.includes('-h') || names.includes('-?'));
}

/** For structs that nothing else speaks for. */
export function evidentOptions(records: Records): OptionRows | undefined {
  const read = records.rows.length >= MIN_EVIDENT_ROWS ? readOptionRows(records) : undefined;
  return read?.isEvident ? read : undefined;
}

/** A table that help is printed from has its names as people read them: `-o, --output <file>`. */
export function optionsInHeading(heading: string, description = ''): OptionEvidence[] {
  const body = [{ kind: 'text' as const, text: description, children: [] }];
  const entries = (parseHeading(heading, true)?.options ?? []).map((spellings) => ({ spellings, body }));
  return optionsOf(entries, SOURCE, new Glossary([])).map((option) => ({ ...option, traits: WHOLE_WORD_TRAITS }));
}

export function optionsIn(read: OptionRows, rows: readonly number[] = read.rows): OptionEvidence[] {
  return atMost([...new Set(rows)], MAX_ROWS, READING_ROWS).flatMap((row) => read.byRow.get(row) ?? []);
}
