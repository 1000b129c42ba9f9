import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isNewer } from '../../daemon/build.js';
import { platform } from '../../daemon/platform/platform.js';
import { daemonSandbox, eventually, startDaemon } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { logOf, untilStats } from './support/observe.js';
import { copyPackage } from './support/package.js';
import { writeProgram } from './support/programs.js';

const untilGone = (pid) => eventually(() => expect(platform.processStatus(pid)?.state ?? 'Z').toBe('Z'));

describe('starting', () => {
  test('returns silently once the daemon answers, and leaves it in a session of its own', async () => {
    const daemon = daemonSandbox();
    expect(await daemon.optenumd()).toEqual({ status: 0, stdout: '', stderr: '' });
    const { pid } = await daemon.stats();
    const session = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')[3];
    expect(Number(session)).toBe(pid);
  });

  test('hands its PATH to a daemon that is running', async () => {
    const daemon = await startDaemon();
    const { pid } = daemon;
    const other = scratch();
    expect((await daemon.optenumd([], { PATH: other })).status).toBe(0);
    expect(await daemon.stats()).toMatchObject({ pid, watched: expect.arrayContaining([daemon.bin, other]) });
  });

  test('twenty at once leave one daemon', async () => {
    const daemon = daemonSandbox();
    const results = await Promise.all(Array.from({ length: 20 }, () => daemon.optenumd()));
    expect(results).toEqual(Array(20).fill({ status: 0, stdout: '', stderr: '' }));
    expect(logOf(daemon).map(({ msg, pid }) => [msg, pid])).toEqual([['listening', daemon.pid]]);
  });

  test('in the foreground, a second daemon says that there is one already', async () => {
    const daemon = await startDaemon();
    const result = await daemon.optenumd(['--foreground']);
    expect(result).toMatchObject({ status: 3, stderr: 'optenumd: a daemon is already running\n' });
  });

  test('names a setting that makes no sense', async () => {
    const { status, stderr } = await daemonSandbox({ OPTENUM_ANALYSIS_SECONDS: 'soon' }).optenumd();
    expect([status, stderr]).toEqual([1, 'optenumd: OPTENUM_ANALYSIS_SECONDS must be a number from 0.1 to 86400\n']);
  });

  test('never signals a process that only has the pid of a former daemon', async () => {
    const daemon = await startDaemon();
    await daemon.stop();
    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    writeFileSync(join(dirname(daemon.socket), 'pid'), `${bystander.pid} 1\n`);
    expect((await daemon.optenumctl(['stop'])).stdout).toBe('No daemon is running.\n');
    await daemon.start();
    expect(platform.processStatus(bystander.pid).state).toBe('S');
  });
});

describe('coming back', () => {
  test('after SIGKILL, over the socket that was left behind', async () => {
    const daemon = await startDaemon();
    const { pid } = daemon;
    process.kill(pid, 'SIGKILL');
    await daemon.start();
    expect((await daemon.stats()).pid).not.toBe(pid);
  });

  test('after SIGSTOP', async () => {
    const daemon = await startDaemon();
    const { pid } = daemon;
    process.kill(pid, 'SIGSTOP');
    await daemon.start();
    expect((await daemon.stats()).pid).toBe(pid);
  });

  test.each([
    ['blocked', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'],
    ['spinning', 'for (;;);'],
  ])('when the daemon is %s for good', async (_, hang) => {
    const root = copyPackage();
    const handler = `process.on('SIGUSR2', () => { fs.writeFileSync(process.env.HOME + '/hung', ''); ${hang} });`;
    appendFileSync(join(root, 'dist/daemon/service/run.js'), `import fs from 'node:fs'; ${handler}`);
    const daemon = await startDaemon({}, root);
    const { pid } = daemon;
    process.kill(pid, 'SIGUSR2');
    await eventually(() => expect(existsSync(join(daemon.home, 'hung'))).toBe(true));
    await daemon.start();
    expect((await daemon.stats()).pid).not.toBe(pid);
    await untilGone(pid);
  });

  test('unasked, each time its socket is deleted', async () => {
    const daemon = await startDaemon();
    const { pid } = daemon;
    for (let round = 0; round < 2; round++) {
      rmSync(daemon.socket);
      await untilStats(daemon, { pid });
    }
  });

  test("when its directory is deleted: the old daemon ends, and leaves its successor's socket alone", async () => {
    const daemon = await startDaemon();
    const { pid } = daemon;
    process.kill(pid, 'SIGSTOP');
    rmSync(dirname(daemon.socket), { recursive: true });
    await daemon.start().finally(() => process.kill(pid, 'SIGCONT'));
    await untilGone(pid);
    expect((await daemon.stats()).pid).not.toBe(pid);
  });
});

describe('stopping', () => {
  test('returns once the daemon and its socket are gone, and can be repeated', async () => {
    const daemon = await startDaemon();
    process.kill(daemon.pid, 'SIGSTOP');
    expect(await daemon.optenumctl(['stop'])).toMatchObject({ status: 0, stdout: 'Stopped the daemon.\n' });
    expect([daemon.pid, existsSync(daemon.socket)]).toEqual([undefined, false]);
    expect(await daemon.optenumctl(['stop'])).toMatchObject({ status: 0, stdout: 'No daemon is running.\n' });
  });
});

describe('upgrading', () => {
  async function runFrom(root, daemon) {
    const child = spawn(process.execPath, [join(root, 'dist/daemon/optenumd.js')], { env: daemon.env });
    expect(await once(child, 'exit')).toEqual([0, null]);
  }

  test('a newer install replaces an older daemon, and the older one leaves it be', async () => {
    const daemon = await startDaemon();
    await runFrom(copyPackage('99.0.0'), daemon);
    const newer = await daemon.stats();
    expect(newer.version).toBe('99.0.0');
    await daemon.start();
    expect((await daemon.stats()).pid).toBe(newer.pid);
  });

  test('a daemon that was installed over ends after its next answer, and its entries are read again', async () => {
    const root = copyPackage();
    const daemon = await startDaemon({}, root);
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await daemon.show('tool');
    const { pid } = daemon;
    for (const file of ['dist/src/analyze.js', 'dist/daemon/optenumd.js']) appendFileSync(join(root, file), '\n');
    expect(await daemon.complete(['tool', '--'])).toEqual(['--alpha']);
    await untilGone(pid);
    await daemon.start();
    await untilStats(daemon, { entries: 1, inherited: 0, analyses: 1, misses: 0 });
  });

  test.each([
    [['1.10.0', 'a', 1], ['1.9.0', 'b', 2], true],
    [['1.9.0', 'a', 2], ['1.10.0', 'b', 1], false],
    [['1.0.0', 'a', 2], ['1.0.0', 'b', 1], true],
    [['1.0.0', 'a', 1], ['1.0.0', 'b', 2], false],
    [['1.0.0', 'a', 2], ['1.0.0', 'a', 1], false],
  ])('%j is newer than %j: %s', (ours, theirs, expected) => {
    const build = ([version, build, installedAt]) => ({ version, build, installedAt });
    expect(isNewer(build(ours), build(theirs))).toBe(expected);
  });
});
