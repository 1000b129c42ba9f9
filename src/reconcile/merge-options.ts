import type { Finding, OptionSpec } from '../spec/model.js';
import { cleanLine, isOptionName, summarize, withOtherDashes } from '../spec/text.js';

const MAX_WORD_LENGTH = 100;

/** The options of one command, from findings that come best rank first. */
export function mergeOptions(findings: readonly Pick<Finding, 'rank' | 'options'>[]): OptionSpec[] {
  const byName = new Map<string, OptionSpec>();
  let tableRead = false;
  for (const { rank, options } of findings) {
    for (const [known, account] of bestAccounts(options, byName)) fillIn(known, account);
    if (rank === 'table' || !tableRead) for (const option of options) addNames(option, byName);
    tableRead ||= rank === 'table' && byName.size > 0;
  }
  return [...new Set(byName.values())];
}

/** Pairs known entries with the options that speak of them, those that share the most spellings first. */
function bestAccounts(options: readonly OptionSpec[], byName: Map<string, OptionSpec>): [OptionSpec, OptionSpec][] {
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
  return byName.get(name) ?? (isLong(name) ? byName.get(withOtherDashes(name)) : undefined);
}

function isLong(name: string): boolean {
  return name.length > (name.startsWith('--') ? 3 : 2);
}

/** `-d, --debug` says nothing about `-d, --delete`: it is about another version, or another command. */
function isOtherOption(known: OptionSpec, account: OptionSpec): boolean {
  const words = ({ names }: OptionSpec): string[] => names.filter(isLong).map((name) => name.replace(/[-_]/g, ''));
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
    const values = known.values ?? [...new Set(account.values?.map(cleanWord))].filter(Boolean);
    if (values.length > 0) known.values = values;
  }
  const description = known.description ?? summarize(account.description ?? '');
  if (description) known.description = description;
}

function cleanWord(text: string): string {
  return text.length > MAX_WORD_LENGTH ? '' : cleanLine(text);
}

/** New spellings join a known one of the same option where they agree with it, and else get an entry of their own. */
function addNames(option: OptionSpec, byName: Map<string, OptionSpec>): void {
  const names = [...new Set(option.names)].filter((name) => isOptionName(name) && !byName.has(name));
  const siblings = option.names.flatMap((name) => byName.get(name) ?? []).filter((it) => !isOtherOption(it, option));
  // One finding can name an option twice, with the details in the second place.
  for (const sibling of siblings) if (sibling.source === option.source) fillIn(sibling, option);
  if (names.length === 0) return;
  const entry = siblings.find((sibling) => agree(sibling, option)) ?? newEntry(option);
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
