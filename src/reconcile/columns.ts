import { type Account, isWhole, type OptionEvidence } from '../spec/evidence.js';

/** Something that a table says of each option, and that help says too. */
interface Column {
  agrees(row: OptionEvidence, documented: OptionEvidence): boolean;
  dropFrom(row: OptionEvidence): OptionEvidence;
}

/** Fewer rows than this can fit their neighbour's help by chance. */
const MIN_STRAY_ROWS = 3;

const COLUMNS: readonly Column[] = [
  {
    agrees: (row, documented) => sharesMostWords(row.description, documented.description),
    dropFrom: ({ description = '', values, ...row }) =>
      // Values that were read from the description go with it.
      values?.some((value) => !description.includes(value)) ? { ...row, values } : row,
  },
  {
    agrees: (row, documented) => row.argument !== undefined && row.argument === documented.argument,
    dropFrom: ({ argument, argumentName, separate, ...row }) => row,
  },
];

/**
 * A table that no known parser is given has its layout guessed, and a column can come out one row off. The program's
 * help shows that: it says of each option what the table says of its neighbour. Such a column is dropped.
 */
export function withColumnsChecked(accounts: readonly Account[]): Account[] {
  const prose = accounts.filter(({ basis }) => basis === 'help' || basis === 'man').flatMap(({ options }) => options);
  const byName = new Map(prose.toReversed().flatMap((option) => option.names.map((name) => [name, option] as const)));
  return accounts.map((account) => {
    if (account.basis !== 'code' || isWhole(account) || byName.size === 0) return account;
    const documented = account.options.map(({ names }) => names.flatMap((name) => byName.get(name) ?? []).at(-1));
    const wrong = COLUMNS.filter((column) => isOneRowOff(column, account.options, documented));
    return { ...account, options: wrong.reduce((rows, column) => rows.map(column.dropFrom), account.options) };
  });
}

function isOneRowOff(
  { agrees }: Column,
  rows: readonly OptionEvidence[],
  documented: readonly (OptionEvidence | undefined)[],
): boolean {
  const fitsAt = (distance: number): boolean[] =>
    documented.map((option, index) => {
      const row = rows[index + distance];
      return option !== undefined && row !== undefined && agrees(row, option);
    });
  const own = fitsAt(0);
  return [fitsAt(-1), fitsAt(1)].some((neighbours) => {
    const stray = neighbours.filter((fits, index) => fits && !own[index]).length;
    const inPlace = own.filter((fits, index) => fits && !neighbours[index]).length;
    return stray >= MIN_STRAY_ROWS && stray > 2 * inPlace;
  });
}

/** Whether at least half the words of the shorter text are in the other. Short words such as "the" do not count. */
function sharesMostWords(first = '', second = ''): boolean {
  const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/\p{L}{4,}/gu));
  const [ours, theirs] = [wordsOf(first), wordsOf(second)];
  const shared = [...ours].filter((word) => theirs.has(word)).length;
  return shared > 0 && 2 * shared >= Math.min(ours.size, theirs.size);
}
