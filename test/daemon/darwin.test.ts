// What only the Darwin side does. `vitest run --mode darwin` puts the other tests of the daemon through it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { darwin, parseHardwareUuid, parseStatus, sharedClock } from '../../daemon/platform/darwin.js';
import { readSettings } from '../../daemon/service/settings.js';
import { world } from '../shell/world.js';
import { daemonSandbox, eventually, ROOT } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { untilStats } from './support/observe.js';
import { packageWithFs } from './support/package.js';
import { writeProgram } from './support/programs.js';

const DARWIN = { OPTENUM_PLATFORM: 'darwin' };

function onDarwin(variables = {}, root = ROOT) {
  const daemon = daemonSandbox({ ...DARWIN, ...variables }, root);
  daemon.env.PATH = daemon.bin;
  return daemon;
}

describe('ps', () => {
  test.each([
    ['Ss     0:01.25 Fri Dec  5 10:23:20 2025    \n', { state: 'S', cpuMs: 1250, startTime: '1764930200' }],
    ['UE+  125:00.50 Thu Jan  1 00:00:07 1970\n', { state: 'D', cpuMs: 7_500_500, startTime: '7', hasEnded: false }],
    ['Z      0:00.00 Thu Jan  1 00:00:07 1970\n', { hasEnded: true }],
    ['R 1-02:00:03 Thu Jan  1 00:00:07 1970\n', { state: 'R', cpuMs: 93_603_000 }],
  ])('is understood when it prints %j', (line, status) => {
    expect(parseStatus(line)).toMatchObject(status);
  });

  test.each(['', 'ps: illegal option\n', 'S 0:00.01 Fr  5 Dez 10:23:20 2025\n'])('gives no status by %j', (line) => {
    expect(parseStatus(line)).toBeUndefined();
  });

  test('follows a real process to its end', async () => {
    const child = spawn('sleep', ['600']);
    onTestFinished(() => void child.kill('SIGKILL'));
    const { startTime } = darwin.processStatus(child.pid);
    child.kill('SIGSTOP');
    await eventually(() => expect(darwin.processStatus(child.pid)).toMatchObject({ state: 'T', startTime }));
    child.kill('SIGKILL');
    await once(child, 'exit');
    for (const pid of [child.pid, 0, -1, Number.NaN]) expect(darwin.processStatus(pid)).toBeUndefined();
  });
});

test("the hardware UUID is taken from among ioreg's properties", () => {
  const uuid = '01234567-89AB-CDEF-0123-456789ABCDEF';
  const entry = `+-o Board  <class IOPlatformExpertDevice>\n  {\n    "model" = <"Mac">\n    "IOPlatformUUID" = "${uuid}"\n  }\n`;
  expect([parseHardwareUuid(entry), parseHardwareUuid('')]).toEqual([uuid, undefined]);
});

test.each([
  ['computes alone', 200, 1, { spentMs: 2000, isOwnDoing: true }],
  ['is helped by the collector', 500, 1, { spentMs: 2000, isOwnDoing: true }],
  ['gets a tenth of a busy processor', 20, 1, { spentMs: 200, isOwnDoing: true }],
  ['shares a processor with three others', 200, 4, { spentMs: 500, isOwnDoing: false }],
  ['waits for a file', 0.5, 1, { spentMs: 2000, isOwnDoing: false }],
])('over ten intervals, the time of a thread that %s', (_, usedMs, threads, expected) => {
  let cpuMs = 5000;
  const clock = sharedClock(() => {
    cpuMs += usedMs;
    return cpuMs;
  });
  expect(Array.from({ length: 11 }, () => clock(200, threads)).at(-1)).toEqual(expected);
});

test('there is one background worker, unless more are asked for', () => {
  expect(readSettings(DARWIN).backgroundWorkers).toBe(1);
  expect(readSettings({ ...DARWIN, OPTENUM_BACKGROUND_WORKERS: '3' }).backgroundWorkers).toBe(3);
});

test('the daemon reads nothing in /proc, lowers no thread, and is stopped from either side', async () => {
  const withoutProc = `for (const name of ['readFileSync', 'readlinkSync']) {
      const real = fs[name];
      fs[name] = (path, ...rest) => String(path).startsWith('/proc') ? process.abort() : real(path, ...rest);
    }`;
  const daemon = onDarwin({ OPTENUM_BACKGROUND_PRIORITY: undefined }, packageWithFs(withoutProc));
  writeProgram(join(daemon.bin, 'tool'), 'alpha');
  await daemon.start(['--prewarm']);
  const { pid } = await untilStats(daemon, { entries: 1, pending: 0 });
  const priorities = readdirSync(`/proc/${pid}/task`).map((thread) => getPriority(Number(thread)));
  expect(new Set(priorities)).toEqual(new Set([getPriority()]));
  expect(readFileSync(join(dirname(daemon.socket), 'pid'), 'utf8')).toMatch(/^\d+ \d+ darwin\n$/);
  expect((await daemon.optenumctl(['stop'], { OPTENUM_PLATFORM: '' })).stdout).toBe('Stopped the daemon.\n');
});

