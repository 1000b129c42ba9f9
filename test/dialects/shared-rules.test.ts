import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { socketDirectory } from '../../daemon/paths.js';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import { ROOT } from '../support/sandbox.js';
import { scratch } from '../support/scratch.js';
import { installed } from '../support/terminal.js';

const SH = '_optenum_add_variables; _optenum_find_socket; printf "%s\\n" "$directory" "${fields[@]}"';
const SCRIPTS = {
  bash: SH,
  zsh: `setopt extended_glob; ${SH}`,
  fish: 'set fields; set directory; __optenum_add_variables; __optenum_find_socket; printf "%s\\n" $directory $fields',
};
const LONG = 'x'.repeat(80);
const home = scratch({ 'run/file': '', 'tmp/file': '', [`${LONG}/file`]: '' });

// nushell gets data instead, and has its own tests.
describe.each(Object.keys(SCRIPTS))('what the build wrote for %s', (shell) => {
  const run = (env) => {
    const script = `source ${join(ROOT, `dist/shell/shared.${shell}`)}; ${SCRIPTS[shell]}`;
    const options = { env: { HOME: home, ...env }, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] };
    return execFileSync(installed(shell), ['-c', script], options).trimEnd().split('\n');
  };

  test('sends each variable that an analysis may consult', () => {
    const env = Object.fromEntries(CONSULTED_VARIABLES.map((name) => [name, `${home}/${name} *:/usr/bin`]));
    expect(run(env).slice(1)).toEqual(Object.entries(env).map((pair) => pair.join('=')));
  });

  test.each([
    ['run', 'tmp'],
    ['missing', 'tmp'],
    [LONG, 'missing'],
  ])('finds the socket where the daemon puts it (%#)', (runtime, temporary) => {
    const env = { XDG_RUNTIME_DIR: join(home, runtime), TMPDIR: join(home, temporary) };
    expect(run(env)[0]).toBe(socketDirectory(env));
  });

  test.each([77, 78])("keeps the socket's path within 104 bytes on macOS (%i)", (length) => {
    const TMPDIR = join(home, 'y'.repeat(length - home.length - 1));
    mkdirSync(TMPDIR, { recursive: true });
    const env = { TMPDIR, OPTENUM_PLATFORM: 'darwin' };
    expect(run(env)[0]).toBe(socketDirectory(env));
    expect(socketDirectory(env).startsWith(TMPDIR)).toBe(`${TMPDIR}/optenum-4294967295/socket`.length < 104);
    expect(run({ TMPDIR })[0]).toContain(TMPDIR);
  });
});
