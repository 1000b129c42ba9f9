import type { Account } from '../spec/evidence.js';
import { optionNames } from '../spec/known.js';

/** The options that help text or a manual page lists. */
export function listedNames(accounts: readonly Account[]): Set<string> {
  return optionNames(accounts.filter(({ basis }) => basis === 'help' || basis === 'man'));
}

/** Whether a name is listed, or is at least written somewhere in the texts that came with this account. */
export function isShown(name: string, listed: ReadonlySet<string>, { mentions }: Account): boolean {
  return listed.has(name) || (mentions?.has(name) ?? false);
}
