import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { insertedLines } from '../../support/accepted.js';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf } from '../../support/options.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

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
  [
    'plumbum-app.py',
    '-h --help --help-all -v --version -q --quiet',
    { go: '--by-way= --fare= --help --help-all -f= -h -l' },
  ],
  [
    'cyclopts-app.py',
    '-h --help --version',
    {
      bike: '',
      'bike clean': '--no-wet --wet',
      'go-far|ride': '--empty-via --fare= --quiet --rider.name= --rider.no-tall --rider.tall --via= -q',
    },
  ],
  [
    'tyro-classes.py',
    '-h --help --fare= -e= --end= --rider.full-name= --rider.is-tall --rider.no-is-tall',
    { 'by:walk': '--by.boots --help -h', 'by:night-bus': '--by.line= --help -h' },
  ],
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

test.each([
  ['plumbum-app.py', 'go', ['adult', 'child']],
  ['cyclopts-app.py', 'go-far', ['adult', 'small-child']],
  ['tyro-classes.py', undefined, ['adult', 'child']],
])('%s describes its option, and knows its values', async (name, command, values) => {
  const spec = await specOf(pathOf(name));
  const option = optionNamed(spec.subcommands.find((each) => each.name === command) ?? spec, '--fare');
  expect(option).toMatchObject({ description: expect.stringMatching(/^Who pays/), values });
});

test("invoke's tasks have the flags that it lists for them", async () => {
  const listed = (...words) => {
    const { stdout } = spawnSync('/usr/bin/python3', [
      pathOf('invoke-program.py'),
      '--complete',
      '--',
      'invoke-program.py',
      ...words,
    ]);
    return stdout.toString().trim().split('\n').sort();
  };
  const namesOf = ({ options }) => options.flatMap(({ names }) => names).sort();
  const spec = await specOf(pathOf('invoke-program.py'));
  expect(namesOf(spec)).toEqual(listed('-'));
  expect(spec.subcommands.flatMap(({ name, aliases = [] }) => [name, ...aliases]).sort()).toEqual(listed());
  expect(namesOf(spec.subcommands.find(({ name }) => name === 'go'))).toEqual(listed('go', '-'));
});

test.each([
  ['Google', 'Set out.\n\n  Args:\n    speed (int): How fast\n      to go.\n  Returns:\n    speed: no'],
  ['NumPy', 'Set out.\n\n  Parameters\n  ----------\n  speed : int\n      How fast to go.\n'],
  ['Sphinx', 'Set out.\n  :param int speed: How fast\n    to go.\n  :returns: nothing'],
])("fire's options are described by a docstring in the style of %s", async (_, doc) => {
  const tool = `#!/usr/bin/python3\nimport fire\ndef go(speed=1):\n  """${doc}"""\nfire.Fire({"go": go})\n`;
  const [go] = (await machine({ tool }).read('tool')).spec.subcommands;
  expect([go.description, go.options[0].description]).toEqual([
    expect.stringMatching(/^Set out\.?$/),
    expect.stringMatching(/^How fast to go\.?$/),
  ]);
});

test('cleo 0.8 declares a command in its docstring', async () => {
  const tool = `#!/usr/bin/python3
from cleo import Application, Command
class Go(Command):
    """
    Set out

    go
        {place? : Where to}
        {--n|night : By night}
        {--speed=1 : How fast}
    """
application = Application()
application.add_commands(Go())
application.run()
`;
  const { spec } = await machine({ tool }).read('tool');
  expect(subcommandsOf(spec).go).toBe('--night --speed= -n');
  expect(spec.subcommands.at(-1)).toMatchObject({ description: 'Set out', operands: [{ name: 'place' }] });
});

test("fire without a component takes the script's own functions", async () => {
  const tool = '#!/usr/bin/python3\nimport fire, os\ndef go(speed=1): pass\nfire.Fire()\n';
  expect(subcommandsOf((await machine({ tool }).read('tool')).spec)).toEqual({ go: '--speed=' });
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
  ['plumbum-app.py', ['go']],
])('%s %j accepts all that TAB inserts', async (name, command) => {
  const isRefused = (line: string[]) => {
    const { stdout, stderr } = spawnSync('/usr/bin/python3', [pathOf(name), ...line], { encoding: 'utf8' });
    // plumbum complains on the standard output.
    return stderr !== '' || stdout.startsWith('Error:');
  };
  const lines = insertedLines(await specOf(pathOf(name)), command);
  expect(isRefused([...command, '--made-up=1'])).toBe(true);
  expect(lines.length).toBeGreaterThan(1);
  expect(lines.filter(isRefused)).toEqual([]);
});
