import { type Gap, withoutRepeats } from '../gaps/gap.js';
import { collectingGaps } from '../gaps/notice.js';
import { type Account, fromCode, type Question } from '../spec/evidence.js';

export interface Reader {
  /** Where it looks, in words for people. */
  origin: string;
  /** Set for a costly reader, which runs only while the accounts so far leave this open. */
  askedFor?: Question;
  read(): readonly Account[];
}

/**
 * Runs one reader. Its accounts come back frozen, with the gaps that it reported on the way. If it has gaps and found
 * nothing, they stand in an empty account from `origin`.
 */
export function ask(origin: string, read: () => readonly Account[] | undefined): Account[] {
  const gaps: Gap[] = [];
  return sealed(origin, collectingGaps(gaps, read) ?? [], gaps);
}

/** Runs a reader whose gaps are only `doubts`: a parser or a text that lists the options makes up for them. */
export function withDoubts(origin: string, read: () => readonly Account[]): Account[] {
  const doubts: Gap[] = [];
  const accounts = collectingGaps(doubts, read);
  if (doubts.length === 0) return [...accounts];
  return (accounts.length > 0 ? accounts : [emptyAccount(origin)]).map((each) => ({ ...each, doubts }));
}

/** For what is known of a program beside its options and subcommands. */
export function emptyAccount(origin: string): Account {
  return { ...fromCode(origin), options: [], subcommands: [] };
}

/** For a reader that returns more than accounts, and so collects its gaps by itself. */
export function sealed(origin: string, accounts: readonly Account[], gaps: readonly Gap[]): Account[] {
  if (gaps.length === 0) return accounts.map(frozen);
  const carriers = accounts.length > 0 ? accounts : [emptyAccount(origin)];
  return carriers.map((each: Account) => frozen({ ...each, gaps: withoutRepeats([...(each.gaps ?? []), ...gaps]) }));
}

function frozen<T>(value: T): T {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  for (const member of Object.values(Object.freeze(value))) frozen(member);
  return value;
}
