import { type Account, FOR_RECONCILE, isWhole } from './evidence.js';
import type { CommandSpec } from './model.js';

/**
 * How far a finding is trusted, best first:
 * - `table`: all that a parser was given, so no lower rank may add a name.
 * - `code`: read from code, but perhaps not whole (a chain of comparisons, a hand-written loop).
 * - `help`: usage text inside the program.
 * - `man`: a manual page, or a script's comments.
 */
export type Rank = 'table' | 'code' | 'help' | 'man';

/** An account as the library and `--explain` show it. Nothing is decided by it. */
export interface Finding extends CommandSpec {
  rank: Rank;
  /** Where, in words for people: `getopt_long at 0x4d21 in /usr/bin/ls`. */
  origin: string;
}

export function toFinding(account: Account): Finding {
  const { basis } = account;
  const rest = { ...account };
  for (const member of FOR_RECONCILE) Reflect.deleteProperty(rest, member);
  return { ...rest, rank: isWhole(account) ? 'table' : basis === 'remarks' ? 'man' : basis };
}
