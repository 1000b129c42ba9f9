import { type Account, BASES, type Evidence, isAccount } from '../spec/evidence.js';
import type { CommandSpec } from '../spec/model.js';
import { withBranchesAsSubcommands } from './branches.js';
import { settleCompiled } from './compiled.js';
import { spellAsDocumented } from './dashes.js';
import { withCoverageDerived } from './gaps.js';
import { accountOfInner, sharingTheLine } from './handovers.js';
import { withLiveSources } from './live-sources.js';
import { mergeCommand } from './merge.js';
import { giveTraits } from './traits.js';
import { addDocumentedValues, readDescribedValues } from './values.js';
import { hideUndocumented, revealDocumented } from './visibility.js';
import { doubtBareSubcommands, weighAgainstDocumentation } from './witness.js';

/** Takes the accounts of one command, and returns new ones. */
export type Step = (accounts: readonly Account[]) => Account[];

/** These run for the program and for each of its subcommands, before their accounts are merged. */
const STEPS: readonly Step[] = [
  // First, since a parser that takes either number of dashes leaves the next step more freedom.
  giveTraits,
  // Before anything is hidden, since a name with the wrong dashes looks undocumented.
  spellAsDocumented,
  doubtBareSubcommands,
  // Before more is hidden, since it goes by how much the parser itself hides.
  revealDocumented,
  hideUndocumented,
  readDescribedValues,
  // After the dashes are settled, since it finds an option's documentation by name.
  addDocumentedValues,
];

const innerSpecs = new WeakMap<Evidence, CommandSpec>();

/**
 * Decides what exists, how it is spelled and what is hidden, and leaves the evidence unchanged. In the result every
 * name is valid and occurs once, and every text is one clean line.
 */
export function reconcile(evidence: readonly Evidence[]): CommandSpec {
  // For the program alone: the page of a subcommand often repeats the options of those above and below it.
  const spec = settle(weighAgainstDocumentation(accountsIn(evidence)));
  // Last, since it goes by the one description that each option is left with.
  return withLiveSources(spec);
}

/** What the evidence says of the program itself, with each inner program decided on its own evidence first. */
export function accountsIn(evidence: readonly Evidence[]): Account[] {
  const accounts = evidence.flatMap((each) => {
    if (isAccount(each)) return withCoverageDerived(withBranchesAsSubcommands(each));
    const inner = innerSpecs.get(each) ?? reconcile(each.evidence);
    innerSpecs.set(each, inner);
    return accountOfInner(each, inner) ?? [];
  });
  const isWrapper = evidence.some((each) => !isAccount(each) && each.role !== 'subcommand');
  return isWrapper ? sharingTheLine(accounts) : settleCompiled(accounts);
}

function settle(accounts: readonly Account[]): CommandSpec {
  const stepped = STEPS.reduce((current, step) => step(current), accounts);
  return mergeCommand(stepped.toSorted(byTrust), settle);
}

function byTrust(a: Account, b: Account): number {
  const trust = ({ basis, coverage }: Account): number => (coverage === 'whole' ? -1 : BASES.indexOf(basis));
  return trust(a) - trust(b);
}
