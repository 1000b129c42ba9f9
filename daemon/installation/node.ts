import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { isExecutableFile } from '../../src/host/lookups.js';
import { buildSqlite, missingSqlite } from './native.js';
import { PACKAGE_PREFIX, PACKAGE_ROOT, SUBPROCESS_TIMEOUT_MS } from './places.js';
import { readRecord } from './record.js';

const TRY_SQLITE = "import('./dist/daemon/sqlite.js').then((sqlite) => sqlite.openDatabase(':memory:'))";

/** Options meant for one Node may stop another, or keep it from loading SQLite. */
function plainEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_OPTIONS: '' };
}

/** Before Node 22.14, SQLite's binding has to be built, and then fits one major version of Node. */
export function canRunDaemon(node: string): boolean {
  const { status } = spawnSync(node, ['-e', TRY_SQLITE], {
    cwd: PACKAGE_ROOT,
    env: plainEnvironment(),
    stdio: 'ignore',
    timeout: SUBPROCESS_TIMEOUT_MS,
  });
  return status === 0;
}

/**
 * A Node that can run the daemon. After `nvm use`, that may not be the one running now, but the one of the prefix
 * that the package is in, or the one pinned before.
 */
export function findBuildNode(): string | undefined {
  const candidates = [PACKAGE_PREFIX && join(PACKAGE_PREFIX, 'bin/node'), process.execPath, readRecord().node];
  return candidates.find((node) => node && isExecutableFile(node) && canRunDaemon(node));
}

/** Makes the running Node one that can run the daemon, and returns it. */
export function equipThisNode(say: (message: string) => void): string {
  if (canRunDaemon(process.execPath)) return process.execPath;
  buildSqlite(say);
  if (canRunDaemon(process.execPath)) return process.execPath;
  throw new Error(`SQLite was built, but not for Node ${process.version}; check npm's nodedir and target settings`);
}

/** For a process that cannot load SQLite itself. */
export function requireOtherNode(): string {
  const node = findBuildNode();
  if (!node || node === process.execPath) throw missingSqlite();
  return node;
}

/** Runs this same command in a Node that can load SQLite, and ends as it does. */
export async function handOver(): Promise<void> {
  // The socket that systemd passes is addressed to this process alone.
  if (process.env.LISTEN_PID === String(process.pid)) throw missingSqlite();
  const child = spawn(requireOtherNode(), process.argv.slice(1), { env: plainEnvironment(), stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  const [status] = await once(child, 'exit');
  process.exitCode = status ?? 1;
}
