import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatProgress, formatShown } from '../../daemon/format.js';
import { warningOf } from '../../src/spec/warning.js';
import { daemonSandbox, ROOT } from '../support/daemon.js';
import { untilStats } from './support/observe.js';
import { writeOversized, writeProgram, writePrograms } from './support/programs.js';

function withPrograms(count) {
  const daemon = daemonSandbox();
  daemon.env.PATH = daemon.bin;
  writePrograms(daemon.bin, count);
  return daemon;
}

describe('stats', () => {
  test('starts no daemon', async () => {
    const daemon = daemonSandbox();
    const { status, stderr } = await daemon.optenumctl(['stats']);
    expect([status, daemon.pid]).toEqual([1, undefined]);
    expect(stderr).toMatch(/^optenumctl: no answer from the daemon at .*; `optenumd` starts one\n$/);
  });

  test('reports for people and as JSON', async () => {
    const daemon = await withPrograms(1).start();
    for (let round = 0; round < 3; round++) await daemon.complete(['tool0', '--']);
    const stats = JSON.parse((await daemon.optenumctl(['stats', '--json'])).stdout);
    expect(stats).toMatchObject({ pid: daemon.pid, entries: 1, hits: 2, misses: 1, pending: 0, latency: { count: 3 } });
    expect(stats.cacheBytes).toBeGreaterThan(0);
    const lines = (await daemon.optenumctl(['stats'])).stdout.split('\n').map((line) => line.replace(/ +/g, ' '));
    expect(lines).toEqual(expect.arrayContaining(['hits 2', 'coverage 1 getopt_long', `watched ${daemon.bin}`]));
  });
});

