import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { socketDirectory } from '../../daemon/paths.js';
import { CONSULTED_VARIABLES } from '../../src/host/variables.js';
import { impostor, WHOLE_REPLY } from '../shell/impostor.js';
import { copyPackage, world } from '../shell/world.js';
import { nushell, runNu } from '../support/nushell.js';
import { ROOT } from '../support/sandbox.js';
import { scratch } from '../support/scratch.js';
import { openTerminal } from '../support/terminal.js';

const NU = nushell();
const CONFIG = '.config/nushell/config.nu';
const TAB = 'do $env.config.completions.external.completer [demo --verb] | get 0?.value | to json';

/** A user who has run `install` with nushell on the PATH. */
async function installed(variables = {}, root = ROOT) {
  const user = world(variables, root);
  symlinkSync(NU, join(user.bin, 'nu'));
  expect((await user.optenumctl(['install'])).status).toBe(0);
  const tab = (changes = {}) => JSON.parse(runNu(NU, TAB, { ...user.env, ...changes }));
  return Object.assign(user, { tab });
}

test('install hooks up nushell, which starts the daemon; doctor agrees; uninstall undoes it', async () => {
  const user = await installed();
  expect(readFileSync(join(user.home, CONFIG), 'utf8')).toMatch(/^source [^\n]* # added by optenumctl install\n$/);
  const terminal = await openTerminal('nu', user.env, `source ~/${CONFIG}`, NU);
  await expect.poll(() => user.pid, { timeout: 60_000 }).toBeDefined();
  expect(await terminal.lineAfter('demo --verb\t')).toBe('demo --verbose ');
  const { stdout } = await user.optenumctl(['doctor', 'ls']);
  expect(stdout).toMatch(/^ok +nu: a new shell loads the shim, and reaches the daemon$/m);
  expect(stdout).toMatch(/^note +nu: ls has a completion of its own/m);
  await user.optenumctl(['uninstall']);
  expect(existsSync(join(user.home, CONFIG))).toBe(false);
});

test('install leaves nushell alone where it is not on the PATH', async () => {
  const user = world();
  expect((await user.optenumctl(['install'])).stdout).not.toMatch(/\bnu\b/);
  expect(existsSync(join(user.home, '.config/nushell'))).toBe(false);
});

test('TAB starts the daemon through each relay, from a package with an odd path, and is silent once that is gone', async () => {
  const root = copyPackage(join(scratch(), `it's (a) "b"`));
  rmSync(join(root, 'dist/relay'));
  const user = await installed({}, root);
  const saved = join(user.home, 'saved.nu');
  writeFileSync(saved, (await user.optenumctl(['init', 'nu'])).stdout);
  expect(user.tab({ PATH: user.pathWith('perl') })).toBe('--verbose ');
  expect(user.tab({ PATH: user.pathWith() })).toBe('--verbose ');
  await user.stop();
  rmSync(root, { recursive: true });
  expect(runNu(NU, '$env.config.completions.external.completer == null', user.env)).toBe('true\n');
  expect(runNu(NU, TAB, user.env, saved)).toBe('null\n');
});

test('a daemon that is silent costs one wait, and is then only probed', async () => {
  const user = await installed({ OPTENUM_TIMEOUT_MS: '1000' });
  const requests = await impostor(user, () => {});
  const startup = `source ~/${CONFIG}; $env._optenum.node = '/bin/true'`;
  const terminal = await openTerminal('nu', user.env, startup, NU);
  for (const _ of [1, 2]) expect(await terminal.lineAfter('demo pass\t')).toBe('demo passage.txt');
  expect(requests.filter((fields) => fields.has('line'))).toHaveLength(1);
});

test('the shim sends each consulted variable, drops a reply that was cut off, and tells of a new directory', async () => {
  const user = await installed({ MANPATH: '/a b:/c' });
  const notices = [];
  const cut = (fields) => (fields.get('line').endsWith('pass') ? WHOLE_REPLY.slice(0, -2) : WHOLE_REPLY);
  const requests = await impostor(user, (socket, fields) => socket.end(cut(fields)), notices);
  const terminal = await openTerminal('nu', user.env, `source ~/${CONFIG}`, NU);
  expect(await terminal.lineAfter('demo pass\t')).toBe('demo passage.txt');
  expect([...requests[0].keys()]).toEqual(expect.arrayContaining([...CONSULTED_VARIABLES]));
  expect(Object.fromEntries(requests[0])).toMatchObject({ PATH: user.env.PATH, MANPATH: '/a b:/c', cwd: user.home });
  await terminal.screenAfter('cd papers\r', /\nready>$/);
  await expect.poll(() => notices.at(-1)).toMatchObject({ verb: 'enter', cwd: join(user.home, 'papers') });
});

test('the shim finds the socket where the daemon puts it', () => {
  const top = scratch({ 'run/file': '', 'tmp/file': '', 'é/file': '' });
  const [fits, tooLong] = [80, 81].map((length) => `${top}/`.padEnd(length, 'x'));
  for (const each of [fits, tooLong]) mkdirSync(each);
  const script = `^/bin/sh -c (open --raw ${ROOT}/dist/shell/shared.nu | lines | last | from json).find_socket`;
  for (const runtime of [join(top, 'run'), join(top, 'é'), join(top, 'missing'), fits, tooLong]) {
    for (const more of [{ TMPDIR: join(top, 'tmp') }, { OPTENUM_PLATFORM: 'darwin' }]) {
      const env = { HOME: top, XDG_RUNTIME_DIR: runtime, ...more };
      expect(runNu(NU, script, env, '/dev/null')).toBe(socketDirectory(env));
    }
  }
});
