import { type Gap, withoutRepeats } from '../gaps/gap.js';
import { type Account, isEmpty, isWhole } from '../spec/evidence.js';

/** A text with fewer names may be a scrap of the help, or about something else. */
const A_LIST = 5;

/** A reader only claims that its account is whole. It is, if no gap stands against that. */
export function withCoverageDerived(account: Account): Account {
  const isDoubted = isWhole(account) && account.gaps?.some(({ lacks }) => lacks === undefined);
  return isDoubted ? { ...account, coverage: 'partial' } : account;
}

/**
 * The gaps that are left in a command. Another reader's whole account closes those that came of looking in the wrong
 * place. Documentation has the names of a parser that was not followed, so that only their details are lost.
 */
export function standingGaps(accounts: readonly Account[]): Gap[] {
  const hasWhole = accounts.some((each) => isWhole(each) && !isEmpty(each));
  const texts = accounts.filter(({ basis }) => basis === 'help' || basis === 'man');
  const standing = (gap: Gap, account: Account): Gap[] => {
    if (gap.cause === 'run-time' || gap.cause === 'unread-language') return [gap];
    if (hasWhole && !isWhole(account)) return [];
    const isUnfollowed = gap.cause === 'parser-not-followed' || gap.cause === 'unknown-layout';
    const names = gap.lacks === 'subcommands' ? 'subcommands' : 'options';
    return [isUnfollowed && texts.some((text) => text[names].length >= A_LIST) ? { ...gap, lacks: 'details' } : gap];
  };
  return withoutRepeats(accounts.flatMap((account) => account.gaps?.flatMap((gap) => standing(gap, account)) ?? []));
}
