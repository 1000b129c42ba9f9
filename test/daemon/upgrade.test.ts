import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cacheFile } from '../../daemon/paths.js';
import { openDatabase } from '../../daemon/sqlite.js';
import { areCurrent, ask } from '../../src/host/inputs.js';
import { FIXTURES } from '../support/compile.js';
import { daemonSandbox, eventually } from '../support/daemon.js';
import { analyzedBy, untilStats } from './support/observe.js';
import { faultyPackage } from './support/package.js';
import { replaceProgram, writeProgram } from './support/programs.js';

const DUMP = readFileSync(join(FIXTURES, 'daemon/cache-1.0.0.sql'), 'utf8');
const NAMES = ['unlucky', 'compiled', 'pytool', 'wrapper', 'plain', 'empty', 'starved'];

/**
 * A user with the first release's cache. Inodes and times cannot be restored, so each input gets today's answer. The
 * programs now have `--new` as their option, which tells a fresh analysis from a stored one.
 */
async function upgraded(root = undefined, sql = '') {
  const daemon = daemonSandbox({ OPTENUM_BACKGROUND_WORKERS: '1' }, root);
  daemon.env.PATH = daemon.bin;
  for (const name of NAMES) writeProgram(join(daemon.bin, name), 'new');
  const file = cacheFile(daemon.env);
  mkdirSync(dirname(file), { recursive: true });
  const database = openDatabase(file).exec(DUMP.replaceAll('/tmp/optenum-fixture', dirname(daemon.bin)));
  const environment = { cwd: daemon.home, variables: daemon.env };
  for (const { id, inputs } of database.prepare('SELECT id, inputs FROM entries').all()) {
    await eventually(() => {
      const today = JSON.parse(inputs).map(([asked, subject]) => [asked, subject, ask(asked, subject, environment)]);
      expect(areCurrent(today, environment)).toBe(true);
      database.prepare('UPDATE entries SET inputs = ? WHERE id = ?').run(JSON.stringify(today), id);
    });
  }
  database.exec(sql).close();
  return daemon;
}

/** Its one background worker is kept busy until `release` is called. */
async function upgradedAndBusy(sql = '') {
  const daemon = await upgraded(faultyPackage(), sql);
  const database = openDatabase(cacheFile(daemon.env));
  // The largest program is read first.
  const waits = writeProgram(join(daemon.bin, 'waits'), 'waits');
  appendFileSync(waits, Buffer.alloc(1000));
  database
    .prepare("INSERT INTO entries SELECT NULL, ?, '0', source, context, inputs, result FROM entries WHERE id = 2")
    .run(waits);
  database.close();
  await daemon.start();
  await eventually(() => expect(analyzedBy(daemon)).toEqual(['waits']));
  return { daemon, release: () => writeFileSync(join(daemon.home, 'release-waits'), '') };
}

test("the first release's cache opens whole, and answers until each program has been read again", async () => {
  const { daemon, release } = await upgradedAndBusy();
  const coverage = { getopt_long: 3, argparse: 1, none: 1, error: 3 };
  expect(await daemon.stats()).toMatchObject({ entries: 8, inherited: 8, coverage });
  expect((await daemon.optenumctl(['stats'])).stdout).toContain('8, 8 of them from before an upgrade');
  expect(await daemon.complete(['compiled', '--ol'])).toEqual(['--old']);
  expect(await daemon.complete(['pytool', '--mode', 'f'])).toEqual(['fast']);
  expect(await daemon.complete(['pytool', 'push', '--f'])).toEqual(['--force']);
  expect(await daemon.show('plain')).toMatchObject({ options: [] });
  expect(await daemon.show('empty')).toMatchObject({ error: 'empty file' });
  expect(await daemon.complete(['wrapper', '--ol'])).toEqual(['--old']);
  expect(await daemon.stats()).toMatchObject({ hits: 6, misses: 0, analyses: 0 });

  release();
  await untilStats(daemon, { entries: 8, inherited: 0, pending: 0, analyses: 8 });
  expect(analyzedBy(daemon)[1]).toBe('wrapper');
  for (const name of NAMES) expect(await daemon.complete([name, '--'])).toEqual(['--new']);
  expect((await daemon.stats()).misses).toBe(0);
  expect(existsSync(`${cacheFile(daemon.env)}.old`)).toBe(false);
});

test("an entry does not answer if it is outdated, holds a failure of ours, or has a later release's input", async () => {
  const { daemon } = await upgradedAndBusy(`UPDATE entries SET inputs = '[["novel","",""]]' WHERE source = 'argparse'`);
  replaceProgram(join(daemon.bin, 'compiled'), 'new');
  for (const name of ['compiled', 'wrapper', 'unlucky', 'starved', 'pytool']) {
    expect(await daemon.complete([name, '--'])).toEqual(['--new']);
  }
  expect(await daemon.stats()).toMatchObject({ entries: 8, inherited: 3 });
});

test('a prewarm reads each program again, once', async () => {
  const daemon = await upgraded();
  await daemon.start(['--prewarm']);
  await untilStats(daemon, { entries: 7, inherited: 0, pending: 0, analyses: 7 });
});

test("an earlier release's text leaves the file, also that of deleted entries and of other shells", async () => {
  const row = (path, context) =>
    `INSERT INTO entries VALUES (NULL, '${path}', '0', 'sh', '${context}', '${context}', CAST('hunter2' AS BLOB));`;
  const otherShell = '[["variable","MANPATH","/elsewhere"]]';
  const daemon = await upgraded(
    undefined,
    `PRAGMA secure_delete = OFF; ${row('/gone', otherShell)} ${row('/deleted', '[]')} DELETE FROM entries WHERE path = '/deleted'`,
  );
  const file = cacheFile(daemon.env);
  const holdsSecret = () =>
    [file, `${file}-wal`].some((each) => existsSync(each) && readFileSync(each).includes('hunter2'));
  expect(holdsSecret()).toBe(true);
  await daemon.start();
  await untilStats(daemon, { entries: 7, inherited: 0, pending: 0 });
  expect(holdsSecret()).toBe(false);
});
