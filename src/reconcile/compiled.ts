import { type Account, isEmpty, type OptionEvidence, type SubcommandEvidence } from '../spec/evidence.js';
import { subcommandNames } from '../spec/known.js';

/** A text with fewer options than this, such as only `--help` and `--version`, is no list of them. */
const MIN_LISTED = 3;

/** Settles what the readers of one compiled program say against each other. */
export function settleCompiled(accounts: readonly Account[]): Account[] {
  const steps = [withoutStrayHelp, withArgumentUses, withOptionsByCommand, withoutCommandsAsOptions, withDoubtsSettled];
  return steps.reduce((current, step) => step(current), [...accounts]);
}

/** Where code shows no other parser, the file's help texts are those of a subcommand or of a linked package. */
function withoutStrayHelp(accounts: readonly Account[]): Account[] {
  const isOnlyParser =
    accounts.some(({ writesHelp }) => writesHelp) &&
    accounts.every((each) => each.basis !== 'code' || each.writesHelp || isEmpty(each));
  return accounts.filter(({ basis }) => basis !== 'help' || !isOnlyParser);
}

function withArgumentUses(accounts: readonly Account[]): Account[] {
  const uses = new Map(accounts.flatMap(({ argumentUses = [] }) => argumentUses.map((use) => [use.names.join(), use])));
  const withUse = (option: OptionEvidence): OptionEvidence =>
    option.argument === 'none' ? option : { ...option, ...uses.get(option.names.join()) };
  return accounts.flatMap((account) => {
    if (account.argumentUses && !account.gaps) return [];
    return uses.size > 0 && account.basis === 'code' ? { ...account, options: account.options.map(withUse) } : account;
  });
}

/** Options that some subcommands list as theirs are not the program's own, although its one table holds them. */
function withOptionsByCommand(accounts: readonly Account[]): Account[] {
  const byCommand = accounts.find((each) => each.optionsByCommand)?.optionsByCommand;
  if (!byCommand) return [...accounts];
  const isAmong = (names: readonly string[], option: OptionEvidence): boolean =>
    option.names.some((name) => names.includes(name));
  const all = accounts.flatMap(({ basis, options, traits }) =>
    basis === 'code' ? options.map((option) => ({ ...option, traits })) : [],
  );
  const withOwn = (command: SubcommandEvidence): SubcommandEvidence => ({
    ...command,
    options: all.filter((option) => isAmong(byCommand.get(command.name) ?? [], option)),
  });
  const taken = [...byCommand.values()].flat();
  return accounts.map(({ optionsByCommand: _settled, ...account }) => {
    if (account.basis !== 'code') return account;
    const options = account.options.filter((option) => !isAmong(taken, option));
    return { ...account, options, subcommands: account.subcommands.map(withOwn) };
  });
}

/** A doubt becomes a gap unless a text or another parser lists options. Words compared by hand are no such list. */
function withDoubtsSettled(accounts: readonly Account[]): Account[] {
  const listed = ({ options, subcommands }: Pick<Account, 'options' | 'subcommands'>): number =>
    options.filter(({ needsDocumenting }) => needsDocumenting !== 'option').length +
    subcommands.reduce((sum, each) => sum + listed(each), 0);
  const makesUp = (other: Account): boolean => listed(other) >= (other.basis === 'code' ? 1 : MIN_LISTED);
  return accounts.flatMap((account) => {
    const { doubts, ...rest } = account;
    if (!doubts) return account;
    if (!accounts.some((other) => other !== account && makesUp(other)))
      return { ...rest, gaps: [...(rest.gaps ?? []), ...doubts] };
    return isEmpty(rest) && !rest.gaps ? [] : rest;
  });
}

/** A program that turns `--help` into `help` looks any such word up among its commands, which are no options for that. */
function withoutCommandsAsOptions(accounts: readonly Account[]): Account[] {
  const names = subcommandNames(accounts.filter(({ basis }) => basis === 'code')).filter(
    (name) => !/^(?:help|version)$/.test(name),
  );
  const echoes = new Set(names.map((name) => `--${name}`));
  const isOption = ({ names: spellings, needsDocumenting }: OptionEvidence): boolean =>
    needsDocumenting !== 'option' || !spellings.every((name) => echoes.has(name));
  // One option may well have the name of a command.
  return accounts.map((account) => {
    const options = account.options.filter(isOption);
    return 2 * (account.options.length - options.length) > names.length ? { ...account, options } : account;
  });
}
