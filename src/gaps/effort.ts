import { AsyncLocalStorage } from 'node:async_hooks';

/** With this many times the steps, the largest programs that were tried stay well inside the daemon's 30 s and 1 GB. */
const THOROUGH_FACTOR = 12;

const thorough = new AsyncLocalStorage<true>();

/** Runs a reading that nobody waits for, with large budgets. */
export function thoroughly<T>(read: () => T): T {
  return thorough.run(true, read);
}

export function isThorough(): boolean {
  return thorough.getStore() ?? false;
}

/** The size of a budget that has `quick` steps while someone is waiting. */
export function byEffort(quick: number, large: number = quick * THOROUGH_FACTOR): number {
  return isThorough() ? large : quick;
}
