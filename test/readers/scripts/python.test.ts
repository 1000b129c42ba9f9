import { describe, expect, test, vi } from 'vitest';
import { areCurrent } from '../../../src/index.js';
import { optionNamed } from '../../support/options.js';
import { fixture, machine, offered, offeredBy, rankOf, sorted, subcommandsOf, write } from './support.js';

test.each([
  [
    'argparse-basic.py',
    '-h --help -v --verbose -o= --output= --level= --color[=] --cache --no-cache --toggle --left --right',
  ],
  ['argparse-subparsers.py', '--dry-run'],
  ['argparse-own-help.py', '-a= --add= -d --delete -h --help'],
  ['argparse-classes.py', '--tabs --columns= --zero'],
  ['optparse-basic.py', '-h --help --version -q -f= --file= --mode= --trace'],
  ['getopt-basic.py', '-h -o= --help --output= --quiet'],
  ['click-group.py', '-h --help --version --color --no-color --config='],
  ['typer-single.py', '--help --dry-run --no-dry-run --speed= -o= --out= --force'],
  ['typer-app.py', '--help -v'],
  ['by-hand.py', '--debug? -q? --quiet? --level='],
])('%s', async (name, expected) => {
  expect(offered(await fixture(`python/${name}`))).toBe(sorted(expected));
});

test.each([
  ['argparse-basic.py', '-o', { argumentName: 'FILE', description: 'write here (default: a.out)' }],
  ['argparse-basic.py', '--level', { values: ['low', 'high'], description: 'one of low, high' }],
  ['argparse-basic.py', '--color', { description: 'colour the output' }],
  ['argparse-basic.py', '--secret', { hidden: true }],
  ['optparse-basic.py', '-f', { description: 'read from FILE' }],
  ['optparse-basic.py', '--mode', { values: ['a', 'b'] }],
  ['optparse-basic.py', '--secret', { hidden: true }],
  ['click-group.py', '--config', { argumentName: 'FILE' }],
  ['typer-single.py', '--speed', { values: ['slow', 'fast'] }],
  ['typer-single.py', '-o', { description: 'Where to write.' }],
])('%s gives the details of %s', async (name, option, details) => {
  expect(optionNamed(await fixture(`python/${name}`), option)).toMatchObject(details);
});

test.each([
  ['argparse-subparsers.py', { 'add|a': '--help -f -h', remote: '', 'remote show': '--url=' }],
  ['argparse-registry.py', { up: '--fast', down: '--after=' }],
  ['click-group.py', { 'show-all': '--format= --help -f= -h -v' }],
  ['typer-app.py', { users: '--help', 'users rm': '--help --reason=' }],
])('%s has subcommands', async (name, expected) => {
  expect(subcommandsOf(await fixture(`python/${name}`))).toEqual(expected);
});

test('a click command is described by the first paragraph of its docstring', async () => {
  const [command] = (await fixture('python/click-group.py')).subcommands;
  expect(command.description).toBe('Show every entry.');
  expect(optionNamed(command, '-f').values).toEqual(['json', 'text']);
});

test.each([
  ['p.add_argument("-a")\np.parse_args()', 'table'],
  ['p.add_argument(name_from_elsewhere)\np.parse_args()', 'code'],
  ['plugins.extend_parser(p)\np.parse_args()', 'code'],
  ['p.parse_known_args()', 'code'],
  ['p.add_argument("-a")', 'code'],
])('%j has the rank %s', async (lines, rank) => {
  expect(await rankOf(`#!/usr/bin/python3\nimport argparse, plugins\np = argparse.ArgumentParser()\n${lines}\n`)).toBe(
    rank,
  );
});

test('a parser that is only reached by a call that cannot be followed is still found', async () => {
  const tool = '#!/usr/bin/python3\nimport getopt\ndef go():\n  getopt.getopt(words, "x")\nglobals()["go"]()\n';
  expect(await offeredBy({ 'bin/tool': tool })).toBe('-x');
});

