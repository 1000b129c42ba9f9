import { setImmediate as nextTurn } from 'node:timers/promises';
import { analyze } from '../../src/analyze.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import { pack } from '../cache/entry.js';

/** Any programs would do. These are on every system, and use the code that most others need. */
const PROGRAMS = ['sort', 'ldd', 'grep', 'ls'];
const ENVIRONMENT: Environment = { cwd: '/', variables: { PATH: '/usr/bin:/bin:/run/current-system/sw/bin' } };

/**
 * Reads a few programs and throws the results away. V8 compiles a function when it is first called, and well only once
 * it has been busy, so a thread's first analysis takes several times as long as its fifth.
 */
export async function rehearse(isWanted: () => boolean): Promise<void> {
  for (const name of PROGRAMS) {
    // Lets a real task in.
    await nextTurn();
    const path = isWanted() ? findCommand(name, ENVIRONMENT) : undefined;
    if (path) pack(await analyze(path, { environment: ENVIRONMENT }));
  }
}
