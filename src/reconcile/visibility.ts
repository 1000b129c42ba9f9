import { type Account, isWhole, type OptionEvidence } from '../spec/evidence.js';
import { optionNames } from '../spec/known.js';
import { isLongName, withOtherDashes } from '../spec/text.js';
import { isShown, listedNames } from './documentation.js';

/** Documentation that covers this many options, and half of all, is taken to be meant as the whole. */
const MIN_COVERED = 2;
/** Documentation this long that shares nothing with the comparisons shows that they belong to a language's runtime. */
const MIN_UNRELATED = 10;

type Shows = (name: string) => boolean;

/**
 * A program that lays out its help by itself hides every option from its parser's. So where most of a table is hidden
 * and yet documented, the documentation says which options are meant for users.
 */
export function revealDocumented(accounts: readonly Account[]): Account[] {
  const listed = listedNames(accounts);
  const isDisowned = ({ hidden, names }: OptionEvidence): boolean => !!hidden && names.some((name) => listed.has(name));
  return accounts.map((account) => {
    const { options } = account;
    if (!isWhole(account) || 2 * options.filter(isDisowned).length <= options.length) return account;
    return { ...account, options: options.map((each) => (isDisowned(each) ? { ...each, hidden: false } : each)) };
  });
}

/** Where the parser does not say what is meant for users, hides what the program's documentation leaves out. */
export function hideUndocumented(accounts: readonly Account[]): Account[] {
  const listed = listedNames(accounts);
  return accounts.map((account) => {
    if (!account.options.some(({ needsDocumenting }) => needsDocumenting)) return account;
    const shows: Shows = (name) => isShown(name, listed, account);
    const internal = internalOptions(account, listed, shows);
    const all = optionNames([account]);
    const options = account.options.flatMap((evidence): OptionEvidence[] => {
      const { needsDocumenting, ...option } = evidence;
      const isHidden =
        internal.has(evidence) ||
        (needsDocumenting === 'negation' && isIdleNegation(option, shows)) ||
        (needsDocumenting === 'mention' && !option.names.some(shows));
      if (isHidden) return [{ ...option, hidden: true }];
      const isSecond = (name: string): boolean =>
        needsDocumenting === 'names'
          ? isLongName(name) && option.names.filter(isLongName).some(shows)
          : needsDocumenting === 'spellings' && isSecondSpelling(name, option, all);
      const stray = option.names.filter((name) => isSecond(name) && !shows(name));
      if (stray.length === 0) return [option];
      const names = option.names.filter((name) => !stray.includes(name));
      return [
        { ...option, names },
        { ...option, names: stray, hidden: true },
      ];
    });
    return { ...account, options };
  });
}

/** Where most options are documented, the rest are internal or obsolete. A variant of a listed name always is. */
function internalOptions({ options }: Account, listed: ReadonlySet<string>, shows: Shows): Set<OptionEvidence> {
  const open = options.filter(
    ({ needsDocumenting: part, hidden }) => (part === 'option' || part === 'names') && !hidden,
  );
  const undocumented = open.filter(({ names, description }) => !description && !names.some(shows));
  const beginnings = new Set(undocumented.length > 0 ? [...listed].flatMap(beginningsOf) : []);
  // A listed name cut short, or with the other number of dashes.
  const isVariant = (name: string): boolean => beginnings.has(name) || listed.has(withOtherDashes(name));
  const variants = undocumented.filter(({ names }) => names.every(isVariant));
  const covered = open.length - undocumented.length;
  const isMostlyCovered = covered >= MIN_COVERED && covered >= undocumented.length - variants.length;
  // Code that shows only a sliver of what is documented is not the parser, and its other words are mostly values.
  const isSliver = listed.size >= MIN_UNRELATED * (covered + 1);
  const isUnrelated = covered === 0 && isSliver;
  // Pages often leave these two out, as every program has them.
  const internal = undocumented.filter(({ names }) => !names.some((name) => /^--(?:help|version)$/.test(name)));
  return new Set(isUnrelated ? undocumented : isMostlyCovered || isSliver ? [...internal, ...variants] : variants);
}

function beginningsOf(name: string): string[] {
  return Array.from({ length: name.length }, (_, last) => name.slice(0, last + 1));
}

/** `-?` beside `--help`, `--by_file` beside `--by-file`, `-all` beside `--all`, `--a` beside `-a`. */
function isSecondSpelling(name: string, { names }: OptionEvidence, all: ReadonlySet<string>): boolean {
  if (name.length === 2) return name === '-?' && names.length > 1;
  const folded = name.toLowerCase().replaceAll('_', '-');
  const hasUnusualDashes = /^--.$|^-[^-]/.test(name);
  return (folded !== name && names.includes(folded)) || (hasUnusualDashes && all.has(withOtherDashes(name)));
}

/** The flag is documented and its negation is not, mostly because that is the default. */
function isIdleNegation({ names }: OptionEvidence, shows: Shows): boolean {
  const showsEitherWay: Shows = (name) => shows(name) || shows(withOtherDashes(name));
  return !names.some(showsEitherWay) && names.some((name) => showsEitherWay(name.replace(/^(--?)no-?/, '$1')));
}
