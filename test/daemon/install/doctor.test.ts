import { appendFileSync, chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { world } from '../../shell/world.js';
import { writeOversized } from '../support/programs.js';

async function installedUser(...shells) {
  const user = world();
  mkdirSync(join(user.env.XDG_DATA_HOME, 'fish/generated_completions'), { recursive: true });
  await user.optenumctl(['install', ...shells]);
  return user;
}

test('finds each link whole after install', async () => {
  const user = await installedUser();
  const { status, stdout } = await user.optenumctl(['doctor', 'demo']);
  const links = ['node', 'socket', 'daemon', 'cache', 'bash', 'zsh', 'fish', 'demo'];
  expect(stdout.match(/^\w+ +\w+/gm)).toEqual(links.map((link) => `ok      ${link}`));
  expect(stdout.match(/reaches the daemon/g)).toHaveLength(3);
  expect([status, user.somethingRan()]).toEqual([0, false]);
});

test("says when a command's own completion wins", async () => {
  const user = await installedUser('bash');
  appendFileSync(join(user.home, '.bashrc'), 'complete -W -native demo\n');
  const { status, stdout } = await user.optenumctl(['doctor', 'demo']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/note +bash: demo has a completion of its own.*-native/)]);
});

test('does not say ok for a program that was read in part', async () => {
  const user = await installedUser('bash');
  writeOversized(join(user.bin, 'large'));
  const { status, stdout } = await user.optenumctl(['doctor', 'large'], { PATH: user.pathWith('bash', 'perl') });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^PARTIAL large: \d+ options.*; .*options/m)]);
});

const data = (user, name) => join(user.env.XDG_DATA_HOME, 'optenum', name);
const bashrc = (user) => join(user.home, '.bashrc');

test.each([
  ['the line is gone', (user) => rmSync(bashrc(user)), /shells: none is hooked up\n.*optenumctl install/],
  [
    'the loader is gone',
    (user) => rmSync(data(user, 'init.bash')),
    /bash: .*init\.bash is missing.*\n.*optenumctl install/,
  ],
  [
    'the line is not reached',
    (user) => writeFileSync(bashrc(user), `return\n${readFileSync(bashrc(user))}`),
    /bash: a new shell does not reach the line.*\n.*`return`/,
  ],
  [
    'the pinned Node is gone',
    (user) => writeFileSync(data(user, 'installed.json'), JSON.stringify({ node: join(user.home, 'node') })),
    /node: .*is missing.*\n.*optenumctl install/,
  ],
  [
    'the relay fails',
    (user) => appendFileSync(bashrc(user), '_optenum_load; _optenum_choose_relay() { _optenum_relay=(/bin/false); }\n'),
    /bash: the shim is loaded, but gets no reply/,
  ],
  [
    'the socket directory is open',
    (user) => {
      mkdirSync(dirname(user.socket));
      chmodSync(dirname(user.socket), 0o777);
    },
    /socket: .*open to other users.*\n.*remove it/,
  ],
  ['the command is missing', (user) => rmSync(join(user.bin, 'demo')), /demo: no such program/],
  ['the program is empty', (user) => writeFileSync(join(user.bin, 'demo'), ''), /demo: .*empty file\n.*--explain demo/],
])('says what to do when %s', async (_, damage, finding) => {
  const user = await installedUser('bash');
  damage(user);
  const { status, stdout } = await user.optenumctl(['doctor', 'demo'], { PATH: user.pathWith('bash', 'perl') });
  expect(stdout).toMatch(new RegExp(`^BROKEN +${finding.source}`, 'm'));
  expect(status).toBe(1);
});
