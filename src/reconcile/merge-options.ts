import { type Account, isWhole } from '../spec/evidence.js';
import type { OptionSpec } from '../spec/model.js';
import { isLongName, isOptionName, withOtherDashes } from '../spec/text.js';
import { withColumnsChecked } from './columns.js';
import { cleanWord, fillInDescription, fillInRest, fillInValues } from './details.js';

/** The members that merging deals with itself. Any other is passed on as it is. */
const OWN_MEMBERS: ReadonlySet<string> = new Set<keyof OptionSpec>([
  'names',
  'argument',
  'argumentName',
  'separate',
  'description',
  'hidden',
  'source',
]);

/** The options of one command. After a whole account, a partial one only fills in details of known names. */
export function mergeOptions(accounts: readonly Account[]): OptionSpec[] {
  const byName = new Map<string, OptionSpec>();
  let isClosed = false;
  for (const account of withColumnsChecked(accounts)) {
    const { options } = account;
    for (const [known, option] of bestMatches(options, byName)) fillIn(known, option);
    const added = new Set<OptionSpec>();
    if (isWhole(account) || !isClosed) for (const option of options) addNames(option, byName, added);
    isClosed ||= isWhole(account) && byName.size > 0;
  }
  const merged = [...new Set(byName.values())];
  for (const option of merged) settleSeparate(option);
  return merged;
}

/** `KEY=` operands are merged as the long options that they resemble. */
export function mergeAssignments(accounts: readonly Account[]): OptionSpec[] {
  const renamed = (options: readonly OptionSpec[], rename: (name: string) => string): OptionSpec[] =>
    options.map((option) => ({ ...option, names: option.names.map(rename) }));
  const asOptions = accounts.flatMap((account) =>
    account.assignments ? { ...account, options: renamed(account.assignments, (name) => `--${name}`) } : [],
  );
  return renamed(mergeOptions(asOptions), (name) => name.slice(2));
}

/** What the parser is known to take outranks how a text writes it. `--size=1 2` fails in every parser. */
function settleSeparate(option: OptionSpec): void {
  const { names, argument, traits, valueCount } = option;
  if (argument === undefined || argument === 'none' || !names.some(isLongName)) return;
  if (traits?.longValue === 'joined') delete option.separate;
  else if (traits?.longValue === 'separate' || (valueCount && valueCount.max !== 1)) option.separate = true;
}

/** Pairs known entries with the options that speak of them, those that share the most spellings first. */
function bestMatches(options: readonly OptionSpec[], byName: Map<string, OptionSpec>): [OptionSpec, OptionSpec][] {
  if (byName.size === 0) return [];
  const pairs: { known: OptionSpec; account: OptionSpec; shared: number }[] = [];
  for (const account of options) {
    const matches = account.names.map((name) => findNamed(name, byName));
    for (const known of new Set(matches)) {
      if (!known || isOtherOption(known, account)) continue;
      pairs.push({ known, account, shared: matches.filter((match) => match === known).length });
    }
  }
  return pairs.sort((a, b) => b.shared - a.shared).map(({ known, account }) => [known, account]);
}

/** Parsers that take a long option with one dash or two are documented either way. */
function findNamed(name: string, byName: Map<string, OptionSpec>): OptionSpec | undefined {
  return byName.get(name) ?? (isLongName(name) ? byName.get(withOtherDashes(name)) : undefined);
}

/** `-d, --debug` says nothing about `-d, --delete`: it is about another version, or another command. */
function isOtherOption(known: OptionSpec, account: OptionSpec): boolean {
  const words = ({ names }: OptionSpec): string[] => names.filter(isLongName).map((name) => name.replace(/[-_]/g, ''));
  const [ours, theirs] = [words(known), words(account)];
  const related = (a: string): boolean => theirs.some((b) => a.startsWith(b) || b.startsWith(a));
  return ours.length > 0 && theirs.length > 0 && !ours.some(related);
}

function fillIn(known: OptionSpec, account: OptionSpec): void {
  if (!known.argument && account.argument) {
    known.argument = account.argument;
    if (account.separate) known.separate = true;
  }
  if (known.argument !== 'none' && account.argument !== 'none') {
    const argumentName = known.argumentName ?? cleanWord(account.argumentName ?? '');
    if (argumentName) known.argumentName = argumentName;
    fillInValues(known, account);
  }
  fillInDescription(known, account);
  fillInRest(known, account, OWN_MEMBERS);
}

/** New spellings join a known one of the same option where they agree with it, and else get an entry of their own. */
function addNames(option: OptionSpec, byName: Map<string, OptionSpec>, added: Set<OptionSpec>): void {
  const names = [...new Set(option.names)].filter((name) => isOptionName(name) && !byName.has(name));
  const siblings = option.names.flatMap((name) => byName.get(name) ?? []).filter((it) => !isOtherOption(it, option));
  // One account can name an option twice, with the details in the second place.
  for (const sibling of siblings) if (added.has(sibling)) fillIn(sibling, option);
  if (names.length === 0) return;
  const entry = siblings.find((sibling) => agree(sibling, option)) ?? newEntry(option);
  added.add(entry);
  for (const name of names) {
    entry.names.push(name);
    byName.set(name, entry);
  }
}

function agree(a: OptionSpec, b: OptionSpec): boolean {
  return a.argument === b.argument && a.separate === b.separate && !a.hidden === !b.hidden;
}

function newEntry(option: OptionSpec): OptionSpec {
  const details: OptionSpec = { names: [], source: option.source };
  if (option.separate) details.separate = true;
  fillIn(details, option);
  const { source, ...rest } = details;
  return { ...rest, ...(option.hidden && { hidden: true }), source };
}