describe('an entry point', () => {
  const cli = (letter) =>
    `import getopt, sys\nfrom .names import LONG\ndef main():\n    getopt.getopt(sys.argv[1:], "${letter}", LONG)\n`;
  const installed = (site, letter = 'a') => ({
    [`${site}/tool/__init__.py`]: '',
    [`${site}/tool/cli.py`]: cli(letter),
    [`${site}/tool/names.py`]: 'LONG = ["all"]\n',
  });
  const starter = (python) =>
    `#!${python}\nimport re\nimport sys\nfrom tool.cli import main\nif __name__ == "__main__":\n    sys.exit(main())\n`;
  const system = { 'usr/bin/python3.12': '', 'usr/bin/python3': '-> python3.12', 'usr/lib/python3.12/os.py': '' };
  const venv = (path) => ({
    [`${path}/pyvenv.cfg`]: '',
    [`${path}/bin/python`]: '-> @@/usr/bin/python3',
    ...installed(`${path}/lib/python3.12/site-packages`, 'v'),
  });

  test.each([
    'usr/lib/python3/dist-packages',
    'usr/lib/python3.12/site-packages',
    'home/.local/lib/python3.12/site-packages',
  ])('leads into %s', async (site) => {
    expect(await offeredBy({ ...system, ...installed(site), 'bin/tool': starter('@@/usr/bin/python3') })).toBe(
      '--all -a',
    );
  });

  test('leads into its pipx environment, not the system’s', async () => {
    const files = { ...system, ...installed('usr/lib/python3/dist-packages'), ...venv('pipx/tool') };
    expect(
      await offeredBy({
        ...files,
        'pipx/tool/bin/tool': starter('@@/pipx/tool/bin/python'),
        'bin/tool': '-> ../pipx/tool/bin/tool',
      }),
    ).toBe('--all -v');
  });

  test('is read through the shell preamble that pip writes for a long path', async () => {
    const tool = starter("/bin/sh\n'''exec' \"@@/my env/bin/python\" \"$0\" \"$@\"\n' '''");
    expect(await offeredBy({ ...system, ...venv('my env'), 'bin/tool': tool })).toBe('--all -v');
  });

  test('leads into an editable install', async () => {
    const files = { ...system, ...installed('work'), 'usr/lib/python3.12/site-packages/tool.pth': '@@/work\n' };
    expect(await offeredBy({ ...files, 'bin/tool': starter('@@/usr/bin/python3') })).toBe('--all -a');
  });

  test('is looked up in the metadata for a setuptools script', async () => {
    const site = 'usr/lib/python3/dist-packages';
    const tool =
      '#!@@/usr/bin/python3\nimport sys\nsys.exit(load_entry_point("My-Tool==1.0", "console_scripts", "tool")())\n';
    const metadata = {
      [`${site}/My_Tool-1.0.egg-info/entry_points.txt`]: '[console_scripts]\nother = x:y\ntool = tool.cli:main\n',
    };
    expect(await offeredBy({ ...system, ...installed(site), ...metadata, 'bin/tool': tool })).toBe('--all -a');
  });

  test('may add a directory of its own to the search path', async () => {
    const insert = 'import os, sys\nsys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "share"))';
    expect(
      await offeredBy({ ...system, ...installed('share'), 'bin/tool': starter(`@@/usr/bin/python3\n${insert}`) }),
    ).toBe('--all -a');
  });

  test('is followed under another root', async () => {
    const { root, read } = machine({
      ...system,
      ...installed('usr/lib/python3/dist-packages'),
      'usr/bin/tool': starter('/usr/bin/python3'),
    });
    expect(offered((await read('usr/bin/tool', { root })).spec)).toBe('--all -a');
  });

  test('may be a shell script that runs python -m', async () => {
    const site = 'usr/lib/python3/dist-packages';
    const files = { ...system, ...installed(site), [`${site}/tool/__main__.py`]: 'from .cli import main\nmain()\n' };
    expect(await offeredBy({ ...files, 'bin/tool': '#!/bin/sh\nexec @@/usr/bin/python3 -m tool "$@"\n' })).toBe(
      '--all -a',
    );
  });

  test('depends on every module that was read, and on none appearing before them', async () => {
    for (const change of [
      { 'usr/lib/python3/dist-packages/tool/names.py': 'LONG = []\n' },
      installed('home/.local/lib/python3.12/site-packages'),
    ]) {
      const { root, read, environment } = machine({
        ...system,
        ...installed('usr/lib/python3/dist-packages'),
        'bin/tool': starter('@@/usr/bin/python3'),
      });
      const settled = async () => {
        const { inputs } = await read('bin/tool');
        return areCurrent(inputs, environment) && inputs;
      };
      const inputs = await vi.waitUntil(settled, { timeout: 60_000 });
      write(root, change);
      expect(areCurrent(inputs, environment)).toBe(false);
    }
  });

  test('finds the click commands that other modules add to a group', async () => {
    const files = {
      'bin/tool': '#!/usr/bin/python3\nfrom app import main\nmain()\n',
      'bin/app/__init__.py': 'from .group import main\nfrom . import push\n',
      'bin/app/group.py': 'import click\n@click.group()\ndef main(): pass\n',
      'bin/app/push.py':
        'import click\nfrom .group import main\n@main.command()\n@click.option("--to")\ndef push(to): pass\n',
    };
    expect(subcommandsOf((await machine(files).read('bin/tool')).spec)).toEqual({ push: '--help --to=' });
  });

  test('ends where modules import each other', async () => {
    const files = {
      'bin/tool': '#!/usr/bin/python3\nfrom a import main\nmain()\n',
      'bin/a.py': 'from b import *\n',
      'bin/b.py': 'from a import *\nfrom a import main\n',
    };
    expect(await offeredBy(files)).toBe('');
  });
});

test.each(['argparse-subparsers.py', 'click-group.py', 'typer-app.py'])('%s demands a subcommand', async (name) => {
  expect((await fixture(`python/${name}`)).operands).toEqual([{ valueKind: 'subcommand' }]);
});
