import { afterAll, vi } from 'vitest';
import { createSandbox, ROOT } from './sandbox.js';
import { scratch } from './scratch.js';

export { ROOT };

const sandboxes = [];
afterAll(async () => {
  for (const sandbox of sandboxes.splice(0)) await sandbox.stop();
});

/** Resolves to what `check` returns, as soon as it stops throwing. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 100_000, interval: 20 });
}

/** A sandbox (see `createSandbox`) with no daemon yet. Whichever comes to run there is stopped after the test file. */
export function daemonSandbox(variables = {}, root = ROOT) {
  const sandbox = createSandbox(scratch(), variables, root);
  sandboxes.push(sandbox);
  return sandbox;
}

/** A `daemonSandbox` whose daemon is running. */
export function startDaemon(variables = {}, root = ROOT) {
  return daemonSandbox(variables, root).start();
}
