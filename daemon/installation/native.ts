// Builds the parts that are machine code, since npm may have run no install script.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { quoteForSh } from '../../src/dialects/quote.js';
import { logFile } from '../paths.js';
import { SQLITE_PACKAGE, USES_SHIPPED_BINARY } from '../sqlite.js';
import { PACKAGE_ROOT, SUBPROCESS_TIMEOUT_MS } from './places.js';

/** Version 12's script tries a download before it compiles. Version 13 gets here only if no shipped binary fits. */
const BUILD_SCRIPT = USES_SHIPPED_BINARY ? 'build-release' : 'install';
const OR_NEWER_NODE = USES_SHIPPED_BINARY ? '' : ', or use Node 22.14 or later';
const BUILD_TOOLS = 'python3, make and g++';

/** Undefined if npm left it out, as it does with an optional package that fails to compile. */
function sqliteDirectory(): string | undefined {
  const searched = createRequire(import.meta.url).resolve.paths(SQLITE_PACKAGE) ?? [];
  return searched.map((directory) => join(directory, SQLITE_PACKAGE)).find((path) => existsSync(path));
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** What makes SQLite load in the running Node. */
export function sqliteRemedy(): string {
  const directory = sqliteDirectory();
  if (!directory) return `install ${BUILD_TOOLS} and then optenum again${OR_NEWER_NODE}`;
  if (isWritable(directory)) return 'run `optenumctl install`';
  return `run \`npm run ${BUILD_SCRIPT} --prefix ${quoteForSh(directory)}\` as its owner${OR_NEWER_NODE}`;
}

export function missingSqlite(): Error {
  return new Error(`Node ${process.version} cannot load SQLite; ${sqliteRemedy()}`);
}

/** For the running Node. */
export function buildSqlite(say: (message: string) => void): void {
  const directory = sqliteDirectory();
  if (!directory || !isWritable(directory)) throw missingSqlite();
  say(`Building SQLite for Node ${process.version}. If it cannot be downloaded, this takes a few minutes.`);
  // Unlike `npm rebuild`, `npm run` is not silently skipped where install scripts are off.
  const { status, error, stdout, stderr } = spawnSync('npm', ['run', BUILD_SCRIPT, '--prefix', directory], {
    cwd: directory,
    env: { ...process.env, PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}` },
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (status === 0) return;
  if (error) throw new Error(`building SQLite needs npm on the PATH; put it there${OR_NEWER_NODE}`);
  const log = join(dirname(logFile()), 'sqlite-build.log');
  mkdirSync(dirname(log), { recursive: true, mode: 0o700 });
  writeFileSync(log, Buffer.concat([stdout, stderr]));
  throw new Error(`SQLite did not build (see ${log}); install ${BUILD_TOOLS} and try again${OR_NEWER_NODE}`);
}

/** Without a C compiler there is none, and the shims use a slower one. */
export function buildRelay(say: (message: string) => void): void {
  const relay = join(PACKAGE_ROOT, 'dist/relay');
  if (existsSync(relay)) return;
  spawnSync('/bin/sh', [join(PACKAGE_ROOT, 'shell/build-relay.sh')], {
    stdio: 'ignore',
    timeout: SUBPROCESS_TIMEOUT_MS,
  });
  if (existsSync(relay)) say(`Built ${relay}`);
}
