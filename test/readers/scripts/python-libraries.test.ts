import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { insertedLines } from '../../support/accepted.js';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf } from '../../support/options.js';
import { offered, sorted, subcommandsOf } from './support.js';

const pathOf = (name: string): string => join(FIXTURES, 'python-libraries', name);

test.each([
  ['optparse-dispatch.py', '--quiet', { 'install|i|add': '--force', show: '--all' }],
  [
    'cleo-app.py',
    '-h --help -q --quiet -v --verbose -V --version --ansi --no-ansi -n --no-interaction',
    { help: '', list: '', cache: '', 'cache clear': '--all --keep= -a' },
  ],
  [
    'docopt-commands.py',
    '-s= --speed= -f --after= -v',
    { go: '--speed= -s=', ride: '--speed= -s=', stop: '--after= -f' },
  ],
  ['absl-flags.py', '-f= --fare= --seat --noseat --help --helpfull', {}],
  ['fire-class.py', '', { go: '--night --speed=' }],
  ['traitlets-app.py', '-h --help --help-all --version --night -f= --fare=', {}],
])('%s', async (name, options, subcommands) => {
  const spec = await specOf(pathOf(name));
  expect(offered(spec)).toBe(sorted(options));
  expect(subcommandsOf(spec)).toEqual(subcommands);
});

test('descriptions and values come with them', async () => {
  expect((await specOf(pathOf('optparse-dispatch.py'))).subcommands[0].description).toMatch(/^Put it in/);
  expect(optionNamed(await specOf(pathOf('docopt-commands.py')), '-s').description).toMatch(/^How fast to go/);
  for (const name of ['absl-flags.py', 'traitlets-app.py'])
    expect(optionNamed(await specOf(pathOf(name)), '--fare').values).toEqual(['adult', 'child']);
});

/** cleo and docopt refuse a line that stops short of a whole command, so the lines start with one. */
test.each([
  ['optparse-dispatch.py', []],
  ['cleo-app.py', ['cache', 'clear']],
  ['docopt-commands.py', ['go']],
  ['docopt-commands.py', ['stop']],
  ['absl-flags.py', []],
  ['fire-class.py', ['go']],
  ['traitlets-app.py', []],
])('%s %j accepts all that TAB inserts', async (name, command) => {
  const isRefused = (line: string[]) => spawnSync('/usr/bin/python3', [pathOf(name), ...line]).stderr.length > 0;
  const lines = insertedLines(await specOf(pathOf(name)), command);
  expect(isRefused([...command, '--made-up=1'])).toBe(true);
  expect(lines.length).toBeGreaterThan(1);
  expect(lines.filter(isRefused)).toEqual([]);
});
