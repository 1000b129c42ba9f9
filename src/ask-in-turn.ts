import { ask, type Reader } from './readers/ask.js';
import { isOpen } from './reconcile/open.js';
import { accountsIn } from './reconcile/reconcile.js';
import type { Account } from './spec/evidence.js';

/** Runs readers in order, each costly one only while its question is open. Gives the accounts of all that ran. */
export function askInTurn(readers: readonly Reader[], earlier: readonly Account[] = []): Account[] {
  const accounts: Account[] = [];
  for (const { origin, askedFor, read } of readers) {
    if (!askedFor || isOpen(askedFor, accountsIn([...earlier, ...accounts]))) accounts.push(...ask(origin, read));
  }
  return accounts;
}
