import { type Gap, withoutRepeats } from '../gaps/gap.js';
import { type Account, isEmpty, isWhole } from '../spec/evidence.js';

/** A reader only claims that its account is whole. It is, if no gap stands against that. */
export function withCoverageDerived(account: Account): Account {
  const isDoubted = isWhole(account) && account.gaps?.some(({ lacks }) => lacks === undefined);
  return isDoubted ? { ...account, coverage: 'partial' } : account;
}

/** The gaps that are left in a command, once its other accounts have made up for what they can. */
export function standingGaps(accounts: readonly Account[]): Gap[] {
  const hasWhole = accounts.some((each) => isWhole(each) && !isEmpty(each));
  const isMadeUp = ({ cause }: Gap, account: Account): boolean =>
    hasWhole && !isWhole(account) && cause !== 'run-time' && cause !== 'unread-language';
  return withoutRepeats(accounts.flatMap((account) => account.gaps?.filter((gap) => !isMadeUp(gap, account)) ?? []));
}
