import { appendFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { analyze, areCurrent } from '../../src/index.js';
import { compile } from '../support/compile.js';
import { daemonSandbox, eventually } from '../support/daemon.js';
import { optionNamed } from '../support/options.js';
import { scratch } from '../support/scratch.js';
import { analyzedBy, untilStats } from './support/observe.js';
import { faultyPackage } from './support/package.js';
import { writeProgram } from './support/programs.js';

let root: string;
beforeAll(() => {
  root = faultyPackage();
});

function user(names, variables = {}) {
  const daemon = daemonSandbox({ OPTENUM_BACKGROUND_WORKERS: '1', ...variables }, root);
  daemon.env.PATH = daemon.bin;
  for (const name of names) writeProgram(join(daemon.bin, name), name);
  return daemon;
}

test('a command that is being typed is read before its TAB, and the shell does not wait for that', async () => {
  const daemon = await user(['waits']).start();
  expect(await daemon.query('prepare', { command: 'waits' })).toEqual({});
  expect(await daemon.query('prepare', { command: 'no-such-command' })).toEqual({});
  const tab = daemon.complete(['waits', '--']);
  await untilStats(daemon, { misses: 2 });
  writeFileSync(join(daemon.home, 'release-waits'), '');
  expect([await tab, analyzedBy(daemon)]).toEqual([['--waits'], ['waits']]);
});

test("the first shell's PATH is read once, the largest program first, though it enters no directory", async () => {
  const daemon = user(['alpha', 'large', 'omega'], { OPTENUM_PREWARM: undefined });
  appendFileSync(join(daemon.bin, 'large'), Buffer.alloc(100_000));
  await daemon.start();
  await untilStats(daemon, { entries: 3, pending: 0 });
  expect(analyzedBy(daemon)[0]).toBe('large');
  await daemon.query('invalidate');
  await daemon.stop();
  await daemon.start();
  await daemon.query('enter');
  expect(await daemon.stats()).toMatchObject({ entries: 0, pending: 0 });
});

test.each([
  [undefined, ['lint', 'serve']],
  ['manual', []],
])("with OPTENUM_PREWARM=%s, entering a project's directory reads %j", async (OPTENUM_PREWARM, read) => {
  const daemon = await user([], { OPTENUM_PREWARM }).start();
  const project = join(daemon.home, 'shop');
  writeProgram(join(project, 'node_modules/.bin/lint'), 'lint');
  writeProgram(join(project, 'api/.venv/bin/serve'), 'serve');
  await daemon.query('enter', { cwd: join(project, 'api') });
  await untilStats(daemon, { entries: read.length, pending: 0 });
  expect(analyzedBy(daemon).sort()).toEqual(read);
});

test('values are left to the TAB that asks for them', async () => {
  const source = `#include <getopt.h>\n#include <string.h>
int main(int c, char **v) {
  static struct option table[] = {{"tone", 1, 0, 't'}, {0}};
  while (getopt_long(c, v, "", table, 0) == 't') if (strcmp(optarg, "warm") && strcmp(optarg, "cold")) return 2;
}`;
  const daemon = user([], { OPTENUM_FOCUS_AFTER_SECONDS: '0' });
  const path = compile(join(scratch({ 't.c': source }), 't.c'), { output: join(daemon.bin, 'lingers') });
  const interest = { words: [], listsSubcommands: false, graceMs: 1000, skipsValues: true };
  const { spec, isExcerpt } = await analyze(path, { man: false, interest });
  expect([optionNamed(spec, '--tone').values, isExcerpt]).toEqual([undefined, true]);

  await daemon.start();
  expect(await daemon.complete(['lingers', '--to'])).toEqual(['--tone=']);
  writeFileSync(join(daemon.home, 'release-lingers'), '');
  expect(await daemon.complete(['lingers', '--tone=w'])).toEqual(['--tone=warm']);
});

test('a result is out of date once a directory on the way to a module is a link to another place', async () => {
  const parser = (name) => `require('util').parseArgs({ options: { ${name}: { type: 'boolean' } } });`;
  const top = scratch({
    'bin/t': "#!/usr/bin/env node\nrequire('../old/lib/main.js');\n",
    'old/lib/main.js': "require('../parser.js');",
    'old/parser.js': parser('old'),
    'new/parser.js': parser('fresh'),
  });
  const environment = { cwd: top, variables: {} };
  const read = () => analyze(join(top, 'bin/t'), { man: false, environment });
  const { inputs } = await eventually(async () => {
    const analysis = await read();
    expect(areCurrent(analysis.inputs, environment)).toBe(true);
    return analysis;
  });
  renameSync(join(top, 'old/lib'), join(top, 'new/lib'));
  symlinkSync(join(top, 'new/lib'), join(top, 'old/lib'));
  expect(areCurrent(inputs, environment)).toBe(false);
  expect(optionNamed((await read()).spec, '--fresh')).toBeDefined();
});
