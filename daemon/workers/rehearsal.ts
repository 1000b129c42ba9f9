import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { analyze, loadLargeReaders } from '../../src/analyze.js';
import { type Environment, findCommand } from '../../src/host/lookups.js';
import { pack } from '../cache/entry.js';

const OWN_COMMAND = join(import.meta.dirname, '../../src/cli/optenum.js');
/**
 * Any programs would do. These are small, on nearly every system, and use the readers that most others need: those of
 * C, sh, Python and Node. Of each list, the first that is installed is read.
 */
const PROGRAMS = [['sort'], ['ldd', 'zmore'], ['py3compile', 'pydoc3'], [OWN_COMMAND], ['grep'], ['ls']];
const ENVIRONMENT: Environment = { cwd: '/', variables: { PATH: '/usr/bin:/bin:/run/current-system/sw/bin' } };

/**
 * Reads a few programs and throws the results away. V8 compiles a function when it is first called, and well only once
 * it has been busy, so a thread's first analysis takes several times as long as its fifth.
 */
export async function rehearse(isWanted: () => boolean): Promise<void> {
  for (const names of PROGRAMS) {
    // Lets a real task in.
    await nextTurn();
    const path = isWanted() ? names.map((name) => findCommand(name, ENVIRONMENT)).find(Boolean) : undefined;
    if (path) pack(await analyze(path, { environment: ENVIRONMENT }));
  }
  if (isWanted()) await loadLargeReaders();
}
