import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { withoutStyling } from '../../src/spec/text.js';

const MAX_OUTPUT_BYTES = 2 ** 20;
const NOBODY = ['--reuid=65534', '--regid=65534', '--clear-groups'];
const VARIABLES = {
  HOME: '/tmp',
  PATH: '/opt/node:/usr/bin:/usr/sbin',
  LANG: 'C.UTF-8',
  COLUMNS: '200',
  TERM: 'dumb',
  NO_COLOR: '1',
  CI: '1',
  PAGER: 'cat',
};

export interface Confinement {
  root: string;
  seconds: number;
  /** More of bubblewrap's options. */
  extra?: string[];
}

/** Runs a line as nobody, with no network, a read-only system and an empty home. Gives all that it prints. */
export function runConfined({ root, seconds, extra = [] }: Confinement, line: readonly string[]): Promise<string> {
  const shown = ['usr', 'etc', 'opt', 'var/lib'].filter((directory) => existsSync(join(root, directory)));
  const bubblewrap = [
    ...['bwrap', '--unshare-all', '--die-with-parent', '--new-session', '--clearenv'],
    ...shown.flatMap((directory) => ['--ro-bind', join(root, directory), `/${directory}`]),
    ...['bin', 'sbin', 'lib', 'lib64'].flatMap((directory) => ['--symlink', `usr/${directory}`, `/${directory}`]),
    ...['--proc', '/proc', '--dev', '/dev', '--tmpfs', '/tmp', '--chdir', '/tmp'],
    ...Object.entries(VARIABLES).flatMap((variable) => ['--setenv', ...variable]),
    // A conda package brings its interpreter, in the program's own directory.
    ...(line[0]?.startsWith('/opt/conda/') ? ['--setenv', 'PATH', `${dirname(line[0])}:${VARIABLES.PATH}`] : []),
    ...extra,
  ];
  // One pipe for both streams keeps their order.
  const merged = ['sh', '-c', 'exec "$@" 2>&1', 'sh'];
  const words = [...NOBODY, ...merged, 'timeout', '-s', 'KILL', String(seconds), ...bubblewrap, ...line];
  const child = spawn('setpriv', words, { cwd: '/', stdio: ['ignore', 'pipe', 'inherit'] });
  let output = Buffer.alloc(0);
  child.stdout.on('data', (chunk: Buffer) => {
    output = Buffer.concat([output, chunk]);
    if (output.length > MAX_OUTPUT_BYTES) child.stdout.destroy();
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', () => resolve(withoutStyling(output.toString())));
  });
}

/** Like `map`, with a few at work at a time: one more than there are cores, as some only wait. */
export async function mapInTurns<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const lane = async (): Promise<void> => {
    for (const [at, item] of queue) results[at] = await work(item);
  };
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, lane));
  return results;
}
