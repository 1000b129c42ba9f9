import type { Account, OptionEvidence } from '../spec/evidence.js';
import { subcommandNames } from '../spec/known.js';

/** Settles what the readers of one compiled program say against each other. */
export function settleCompiled(accounts: readonly Account[]): Account[] {
  return withoutCommandsAsOptions(accounts);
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
