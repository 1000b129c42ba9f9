import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { request } from '../../daemon/client.js';
import { candidateLines } from '../../daemon/completion/client.js';
import { isDarwin } from '../../daemon/platform/platform.js';
import { statPath } from '../../src/host/lookups.js';
import { msUntilSettled } from '../../src/host/stamps.js';
import { daemonSandbox, eventually } from '../support/daemon.js';
import { analyzedBy, untilStats } from './support/observe.js';
import { faultyPackage } from './support/package.js';
import { replaceProgram, writeProgram } from './support/programs.js';

let root: string;
beforeAll(() => {
  root = faultyPackage();
});

/** A daemon whose PATH holds just these programs, each with its name as its option. */
async function daemonWith(names, variables = {}) {
  const daemon = daemonSandbox(variables, root);
  daemon.env.PATH = daemon.bin;
  for (const name of names) writeProgram(join(daemon.bin, name), name);
  return daemon.start();
}

const release = (daemon, name) => writeFileSync(join(daemon.home, `release-${name}`), '');
const untilRead = (daemon, name) => eventually(() => expect(analyzedBy(daemon)).toContain(name));

test('a prewarm reads the names of one file in a row', async () => {
  const daemon = daemonSandbox({ OPTENUM_BACKGROUND_WORKERS: '1' }, root);
  daemon.env.PATH = daemon.bin;
  for (const name of ['alpha', 'beta']) {
    symlinkSync(writeProgram(join(daemon.bin, name), name), join(daemon.bin, `other-${name}`));
  }
  await daemon.optenumctl(['prewarm']);
  expect(analyzedBy(daemon)).toEqual(['alpha', 'other-alpha', 'beta', 'other-beta']);
  expect(await daemon.complete(['other-beta', '--'])).toEqual(['--beta']);
  expect(await daemon.stats()).toMatchObject({ hits: 1, misses: 0, pending: 0 });
});

describe('a program whose subcommands take long', () => {
  async function family() {
    const daemon = await daemonWith(['lingers-add', 'lingers-gc'], { OPTENUM_FOCUS_AFTER_SECONDS: '0' });
    const script = '#!/bin/sh\necho "usage: $0 [--own]"\ncommand -v "lingers-$1"\n';
    writeFileSync(join(daemon.bin, 'lingers'), script, { mode: 0o755 });
    return daemon;
  }

  test('answers each TAB from those on its line while the whole is read, and stores only that', async () => {
    const daemon = await family();
    expect(await daemon.complete(['lingers', 'gc', '--l'])).toEqual(['--lingers-gc']);
    expect(await daemon.complete(['lingers', 'gc', '--lin'])).toEqual(['--lingers-gc']);
    expect(await daemon.complete(['lingers', 'add', '--l'])).toEqual(['--lingers-add']);
    expect(await daemon.stats()).toMatchObject({ hits: 1, misses: 2, entries: 0 });
    release(daemon, 'lingers');
    await untilStats(daemon, { entries: 1, pending: 0 });
    expect((await daemon.show('lingers')).subcommands.map(({ options }) => options.length)).toEqual([1, 1]);
    expect(await daemon.stats()).toMatchObject({ hits: 2, misses: 2 });
  });

  test('does not answer from an excerpt of a file that has changed since', async () => {
    const daemon = await family();
    await daemon.complete(['lingers', 'gc', '--']);
    replaceProgram(join(daemon.bin, 'lingers-gc'), 'newer');
    expect(await daemon.complete(['lingers', 'gc', '--n'])).toEqual(['--newer']);
    release(daemon, 'lingers');
  });
});

