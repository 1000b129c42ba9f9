import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cacheFile } from '../../daemon/paths.js';
import { openDatabase } from '../../daemon/sqlite.js';
import { daemonSandbox, ROOT, startDaemon } from '../support/daemon.js';
import { scratch } from '../support/scratch.js';
import { programWith, replaceProgram, writeProgram, writePrograms } from './support/programs.js';

const offered = (daemon, command, changes = {}) => daemon.complete([command, '--'], changes);

describe('a hit', () => {
  test('follows a miss, also after a restart, and also for a program without options', async () => {
    const daemon = daemonSandbox();
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    writeFileSync(join(daemon.bin, 'plain'), '#!/bin/sh\necho\n', { mode: 0o755 });
    const both = async () => [await offered(daemon, 'tool'), await offered(daemon, 'plain')];
    await daemon.start();
    expect([await both(), await both()]).toEqual(Array(2).fill([['--alpha'], []]));
    expect(await daemon.stats()).toMatchObject({ hits: 2, misses: 2, coverage: { getopt_long: 1, none: 1 } });
    await daemon.stop();
    await daemon.start();
    expect(await both()).toEqual([['--alpha'], []]);
    expect(await daemon.stats()).toMatchObject({ entries: 2, hits: 2, misses: 0, analyses: 0, workers: 0 });
  });
});

// These programs are outside the watched PATH, so only the check on each request can notice a change.
describe('never a stale answer', () => {
  test('for a program that is replaced or overwritten, however quickly', async () => {
    const daemon = await startDaemon();
    const path = join(scratch(), 'tool');
    for (let version = 0; version < 10; version++) {
      (version % 3 ? writeProgram : replaceProgram)(path, `version${version}`);
      expect(await offered(daemon, path)).toEqual([`--version${version}`]);
    }
    expect((await daemon.stats()).entries).toBe(1);
  });

  test('where inode, size and mtime all stay the same', async () => {
    const daemon = await startDaemon();
    const path = join(scratch(), 'tool');
    for (const name of ['alpha', 'gamma']) {
      utimesSync(writeProgram(path, name), 1, 1);
      expect(await offered(daemon, path)).toEqual([`--${name}`]);
    }
  });

  test('for a program that was half written', async () => {
    const daemon = await startDaemon();
    const path = join(scratch({ tool: programWith('alpha').subarray(0, 600) }), 'tool');
    expect(await offered(daemon, path)).toEqual([]);
    writeProgram(path, 'alpha');
    expect(await offered(daemon, path)).toEqual(['--alpha']);
  });

  test('when the middle link of a chain is retargeted', async () => {
    const daemon = await startDaemon();
    const middle = join(scratch(), 'editor');
    symlinkSync(middle, join(daemon.bin, 'editor'));
    for (const name of ['alpha', 'gamma']) {
      rmSync(middle, { force: true });
      symlinkSync(writeProgram(join(scratch(), name), name), middle);
      expect(await offered(daemon, 'editor')).toEqual([`--${name}`]);
    }
  });

  test('when the program behind a wrapper changes, or differs between two shells', async () => {
    const daemon = await startDaemon();
    const wrapper = join(scratch({ wrapper: '#!/bin/sh\nexec inner "$@"\n' }), 'wrapper');
    const shells = ['alpha', 'gamma'].map((name) => ({ PATH: dirname(writeProgram(join(scratch(), 'inner'), name)) }));
    const both = async () => [await offered(daemon, wrapper, shells[0]), await offered(daemon, wrapper, shells[1])];
    expect(await both()).toEqual([['--alpha'], ['--gamma']]);
    replaceProgram(join(shells[0].PATH, 'inner'), 'delta');
    expect(await both()).toEqual([['--delta'], ['--gamma']]);
    await both();
    const { misses } = await daemon.stats();
    expect(await both()).toEqual([['--delta'], ['--gamma']]);
    expect((await daemon.stats()).misses).toBe(misses);
  });

  test('for two shells whose PATHs hold different programs of one name', async () => {
    const daemon = await startDaemon();
    for (const name of ['alpha', 'gamma']) {
      const PATH = dirname(writeProgram(join(scratch(), 'tool'), name));
      expect(await offered(daemon, 'tool', { PATH })).toEqual([`--${name}`]);
    }
  });
});

