/** Weighs what was read from code against the program's own help and manual page. */
import type { Gap } from '../gaps/gap.js';
import { type Account, type CommandEvidence, isWhole } from '../spec/evidence.js';
import { optionNames } from '../spec/known.js';
import { isCourtesyOption } from '../spec/text.js';
import { withDescendants } from '../spec/tree.js';

/** Shorter documentation may be a stub, or a stray passage, and is no witness. */
const MIN_DOCUMENTED = { options: 8, subcommands: 4 };
/** A page also lists what other builds and related commands take. Even so, a right parser explains a third of it. */
const LITTLE = 1 / 5;

const PART_OF_PARSER: Gap = {
  cause: 'parser-not-followed',
  text: 'its code showed few of the names that its documentation lists, so they are taken from there',
  lacks: 'details',
};
const NO_OPTIONS_FOUND: Gap = { cause: 'parser-not-followed', text: 'no options were found' };

const isDocumentation = ({ basis }: Account): boolean => basis === 'help' || basis === 'man';
const withoutDashes = (name: string): string => name.replace(/^-+/, '');

/**
 * Code that explains little of the documentation has found a part of the parser, and so shuts no documented name out.
 * If little of it is documented either, it has found another parser, such as a library's, whose names are not offered.
 */
export function weighAgainstDocumentation(accounts: readonly Account[]): Account[] {
  const [code, texts] = [accounts.filter(({ basis }) => basis === 'code'), accounts.filter(isDocumentation)];
  if (texts.length === 0 || !code.some(isWhole)) return [...accounts];
  const entries = (each: readonly Account[]): string[][] =>
    each.flatMap(({ options }) =>
      options.flatMap(({ names }) => (names.some(isCourtesyOption) ? [] : [names.map(withoutDashes)])),
    );
  const commands = (each: readonly Account[]): string[][] =>
    each.flatMap(({ subcommands }) => subcommands.map(({ name, aliases = [] }) => [name, ...aliases]));
  // A manual page often lists the options of subcommands along with the program's.
  const inCode = [...optionNames(code.flatMap(withDescendants<CommandEvidence>))].map(withoutDashes);
  const options = verdict(entries(code), new Set(inCode), entries(texts), MIN_DOCUMENTED.options);
  const found = commands(code);
  const subcommands = verdict(found, new Set(found.flat()), commands(texts), MIN_DOCUMENTED.subcommands);
  if (options === 'agrees' && subcommands !== 'foreign') return [...accounts];

  const documented = new Set(entries(texts).flat());
  const isForeign = options === 'foreign' || subcommands === 'foreign';
  const isOffered = (name: string): boolean =>
    !isForeign || isCourtesyOption(name) || documented.has(withoutDashes(name));
  return accounts.map((account) => {
    if (account.basis !== 'code' || !isWhole(account)) return account;
    return {
      ...account,
      coverage: 'partial',
      gaps: [...(account.gaps ?? []), PART_OF_PARSER],
      options: account.options.map((option) => (option.names.some(isOffered) ? option : { ...option, hidden: true })),
      subcommands: subcommands === 'foreign' ? [] : account.subcommands,
    };
  });
}

/** Each item of `read` and of `listed` holds the spellings of one name. */
function verdict(
  read: readonly string[][],
  explaining: ReadonlySet<string>,
  listed: readonly string[][],
  enough: number,
): 'agrees' | 'part' | 'foreign' {
  const share = (items: readonly string[][], names: ReadonlySet<string>): number =>
    items.filter((spellings) => spellings.some((name) => names.has(name))).length / items.length;
  // A parser of only `--help` and `--version` is common in a family of programs that share one text.
  if (read.length === 0 || new Set(listed.map(([name]) => name)).size < enough) return 'agrees';
  if (share(listed, explaining) >= LITTLE) return 'agrees';
  return share(read, new Set(listed.flat())) < 1 / 2 ? 'foreign' : 'part';
}

/**
 * Where the code shows that subcommands have options of their own, and yet most are known only from a list in the
 * documentation, those have theirs too. Without the gap, TAB would offer the program's options after each of them.
 */
export function doubtBareSubcommands(accounts: readonly Account[]): Account[] {
  const inCode = accounts.flatMap(({ basis, subcommands }) => (basis === 'code' ? subcommands : []));
  if (accounts.some(isWhole) || !inCode.some(({ options }) => options.length > 0)) return [...accounts];
  const all = accounts.flatMap(({ subcommands }) => subcommands);
  const told = all.filter(({ options, coverage }) => options.length > 0 || coverage === 'unread');
  const explained = new Set([...inCode, ...told].map(({ name }) => name));
  const bare = new Set(all.map(({ name }) => name).filter((name) => !explained.has(name)));
  if (bare.size <= explained.size) return [...accounts];
  return accounts.map((account) => ({
    ...account,
    subcommands: account.subcommands.map((each) =>
      bare.has(each.name) ? { ...each, gaps: [NO_OPTIONS_FOUND] } : each,
    ),
  }));
}
