import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { query, request } from '../../daemon/client.js';
import { candidateLines, completionFields, environmentFields } from '../../daemon/completion/client.js';
import { endHolder, findHolder } from '../../daemon/holder.js';
import { socketPath } from '../../daemon/paths.js';

export const ROOT = resolve(import.meta.dirname, '../..');

/**
 * A user of their own inside the empty directory `top`: HOME, XDG and temporary directories, and an empty `bin` first
 * on the PATH. `variables` adds to the environment, and removes those that are undefined. `root` is the built package
 * to run. Free of the test runner, so that benchmarks can use it too.
 */
export function createSandbox(top, variables = {}, root = ROOT) {
  const [home, bin, run, tmp] = ['home', 'bin', 'run', 'tmp'].map((name) => join(top, name));
  for (const directory of [home, bin, run, tmp]) mkdirSync(directory, { mode: 0o700 });
  const env = {
    HOME: home,
    PATH: `${bin}:/usr/bin:/bin`,
    LANG: 'C.UTF-8',
    TMPDIR: tmp,
    XDG_RUNTIME_DIR: run,
    XDG_CACHE_HOME: join(home, '.cache'),
    XDG_STATE_HOME: join(home, '.local/state'),
    XDG_CONFIG_HOME: join(home, '.config'),
    XDG_DATA_HOME: join(home, '.local/share'),
    // At idle priority, other tests would starve the background work.
    OPTENUM_BACKGROUND_PRIORITY: 'normal',
    // No spare worker, whose warming up would cost every test half a second.
    OPTENUM_WORKER_IDLE_SECONDS: '10',
    // Each shell would have all of /usr/bin read.
    OPTENUM_PREWARM: 'manual',
    OPTENUM_PLATFORM: process.env.OPTENUM_PLATFORM,
    ...variables,
  };
  for (const name of Object.keys(env)) if (env[name] === undefined) delete env[name];

  const shell = (changes) => ({ cwd: home, variables: { ...env, ...changes } });
  const command = (name, args, changes) =>
    new Promise((done) => {
      const options = { cwd: home, env: { ...env, ...changes }, maxBuffer: 2 ** 26 };
      execFile(process.execPath, [join(root, `dist/daemon/${name}.js`), ...args], options, (error, stdout, stderr) =>
        done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
    });

  const sandbox = {
    home,
    bin,
    env,
    get socket() {
      return socketPath(env);
    },
    /** The running daemon's, or undefined. */
    get pid() {
      return findHolder(dirname(sandbox.socket))?.pid;
    },
    /** Each resolves to `{ status, stdout, stderr }`. `changes` overrides variables for this one call. */
    optenumd: (args = [], changes = {}) => command('optenumd', args, changes),
    optenumctl: (args, changes = {}) => command('optenumctl', args, changes),
    async start(args = []) {
      const { status, stderr } = await sandbox.optenumd(args);
      if (status !== 0) throw new Error(`optenumd ended with ${status}: ${stderr}`);
      return sandbox;
    },
    async stop() {
      const holder = findHolder(dirname(sandbox.socket));
      if (holder) await endHolder(holder);
    },
    /** These go straight to the socket, and start no daemon. */
    query: (verb, fields = {}, changes = {}) =>
      query(verb, [...environmentFields(shell(changes)), ...Object.entries(fields)], { socket: sandbox.socket }),
    stats: () => sandbox.query('stats'),
    /** Waits for the analysis, so that the next TAB on this command is answered from the cache. */
    show: (name, changes = {}) => sandbox.query('show', { command: name }, changes),
    /** The candidates for the last word, without descriptions. */
    async complete(words, changes = {}) {
      const reply = await request('complete', completionFields(words, shell(changes)), { socket: sandbox.socket });
      return candidateLines(reply).map((line) => line.split('\t')[0]);
    },
  };
  return sandbox;
}