describe('a bad cache', () => {
  function inDatabase(sql) {
    return (file) => openDatabase(file).exec(sql).close();
  }

  test.each([
    ['is no database', (file) => writeFileSync(file, 'x'.repeat(9000))],
    ['is cut short', (file) => writeFileSync(file, readFileSync(file).subarray(0, 5000))],
    ['has damaged pages', (file) => writeFileSync(file, readFileSync(file).fill(0xab, 4096))],
    ['has a damaged result', inDatabase("UPDATE entries SET result = x'0102'")],
    ['has damaged inputs', inDatabase("UPDATE entries SET inputs = '[[7'")],
    ['lacks its table', inDatabase('DROP TABLE entries')],
    ['is from a newer release', inDatabase('PRAGMA user_version = 99')],
  ])('is set aside and rebuilt if it %s', async (_, damage) => {
    const daemon = daemonSandbox();
    const file = cacheFile(daemon.env);
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await (await daemon.start()).show('tool');
    await daemon.stop();
    damage(file);
    await daemon.start();
    expect(await offered(daemon, 'tool')).toEqual(['--alpha']);
    expect(await daemon.stats()).toMatchObject({ entries: 1, cacheFile: file });
    expect(existsSync(`${file}.old`)).toBe(true);
  });
});

describe('a cache that is deleted under the daemon', () => {
  test.each([
    ['alone', (file) => file],
    ['with its directory', dirname],
  ])('%s is made again, and keeps what is found from then on', async (_, victim) => {
    const daemon = await startDaemon();
    const file = cacheFile(daemon.env);
    const [first, second] = ['alpha', 'gamma'].map((name) => writeProgram(join(scratch(), name), name));
    for (const path of [first, first, second]) await daemon.show(path);
    rmSync(victim(file), { recursive: true });
    expect(await offered(daemon, first)).toEqual(['--alpha']);
    expect(await daemon.stats()).toMatchObject({ entries: 1, cacheFile: file });
    await daemon.stop();
    await daemon.start();
    expect(await offered(daemon, first)).toEqual(['--alpha']);
    expect(await daemon.stats()).toMatchObject({ entries: 1, hits: 1, misses: 0 });
  });

  test('and cannot be made again is reported as in memory', async () => {
    const daemon = await startDaemon();
    const file = cacheFile(daemon.env);
    rmSync(daemon.env.XDG_CACHE_HOME, { recursive: true });
    writeFileSync(daemon.env.XDG_CACHE_HOME, '');
    expect(await daemon.stats()).toMatchObject({ cacheFile: null, wantedCacheFile: file });
    expect((await daemon.optenumctl(['stats'])).stdout).toContain(file);
  });
});

describe('with nowhere to write', () => {
  test('the daemon serves from memory, and says why', async () => {
    // Nothing can be made under a file, not even by root.
    const blocked = join(scratch({ file: '' }), 'file');
    const daemon = daemonSandbox({ XDG_CACHE_HOME: blocked, XDG_STATE_HOME: blocked });
    writeProgram(join(daemon.bin, 'tool'), 'alpha');
    await daemon.start();
    expect([await offered(daemon, 'tool'), await offered(daemon, 'tool')]).toEqual([['--alpha'], ['--alpha']]);
    expect(await daemon.stats()).toMatchObject({ hits: 1, entries: 1, cacheFile: null });
    expect((await daemon.optenumctl(['stats'])).stdout).toContain('in memory only: not a directory');
  });

  test('as when the disk fills up while it runs; the file is whole afterwards', async () => {
    const daemon = daemonSandbox();
    const [first, ...others] = writePrograms(daemon.bin, 4);
    await (await daemon.start()).show(first);
    // Writes past this size fail, as they do on a full disk.
    execFileSync('prlimit', ['--pid', String(daemon.pid), '--fsize=1000']);
    for (const name of others) expect(await offered(daemon, name)).toEqual([`--${name}`]);
    expect(await daemon.stats()).toMatchObject({ entries: 3, cacheFile: null, cacheProblem: 'disk I/O error' });
    await daemon.stop();
    await daemon.start();
    expect(await daemon.stats()).toMatchObject({ entries: 1, cacheFile: cacheFile(daemon.env) });
  });
});

describe('sharing a home', () => {
  test('a machine of another name has a database of its own', () => {
    const fileOn = (host) => {
      const script = `require('os').hostname = () => '${host}'; require('module').syncBuiltinESMExports();
        import(process.argv[1]).then((paths) => console.log(paths.cacheFile({ HOME: '/home/a' })))`;
      return execFileSync(process.execPath, ['-e', script, join(ROOT, 'dist/daemon/paths.js')], { encoding: 'utf8' });
    };
    expect(fileOn('north')).toBe(fileOn('north'));
    expect(fileOn('north')).not.toBe(fileOn('south'));
  });

  test('daemons under two runtime directories of one machine share their results', async () => {
    const first = daemonSandbox();
    const path = writeProgram(join(first.bin, 'tool'), 'alpha');
    mkdirSync(first.env.XDG_CACHE_HOME);
    const second = daemonSandbox({ XDG_CACHE_HOME: first.env.XDG_CACHE_HOME });
    await Promise.all([first.start(), second.start()]);
    await first.show(path);
    expect(await offered(second, path)).toEqual(['--alpha']);
    expect(await second.stats()).toMatchObject({ hits: 1, misses: 0 });
  });
});