describe('a reading that was cut short', () => {
  test('answers until a thorough one, which runs in the background, takes its place', async () => {
    const daemon = await daemonWith(['vast']);
    expect(await daemon.complete(['vast', '--'])).toEqual(['--quick']);
    await eventually(() => expect(analyzedBy(daemon)).toEqual(['vast', 'vast']));
    expect(await daemon.complete(['vast', '--'])).toEqual(['--quick']);
    expect(await daemon.stats()).toMatchObject({ entries: 1, inherited: 0 });
    release(daemon, 'vast');
    await untilStats(daemon, { entries: 1, pending: 0 });
    expect(await daemon.complete(['vast', '--'])).toEqual(['--vast']);
  });

  test.each(['show', 'prewarm'])('is not enough for %s', async (verb) => {
    const daemon = await daemonWith(['vast']);
    release(daemon, 'vast');
    await daemon.query(verb, { command: 'vast' });
    expect(await daemon.complete(['vast', '--'])).toEqual(['--vast']);
  });

  test('stays if the thorough one passes a limit, which is not tried again', async () => {
    const daemon = await daemonWith(['vast-spins'], { OPTENUM_ANALYSIS_SECONDS: '2' });
    expect((await daemon.show('vast-spins')).options).toMatchObject([{ names: ['--quick'] }]);
    await daemon.query('prewarm');
    expect(analyzedBy(daemon)).toHaveLength(2);
  });
});

describe('a slow analysis', () => {
  test('delays no other TAB, and is shared by equal requests', async () => {
    const daemon = await daemonWith(['waits', 'quick']);
    const waiting = Array.from({ length: 10 }, () => daemon.complete(['waits', '--']));
    await untilStats(daemon, { misses: 10, pending: 1 });
    expect(await daemon.complete(['quick', '--'])).toEqual(['--quick']);
    release(daemon, 'waits');
    expect(await Promise.all(waiting)).toEqual(Array(10).fill(['--waits']));
    expect(analyzedBy(daemon).sort()).toEqual(['quick', 'waits']);
  });

  test('is not shared with a request that came after the file changed', async () => {
    const daemon = await daemonWith(['waits']);
    const before = daemon.complete(['waits', '--']);
    await untilRead(daemon, 'waits');
    replaceProgram(join(daemon.bin, 'waits'), 'newer');
    const after = daemon.complete(['waits', '--']);
    await untilStats(daemon, { misses: 2 });
    release(daemon, 'waits');
    expect([await before, await after]).toEqual([['--waits'], ['--newer']]);
  });

  test("goes on past a TAB's deadline, for the next one", async () => {
    const daemon = await daemonWith(['waits']);
    const fields = Object.entries({ line: 'waits --', PATH: daemon.bin, deadline: '10' });
    const tab = async () => candidateLines(await request('complete', fields, { socket: daemon.socket }));
    expect(await tab()).toEqual([]);
    release(daemon, 'waits');
    await untilStats(daemon, { entries: 1 });
    expect(await tab()).toEqual(['--waits']);
  });
});