test('complete starts the daemon and prints the candidates', async () => {
  const daemon = withPrograms(1);
  expect(await daemon.optenumctl(['complete', '--', 'tool0', '--to'])).toMatchObject({
    status: 0,
    stdout: '--tool0\n',
  });
  expect(await daemon.optenumctl(['complete', '--', 'missing', '-'])).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('a program that was read in part is told of and counted, also after a restart', async () => {
  const daemon = withPrograms(1);
  writeOversized(join(daemon.bin, 'large'));
  await daemon.optenumctl(['show', 'tool0']);
  expect((await daemon.optenumctl(['show', 'large'])).stdout).toMatch(/\nwarning: .*options.*\n$/);
  await daemon.stop();
  const shown = JSON.parse((await daemon.optenumctl(['show', '--json', 'large'])).stdout);
  expect(shown).toMatchObject({ warning: expect.stringContaining('options'), gaps: [{ cause: 'cut-short' }] });
  const { coverage, ...stats } = await daemon.stats();
  expect(stats).toMatchObject({ entries: 2, readInPart: 1, analyses: 0 });
  expect(coverage).toEqual({ getopt_long: 1, [shown.options[0].source]: 1 });
  expect((await daemon.optenumctl(['stats'])).stdout).toMatch(/^read in part +1 program$/m);
});

describe('show', () => {
  test('names each gap once, as text', () => {
    const gaps = (text) => [{ cause: 'run-time', text }];
    const subcommands = [{ name: 'run', options: [], subcommands: [], gaps: gaps('it loads \x1b[2J') }];
    const shown = { path: '/t', options: [], subcommands, gaps: gaps('it has plugins') };
    expect(
      formatShown({ ...shown, warning: warningOf(shown) })
        .split('\n')
        .slice(2),
    ).toEqual([`warning: ${warningOf(shown)}`, expect.stringMatching(/^note: .*'run'.*it loads [ -~]+$/)]);
  });

  test('finds a command on the PATH, or by a relative path', async () => {
    const daemon = withPrograms(1);
    const { stdout } = await daemon.optenumctl(['show', 'tool0']);
    expect(stdout).toBe(`${daemon.bin}/tool0: 1 option from getopt_long\n  --tool0\n`);
    const path = writeProgram(join(daemon.home, 'here'), 'alpha');
    const shown = JSON.parse((await daemon.optenumctl(['show', '--json', './here'])).stdout);
    expect(shown).toMatchObject({ path, options: [{ names: ['--alpha'], argument: 'none' }] });
  });

  test('says why there is nothing to show', async () => {
    const daemon = withPrograms(0);
    writeFileSync(join(daemon.bin, 'empty'), '', { mode: 0o755 });
    writeFileSync(join(daemon.bin, 'plain\x1b[2J'), '#!/bin/sh\n', { mode: 0o755 });
    for (const [command, message] of [
      ['missing', 'missing: command not found'],
      ['/etc', '/etc: not an executable file'],
      ['empty', `${daemon.bin}/empty: empty file`],
      ['plain\x1b[2J', `${daemon.bin}/plain\\u{1b}[2J: no options found; \`optenum --explain\` says why`],
    ]) {
      const stderr = `optenumctl: ${message}\n`;
      expect(await daemon.optenumctl(['show', command])).toEqual({ status: 1, stdout: '', stderr });
    }
  });

  test('lays out arguments, values and subcommands', () => {
    const source = 'argparse';
    const options = [
      { names: ['-w', '--width'], argument: 'required', argumentName: 'COLS', description: 'set width', source },
      { names: ['--color'], argument: 'optional', values: ['always', 'never'], source },
      { names: ['-o'], argument: 'required', hidden: true, source },
    ];
    const subcommands = [
      { name: 'add', description: 'add one', options: [{ names: ['-f'], source }], subcommands: [] },
    ];
    expect(formatShown({ path: '/bin/x', options, subcommands }).split('\n')).toEqual([
      '/bin/x: 3 options from argparse',
      '  -w, --width=COLS  set width',
      '  --color[=ARG]     {always, never}',
      '  -o ARG            (hidden)',
      '  add               add one',
      '    -f',
    ]);
  });
});

test('invalidate drops one command, or all', async () => {
  const daemon = await withPrograms(3).start();
  for (const name of ['tool0', 'tool1', 'tool2']) await daemon.show(name);
  expect((await daemon.optenumctl(['invalidate', 'tool0'])).stdout).toBe('Dropped 1 entry.\n');
  await daemon.show('tool0');
  expect((await daemon.optenumctl(['invalidate'])).stdout).toBe('Dropped 3 entries.\n');
  await daemon.show('tool1');
  expect(await daemon.stats()).toMatchObject({ entries: 1, hits: 0, misses: 5 });
});

describe('prewarm', () => {
  test('waits for the whole PATH; after a restart it reads only what changed, and drops what is gone', async () => {
    const daemon = withPrograms(12);
    const stdout = expect.stringMatching(/^Checked 12 commands and analyzed 12 in [\d.]+ s\.\n$/);
    expect(await daemon.optenumctl(['prewarm'])).toEqual({ status: 0, stdout, stderr: '' });
    expect(await daemon.stats()).toMatchObject({ entries: 12, pending: 0 });
    await daemon.stop();
    writeProgram(join(daemon.bin, 'tool3'), 'changed');
    rmSync(join(daemon.bin, 'tool4'));
    expect((await daemon.optenumctl(['prewarm'])).stdout).toMatch(/^Checked 11 commands and analyzed 1 in/);
    expect(await daemon.stats()).toMatchObject({ entries: 11 });
  });

  test('is done once for shells that ask together', async () => {
    const daemon = await withPrograms(12).start();
    await Promise.all([daemon.query('prewarm'), daemon.query('prewarm'), daemon.query('watch', { prewarm: '1' })]);
    await untilStats(daemon, { pending: 0, analyses: 12 });
  });

  test('draws a bar on a terminal, and erases it', () => {
    const daemon = withPrograms(3);
    const command = `"${process.execPath}" "${ROOT}/dist/daemon/optenumctl.js" prewarm`;
    const options = { env: { ...daemon.env, TERM: 'xterm' }, encoding: 'utf8' };
    const screen = execFileSync('/usr/bin/script', ['-qec', command, '/dev/null'], options);
    expect(screen).toMatch(/\r\x1b\[K\[#{40}\] 3\/3\r\x1b\[KChecked 3 commands/);
  });

  test.each([
    [{ done: 5, total: 10 }, 20, '[#####------]  5/10'],
    [{ done: 0, total: 0 }, 13, '[######] 0/0'],
    [{ done: 5, total: 10 }, 8, ' 5/10'],
  ])('fits %j into %i columns', (progress, width, bar) => {
    expect(formatProgress(progress, width)).toBe(bar);
  });
});

test('each command has help, and a mistake points to it', async () => {
  const daemon = daemonSandbox();
  for (const name of ['stats', 'complete', 'show', 'invalidate', 'prewarm', 'stop']) {
    expect((await daemon.optenumctl([name, '--help'])).stdout).toMatch(`Usage: optenumctl ${name} [options]`);
  }
  expect((await daemon.optenumd(['--help'])).stdout).toMatch(/--prewarm.*--foreground/s);
  expect(await daemon.optenumctl(['stat'])).toMatchObject({ status: 1, stderr: expect.stringContaining('--help') });
  expect(daemon.pid).toBeUndefined();
});
