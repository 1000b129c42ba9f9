import { type Gap, type GapCause, withoutRepeats } from '../gaps/gap.js';
import { type Account, type CommandEvidence, type Evidence, isAccount, isEmpty, isWhole } from '../spec/evidence.js';

/**
 * How many names a text has to list to stand in for code that was not read. With fewer it may be a scrap of the help, or
 * a stub. Where the language is unknown, nothing else shows that the text is the program's, so it takes more.
 */
const STANDS_IN: Partial<Record<GapCause, number>> = {
  'parser-not-followed': 5,
  'unknown-layout': 5,
  'unread-language': 10,
};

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
    const isBeyondReaders = gap.cause === 'run-time' || gap.cause === 'unread-language';
    if (hasWhole && !isWhole(account) && !isBeyondReaders) return [];
    const enough = STANDS_IN[gap.cause] ?? Number.POSITIVE_INFINITY;
    const names = gap.lacks === 'subcommands' ? 'subcommands' : 'options';
    return [texts.some((text) => text[names].length >= enough) ? { ...gap, lacks: 'details' } : gap];
  };
  return withoutRepeats(accounts.flatMap((account) => account.gaps?.flatMap((gap) => standing(gap, account)) ?? []));
}

/** Whether larger budgets could show more. A gap that other evidence has made up for counts too. */
export function wasCutShort(evidence: readonly Evidence[]): boolean {
  const isCut = ({ gaps = [], subcommands, branches = [] }: Omit<CommandEvidence, 'options'>): boolean =>
    gaps.some(({ cause }) => cause === 'cut-short') || subcommands.some(isCut) || branches.some(isCut);
  return evidence.some((each) =>
    isAccount(each)
      ? isCut({ ...each, gaps: [...(each.gaps ?? []), ...(each.doubts ?? [])] })
      : wasCutShort(each.evidence),
  );
}