describe('a worker', () => {
  const SHORT = { OPTENUM_ANALYSIS_SECONDS: '2' };
  const SMALL = { OPTENUM_ANALYSIS_MB: '64' };

  test.each([
    ['spins', SHORT, 'the analysis passed the time limit of 2 s'],
    ['blocks', SHORT, 'the analysis passed the time limit of 2 s'],
    ['hoards', SMALL, 'the analysis passed the memory limit of 64 MB'],
    ['buffers', SMALL, 'the analysis passed the memory limit of 64 MB'],
    ['traps', {}, 'the analyzer failed: unreachable'],
    ['exits', {}, 'the analyzer ended without a result'],
  ])('that %s is replaced, and the file is not tried again until it changes', async (name, variables, error) => {
    const daemon = await daemonWith([name, 'sound'], variables);
    if (name === 'blocks' && isDarwin()) {
      // There it cannot be told from a slow disk, so nothing is held against the file.
      await expect(daemon.show(name)).rejects.toThrow(error);
      return expect((await daemon.stats()).entries).toBe(0);
    }
    expect(await daemon.show(name)).toMatchObject({ options: [], error });
    expect(await daemon.complete(['sound', '--'])).toEqual(['--sound']);
    await daemon.stop();
    await daemon.start();
    await daemon.query('prewarm');
    expect((await daemon.show(name)).error).toBe(error);
    expect(analyzedBy(daemon)).toEqual([name, 'sound']);
    replaceProgram(join(daemon.bin, name), 'changed');
    await eventually(() => expect(analyzedBy(daemon)).toEqual([name, 'sound', name]));
    await daemon.stop();
  });

  test('that passes a limit behind a wrapper is tried again with another inner program, or another limit', async () => {
    const daemon = await daemonWith([], SHORT);
    const inner = writeProgram(join(daemon.home, 'inner'), 'first');
    writeFileSync(join(daemon.bin, 'spins'), `#!/bin/sh\nexec ${inner} "$@"\n`, { mode: 0o755 });
    const readings = async () => {
      expect((await daemon.show('spins')).error).toMatch(/time limit/);
      return analyzedBy(daemon).length;
    };
    await eventually(async () => expect(await readings()).toBe(await readings()));
    const before = await readings();
    replaceProgram(inner, 'second');
    await eventually(() => expect(msUntilSettled(statPath(inner))).toBe(0));
    expect([await readings(), await readings()]).toEqual([before + 1, before + 1]);
    await daemon.stop();
    daemon.env.OPTENUM_ANALYSIS_SECONDS = '1';
    await daemon.start();
    expect(await readings()).toBe(before + 2);
  });

  test('is kept ready from the start, stores nothing of its warming up, and is replaced if it breaks', async () => {
    const daemon = await daemonWith(['first', 'traps'], { OPTENUM_WORKER_IDLE_SECONDS: undefined });
    expect(await daemon.stats()).toMatchObject({ workers: 0, spareWorkers: 1, entries: 0, analyses: 0 });
    expect((await daemon.show('traps')).error).toBeDefined();
    expect(await daemon.stats()).toMatchObject({ workers: 0, spareWorkers: 1 });
    expect(await daemon.complete(['first', '--'])).toEqual(['--first']);
    expect(await daemon.stats()).toMatchObject({ workers: 1, spareWorkers: 0, entries: 2 });
  });

  test('is released when idle, and started again when needed', async () => {
    const daemon = await daemonWith(['first', 'second'], { OPTENUM_WORKER_IDLE_SECONDS: '0.05' });
    await daemon.show('first');
    await untilStats(daemon, { workers: 0, spareWorkers: 0 });
    expect(await daemon.complete(['second', '--'])).toEqual(['--second']);
  });
});

describe('background work', () => {
  test('gives way while a TAB waits for an analysis', async () => {
    const daemon = await daemonWith(['waits', 'other', 'third']);
    const tab = daemon.show('waits');
    await untilRead(daemon, 'waits');
    await daemon.start(['--prewarm']);
    expect(await daemon.stats()).toMatchObject({ pending: 4, workers: 1 });
    release(daemon, 'waits');
    await tab;
    await untilStats(daemon, { pending: 0, entries: 3, analyses: 3 });
  });

  test('holds up no TAB, even when every background worker is stuck', async () => {
    const daemon = await daemonWith(['waits', 'zebra'], { OPTENUM_BACKGROUND_WORKERS: '1' });
    await daemon.start(['--prewarm']);
    await untilRead(daemon, 'waits');
    expect(await daemon.complete(['zebra', '--'])).toEqual(['--zebra']);
    release(daemon, 'waits');
    await untilStats(daemon, { pending: 0, analyses: 2 });
  });

  test('runs in the idle classes, which the thread that answers does not', async () => {
    const daemon = await daemonWith(['waits'], { OPTENUM_BACKGROUND_PRIORITY: undefined });
    await daemon.start(['--prewarm']);
    const SCHED_IDLE = '5';
    const policyOf = (thread) =>
      readFileSync(`/proc/${daemon.pid}/task/${thread}/stat`, 'utf8').split(') ')[1].split(' ')[38];
    await eventually(() => {
      const idle = readdirSync(`/proc/${daemon.pid}/task`).filter((thread) => policyOf(thread) === SCHED_IDLE);
      expect(idle).toHaveLength(1);
      expect(execFileSync('ionice', ['-p', idle[0]], { encoding: 'utf8' })).toBe('idle\n');
    });
    expect([policyOf(daemon.pid), getPriority(daemon.pid)]).toEqual(['0', getPriority()]);
  });
});
