import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isDarwin } from '../../daemon/platform/platform.js';
import { MAX_PATHS } from '../../daemon/watch/path-watcher.js';
import { QuietSet } from '../../daemon/watch/quiet-set.js';
import { daemonSandbox, eventually } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { logOf, untilStats } from './support/observe.js';
import { packageWithFs } from './support/package.js';
import { programWith, replaceProgram, writeProgram, writePrograms } from './support/programs.js';

/** Only the sandbox's own directory is on its PATH, so that the system's changes are not counted. */
function alone(...rest) {
  const daemon = daemonSandbox(...rest);
  daemon.env.PATH = daemon.bin;
  return daemon;
}

async function expectReady(daemon, name, option, changes = {}) {
  expect(await daemon.complete([name, '--'], changes)).toEqual([option]);
  expect((await daemon.stats()).misses).toBe(0);
}

describe('on a watched PATH', () => {
  test('a new or changed program is analyzed before any TAB, and a removed one is dropped', async () => {
    const daemon = await alone().start();
    const path = writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await untilStats(daemon, { analyses: 1, pending: 0 });
    await expectReady(daemon, 'tool', '--alpha');
    replaceProgram(path, 'gamma');
    await untilStats(daemon, { analyses: 2, pending: 0 });
    await expectReady(daemon, 'tool', '--gamma');
    rmSync(path);
    await untilStats(daemon, { entries: 0, analyses: 2 });
  });

  test("chokidar's variables, which are meant for other programs, change nothing", async () => {
    const daemon = await alone({ CHOKIDAR_USEPOLLING: 'true', CHOKIDAR_INTERVAL: 'often' }).start();
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await untilStats(daemon, { analyses: 1, pending: 0, watched: [daemon.bin] });
    await expectReady(daemon, 'tool', '--alpha');
  });

  test('where file times tick in seconds, no answer is stale, and a new program is analyzed to last', async () => {
    const coarse = `const { statSync } = fs;
      fs.statSync = (...given) => {
        const stats = statSync(...given);
        for (const time of stats?.ctimeNs ? ['ctime', 'mtime'] : []) {
          stats[time + 'Ns'] -= stats[time + 'Ns'] % 2_000_000_000n;
          stats[time + 'Ms'] -= stats[time + 'Ms'] % 2000n;
        }
        return stats;
      }`;
    const daemon = await alone({}, packageWithFs(coarse)).start();
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await untilStats(daemon, { analyses: 1, pending: 0 });
    await expectReady(daemon, 'tool', '--alpha');
    const path = join(scratch(), 'tool');
    for (let version = 0; version < 10; version++) {
      expect(await daemon.complete([writeProgram(path, `version${version}`), '--'])).toEqual([`--version${version}`]);
    }
  });

  test('a file counts once it is made executable', async () => {
    const daemon = await alone().start();
    writeFileSync(join(daemon.bin, 'tool'), programWith('alpha'));
    writeProgram(join(daemon.bin, 'other'), 'other');
    await untilStats(daemon, { entries: 1, pending: 0 });
    chmodSync(join(daemon.bin, 'tool'), 0o755);
    await untilStats(daemon, { entries: 2 });
  });

  test('a program that a removal uncovers is analyzed', async () => {
    const daemon = alone();
    const later = dirname(writeProgram(join(scratch(), 'tool'), 'later'));
    daemon.env.PATH += `:${later}`;
    writeProgram(join(daemon.bin, 'tool'), 'first');
    await daemon.start(['--prewarm']);
    await untilStats(daemon, { analyses: 1, pending: 0 });
    rmSync(join(daemon.bin, 'tool'));
    await untilStats(daemon, { analyses: 2, entries: 1 });
    await expectReady(daemon, 'tool', '--later');
  });

  test('an upgrade that renames hundreds of files costs one analysis for each', async () => {
    const daemon = await alone().start();
    const names = Array.from({ length: 300 }, (_, index) => `tool${index}`);
    for (const name of names) writeProgram(join(daemon.bin, `${name}.dpkg-new`), name);
    for (const name of names) renameSync(join(daemon.bin, `${name}.dpkg-new`), join(daemon.bin, name));
    const stats = await untilStats(daemon, { entries: 300, pending: 0 });
    expect(stats.analyses).toBe(300);
    expect(stats.workers).toBeLessThanOrEqual(2);
    await expectReady(daemon, 'tool299', '--tool299');
  });

  test('a directory that appears later is taken up, also after it is removed and made again', async () => {
    const daemon = alone();
    const directory = join(daemon.home, 'not/yet/bin');
    daemon.env.PATH = directory;
    await daemon.start();
    expect((await daemon.stats()).watched).toEqual([]);
    const untilAfterTabs = (expected) =>
      eventually(async () => {
        // There, nothing above a missing directory is watched, and a TAB prompts a look.
        if (isDarwin()) await daemon.complete(['missing', '--']);
        expect(await daemon.stats()).toMatchObject(expected);
      });
    for (const name of ['alpha', 'gamma']) {
      writeProgram(join(directory, 'tool'), name);
      await untilAfterTabs({ entries: 1, pending: 0, watched: [directory] });
      await expectReady(daemon, 'tool', `--${name}`);
      rmSync(join(daemon.home, 'not'), { recursive: true });
      await untilAfterTabs({ entries: 0, watched: [] });
    }
  });

  test('a directory that is a link is followed when the link changes', async () => {
    const daemon = alone();
    const profile = join(daemon.home, 'profile');
    daemon.env.PATH = profile;
    symlinkSync(daemon.bin, profile);
    await daemon.start();
    rmSync(profile);
    symlinkSync(dirname(writeProgram(join(scratch(), 'tool'), 'alpha')), profile);
    await eventually(async () => {
      await daemon.complete(['missing', '--']);
      expect((await daemon.stats()).entries).toBe(1);
    });
    await expectReady(daemon, 'tool', '--alpha');
  });

  test('a FIFO or device is never opened', async () => {
    const daemon = await alone().start();
    execFileSync('mkfifo', ['-m', '755', join(daemon.bin, 'pipe')]);
    symlinkSync('/dev/zero', join(daemon.bin, 'device'));
    mkdirSync(join(daemon.bin, 'directory'));
    expect(await daemon.query('prewarm')).toEqual({ total: 3, done: 3, analyzed: 0 });
    expect([await daemon.complete(['pipe', '-']), await daemon.complete(['device', '-'])]).toEqual([[], []]);
    await untilStats(daemon, { pending: 0, analyses: 0, workers: 0 });
  });
});

