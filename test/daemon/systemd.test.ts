import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ALLOCATOR_SETTINGS } from '../../daemon/launch.js';
import { platform } from '../../daemon/platform/platform.js';
import { daemonSandbox, eventually, ROOT } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { logOf, untilStats } from './support/observe.js';
import { writePrograms } from './support/programs.js';

const [SERVICE, SOCKET] = ['service', 'socket'].map((kind) => join(ROOT, `systemd/optenumd.${kind}`));
const setting = (unit, name) => readFileSync(unit, 'utf8').match(new RegExp(`^${name}=(.*)$`, 'm'))[1];

/** Does what the two units tell systemd to do. */
async function activate(daemon) {
  const socket = setting(SOCKET, 'ListenStream').replace('%t', daemon.env.XDG_RUNTIME_DIR);
  mkdirSync(dirname(socket), { recursive: true, mode: Number.parseInt(setting(SOCKET, 'DirectoryMode'), 8) });
  const commands = scratch();
  const wrapper = `#!/bin/sh\nexec "${process.execPath}" "${ROOT}/dist/daemon/optenumd.js" "$@"\n`;
  writeFileSync(join(commands, 'optenumd'), wrapper, { mode: 0o755 });
  const variables = Object.entries({ ...daemon.env, PATH: `${daemon.bin}:${commands}` });
  const settings = variables.map(([name, value]) => `--setenv=${name}=${value}`);
  const command = setting(SERVICE, 'ExecStart').split(' ');
  const child = spawn('systemd-socket-activate', ['--listen', socket, ...settings, ...command]);
  onTestFinished(() => void child.kill());
  await once(child.stderr, 'data');
  return child;
}

test('systemd finds nothing wrong with the units', () => {
  const env = daemonSandbox().env;
  const result = spawnSync('systemd-analyze', ['--user', '--man=no', 'verify', SERVICE, SOCKET], { env });
  expect([result.status, `${result.stdout}${result.stderr}`]).toEqual([0, '']);
});

test('the service sets up the allocator as optenumd does', () => {
  const assignments = Object.entries(ALLOCATOR_SETTINGS).map((pair) => pair.join('='));
  expect(setting(SERVICE, 'Environment').split(' ')).toEqual(assignments);
});

test('the first request starts the daemon, which answers it, prewarms, and leaves the socket to systemd', async () => {
  const daemon = daemonSandbox();
  writePrograms(daemon.bin, 3);
  const child = await activate(daemon);
  expect(daemon.pid).toBeUndefined();
  expect(await daemon.complete(['tool1', '--'])).toEqual(['--tool1']);
  // The fourth is `optenumd` itself.
  await untilStats(daemon, { pid: child.pid, pending: 0, entries: 4 });
  expect(logOf(daemon)[0]).toMatchObject({ msg: 'listening', activated: true });
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(existsSync(daemon.socket)).toBe(true);
});

test('optenumd starts no daemon of its own beside a socket that systemd holds', async () => {
  const daemon = daemonSandbox();
  const child = await activate(daemon);
  await daemon.start();
  expect((await daemon.stats()).pid).toBe(child.pid);
  expect(logOf(daemon).filter(({ msg }) => msg === 'listening')).toHaveLength(1);
});

test('a daemon that a shell started earlier makes way', async () => {
  const daemon = await daemonSandbox().start();
  const earlier = daemon.pid;
  const child = await activate(daemon);
  await untilStats(daemon, { pid: child.pid });
  await eventually(() => expect(platform.processStatus(earlier)?.state ?? 'Z').toBe('Z'));
});
