import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { isExecutableFile } from '../../src/host/lookups.js';
import { PACKAGE_ROOT, SUBPROCESS_TIMEOUT_MS } from './places.js';
import { readRecord } from './record.js';

export const REBUILD_ADVICE = `run \`npm rebuild\` in ${PACKAGE_ROOT}, then \`optenumctl install\``;

/** SQLite's binding is compiled for one major version of Node. */
export function canRunDaemon(node: string): boolean {
  const { status } = spawnSync(
    node,
    ['-e', "import('./dist/daemon/sqlite.js').then((sqlite) => sqlite.openDatabase(':memory:'))"],
    {
      cwd: PACKAGE_ROOT,
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: 'ignore',
      timeout: SUBPROCESS_TIMEOUT_MS,
    },
  );
  return status === 0;
}

/**
 * The Node that this package was built for. After `nvm use`, that is not the one running now, but the one of the
 * prefix that the package is in, or the one pinned before.
 */
export function findBuildNode(): string | undefined {
  const prefix = /^(.*)\/lib\/node_modules\/[^/]+$/.exec(PACKAGE_ROOT)?.[1];
  const candidates = [prefix && join(prefix, 'bin/node'), process.execPath, readRecord().node];
  return candidates.find((node) => node && isExecutableFile(node) && canRunDaemon(node));
}