describe('what is watched', () => {
  function watchesOf(pid) {
    const descriptions = readdirSync(`/proc/${pid}/fd`).map((fd) => readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'utf8'));
    return descriptions.join('').match(/^inotify wd/gm).length;
  }

  test('is the PATH of each shell that presses TAB, less what moves with its directory', async () => {
    const daemon = await alone().start();
    const other = scratch();
    writePrograms(other, 20);
    await daemon.complete(['missing', '-'], { PATH: `.::sub:${other}` });
    await untilStats(daemon, { watched: [daemon.bin, other] });
    // The third is on the socket's directory. The Darwin side watches the pid file too.
    await eventually(() => expect(watchesOf(daemon.pid)).toBe(isDarwin() ? 4 : 3));
  });

  test('is only the PATHs of the latest shells', async () => {
    const daemon = await alone().start();
    const directories = Array.from({ length: MAX_PATHS }, () => scratch());
    for (const PATH of directories) await daemon.query('watch', {}, { PATH });
    expect((await daemon.stats()).watched).toEqual(directories);
  });

  test('is nothing when inotify has no watches left, and answers are right all the same', async () => {
    // The real limit is the whole user's, so using it up would break whatever else is running.
    const root = packageWithFs("fs.watch = () => { throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' }); }");
    const daemon = await alone({}, root).start();
    for (const name of ['alpha', 'gamma']) {
      writeProgram(join(daemon.bin, 'tool'), name);
      expect(await daemon.complete(['tool', '--'], { PATH: `${daemon.bin}:${scratch()}` })).toEqual([`--${name}`]);
    }
    await untilStats(daemon, { watched: [], watchProblem: `${daemon.bin}: out of inotify watches` });
    expect(logOf(daemon).filter(({ msg }) => msg === 'a directory cannot be watched')).toHaveLength(1);
    rmSync(daemon.socket);
    await daemon.start();
    expect(await daemon.complete(['tool', '--'])).toEqual(['--gamma']);
  });
});

test('a file that keeps changing is left until it is quiet, and holds up no other', () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const released = [];
  const set = new QuietSet(200, (keys) => released.push(...keys));
  set.add('still');
  for (let write = 0; write < 50; write++) {
    set.add('growing');
    vi.advanceTimersByTime(150);
  }
  expect(released).toEqual(['still']);
  vi.runAllTimers();
  expect(released).toEqual(['still', 'growing']);
});