describe('where the watch on a directory misses events', () => {
  const deaf = (meanwhile = '') => `const { watch } = fs;
    fs.watch = (path, ...rest) => {
      if (!fs.statSync(path).isDirectory()) return watch(path, ...rest);
      ${meanwhile};
      return watch(process.execPath);
    }`;

  test('a program that came as it started is found', async () => {
    const source = JSON.stringify(writeProgram(join(scratch(), 'tool'), 'alpha'));
    const arrives = `if (path.endsWith('/bin')) setTimeout(() => fs.copyFileSync(${source}, path + '/tool'), 300)`;
    const daemon = await onDarwin({}, packageWithFs(deaf(arrives))).start();
    await untilStats(daemon, { entries: 1, pending: 0 });
    expect(await daemon.complete(['tool', '--'])).toEqual(['--alpha']);
  });

  test('the daemon still ends once its files are cleaned away', async () => {
    const daemon = await onDarwin({}, packageWithFs(deaf())).start();
    const { pid } = daemon;
    onTestFinished(() => void (darwin.processStatus(pid)?.hasEnded === false && process.kill(pid)));
    rmSync(dirname(daemon.socket), { recursive: true });
    await eventually(() => expect(darwin.processStatus(pid)?.hasEnded ?? true).toBe(true));
  });
});

describe('on a file system that ignores case', () => {
  const IGNORES_CASE = `for (const name of ['statSync', 'lstatSync', 'accessSync', 'openSync']) {
      const real = fs[name];
      const fold = (path) => typeof path === 'string' ? path.replace(/(?<=\\/folded\\/)[^/]+$/, (last) => last.toLowerCase()) : path;
      fs[name] = (path, ...rest) => real(fold(path), ...rest);
    }`;

  test('each spelling of a command is the one program, by its name on disk', async () => {
    const daemon = onDarwin({}, packageWithFs(IGNORES_CASE));
    daemon.env.PATH = join(scratch(), 'folded');
    mkdirSync(daemon.env.PATH);
    writeProgram(join(daemon.env.PATH, 'tool'), 'alpha');
    await daemon.start();
    for (const name of ['Tool', 'TOOL', 'tool']) expect(await daemon.complete([name, '--'])).toEqual(['--alpha']);
    expect((await daemon.stats()).entries).toBe(1);
  });

  test('elsewhere, two spellings stay two programs', async () => {
    const daemon = onDarwin();
    writeProgram(join(daemon.bin, 'tool'), 'lower');
    writeProgram(join(daemon.bin, 'TOOL'), 'upper');
    await daemon.start();
    const offers = await Promise.all(['tool', 'TOOL', 'Tool'].map((name) => daemon.complete([name, '--'])));
    expect(offers).toEqual([['--lower'], ['--upper'], []]);
  });
});

describe('doctor', () => {
  test('tries each ported thing, and leaves nothing behind', async () => {
    const user = world(DARWIN);
    await user.optenumctl(['install', 'zsh']);
    const { status, stdout } = await user.optenumctl(['doctor'], { PATH: user.pathWith('zsh') });
    for (const link of ['processes', 'address', 'limits', 'events', 'case', 'relay', 'daemon', 'lock', 'zsh']) {
      expect(stdout).toMatch(new RegExp(`^ok +${link}: `, 'm'));
    }
    expect(stdout).toMatch(/^note +system: .*has not been run on a Mac/m);
    expect(stdout).toMatch(/^note +machine: ioreg gives no hardware UUID/m);
    expect([status, readdirSync(user.env.TMPDIR)]).toEqual([0, []]);
  });

  test("says when the login shell is Apple's bash", async () => {
    const user = world(DARWIN);
    const SHELL = join(user.bin, 'bash');
    writeFileSync(SHELL, '#!/bin/sh\necho "GNU bash, version 3.2.57(1)-release"\n', { mode: 0o755 });
    const { stdout } = await user.optenumctl(['doctor'], { PATH: user.bin, SHELL });
    expect(stdout).toMatch(/^BROKEN +bash: .* is 3\.2, and optenum needs 4\.4\n.*brew install bash/m);
  });

  test('says when the pid file does not identify the daemon', async () => {
    const daemon = await onDarwin().start();
    const file = join(dirname(daemon.socket), 'pid');
    const whole = readFileSync(file);
    writeFileSync(file, `${daemon.pid} undefined darwin\n`);
    const { stdout } = await daemon.optenumctl(['doctor']);
    writeFileSync(file, whole);
    expect(stdout).toMatch(/^BROKEN +lock: the pid file does not identify process \d+/m);
  });

  test('says when ps cannot be run, and when a watch is refused', async () => {
    const broken = `import processes from 'node:child_process';
      const { spawnSync } = processes;
      processes.spawnSync = (tool, ...rest) => spawnSync(tool === '/bin/ps' ? '/missing/ps' : tool, ...rest);
      fs.watch = () => { throw Object.assign(new Error('refused'), { code: 'EMFILE' }); }`;
    const root = packageWithFs(broken);
    const daemon = await onDarwin().start();
    const options = { env: daemon.env, encoding: 'utf8' };
    const command = ['--import', join(root, 'patch.js'), join(root, 'dist/daemon/optenumctl.js'), 'doctor'];
    const { stdout } = spawnSync(process.execPath, command, options);
    expect(stdout).toMatch(/^BROKEN +processes: \/bin\/ps lists none\n.*sandbox/m);
    expect(stdout).toMatch(/^note +events: .*out of file descriptors/m);
  });
});
