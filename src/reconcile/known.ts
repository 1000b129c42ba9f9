import { type Account, type Evidence, isWhole } from '../spec/evidence.js';
import { type Known, optionNames, subcommandNames } from '../spec/known.js';
import { isCourtesyOption } from '../spec/text.js';
import { accountsIn } from './reconcile.js';

/** With no more names than this, what was found may as well be a library's, or a stray line of text. */
const FEW_NAMES = 2;

/** What the readers that come later are told of the evidence so far. */
export function knownFrom(evidence: readonly Evidence[]): Known {
  const accounts = accountsIn(evidence);
  const subcommands = subcommandNames(accounts);
  const offered = accounts.filter(isWhole).flatMap(({ options }) => options.filter(({ hidden }) => !hidden));
  const options = optionNames(accounts);
  return {
    options,
    subcommands,
    explainedSubcommands: new Set(accounts.flatMap(explainedSubcommands)),
    withoutValues: withoutValues(accounts),
    isWhole: accounts.some(isWhole),
    isDescribed: offered.length > 0 && offered.every(({ description }) => description),
    isNextToNothing: [...options].filter((name) => !isCourtesyOption(name)).length + subcommands.length <= FEW_NAMES,
  };
}

function withoutValues(accounts: readonly Account[]): Set<string> {
  const all = accounts.flatMap(({ options }) => options).filter(({ needsDocumenting }) => !needsDocumenting);
  const open = new Set(all.flatMap(({ names, argument }) => (argument && argument !== 'none' ? names : [])));
  for (const { names, values, hidden } of all) if (values || hidden) for (const name of names) open.delete(name);
  return open;
}

function explainedSubcommands({ basis, subcommands }: Account): string[] {
  return subcommands
    .filter(({ options, description }) => options.length > 0 || (basis === 'man' && description))
    .map(({ name }) => name);
}

/** A parser that describes its options prints the help itself. But one with next to none may be only a library's. */
export function needsHelpText({ isDescribed, isNextToNothing }: Known): boolean {
  return !isDescribed || isNextToNothing;
}

/** False if a file's machine code and strings are a runtime's, whose options are not the program's. */
export function isOwnCode(accounts: readonly Account[]): boolean {
  return accounts.every(({ runtime }) => runtime === undefined);
}

/** Next to nothing was found, and neither a whole parser nor a gap says why. */
export function isUnexplained(evidence: readonly Evidence[]): boolean {
  const { isNextToNothing, isWhole } = knownFrom(evidence);
  return isNextToNothing && !isWhole && accountsIn(evidence).every(({ gaps = [] }) => gaps.every(({ lacks }) => lacks));
}
