import { expect, test, vi } from 'vitest';
import { areCurrent } from '../../../src/index.js';
import { machine, offered, subcommandsOf, write } from './support.js';

const SITE = 'usr/lib/python3/dist-packages';

/** A system with the package `tool`, whose `main` has this body. */
function installed(main: string, modules: Record<string, string> = {}) {
  const imports = 'import argparse, importlib, importlib.metadata, importlib.util, os, pathlib, pkgutil, sys';
  return machine({
    'usr/bin/python3.12': '',
    'usr/lib/python3.12/os.py': '',
    'bin/tool': '#!@@/usr/bin/python3.12\nfrom tool import main\nmain()\n',
    [`${SITE}/tool/__init__.py`]: `${imports}\ndef main():${main.replaceAll('\n', '\n  ')}\n`,
    ...inSite(modules),
  });
}

const inSite = (files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${SITE}/${path}`, text]));
const plugin = (name: string) => `def register(parser):\n  parser.add_argument("--${name}", action="count")\n`;
const inFolder = (name: string) => ({ 'tool/plugins/__init__.py': '', [`tool/plugins/${name}.py`]: plugin(name) });
const asDistribution = (name: string) => ({
  [`tool_${name}.py`]: plugin(name),
  [`tool_${name}-1.0.dist-info/entry_points.txt`]: `[other]\nx = y\n\n[tool.plugins]\n${name} = tool_${name}\n`,
});

test.each([
  [
    'pkgutil.iter_modules',
    `from . import plugins
for _, name, _ in pkgutil.iter_modules(plugins.__path__): importlib.import_module("." + name, plugins.__name__).register(p)`,
    inFolder,
  ],
  [
    'os.listdir',
    `for file in os.listdir(os.path.join(os.path.dirname(__file__), "plugins")):
  module = __import__("tool.plugins." + os.path.splitext(file)[0], fromlist=["register"])
  if hasattr(module, "register"): module.register(p)`,
    inFolder,
  ],
  [
    'a glob, and loading by file',
    `for path in (pathlib.Path(__file__).parent / "plugins").glob("*.py"):
  module = importlib.util.module_from_spec(importlib.util.spec_from_file_location(path.stem, path))
  if not path.name.startswith("_"): module.register(p)`,
    inFolder,
  ],
  [
    'entry points',
    'for each in importlib.metadata.entry_points(group="tool.plugins"): each.load().register(p)',
    asDistribution,
  ],
  [
    'pluggy',
    `import pluggy
manager = pluggy.PluginManager("tool")
manager.hook.register.call_historic(kwargs=dict(parser=p, unused=1))
manager.load_setuptools_entrypoints("tool.plugins")`,
    asDistribution,
  ],
])('a plugin that is found through %s shows as soon as it is installed', async (_, load, filesOf) => {
  const main = `\np = argparse.ArgumentParser(add_help=False)\n${load}\np.parse_args()`;
  const { root, read, environment } = installed(main, filesOf('first'));
  const settled = async () => {
    const result = await read('bin/tool');
    return areCurrent(result.inputs, environment) && result;
  };
  const { spec, inputs } = await vi.waitUntil(settled, { timeout: 60_000 });
  expect(offered(spec)).toBe('--first');
  const { 'tool/plugins/__init__.py': _unchanged, ...added }: Record<string, string> = filesOf('second');
  write(root, inSite(added));
  expect(areCurrent(inputs, environment)).toBe(false);
  expect(offered((await read('bin/tool')).spec)).toBe('--first --second');
});

const command = (name: string) =>
  `import argparse\ndef run(words):\n  p = argparse.ArgumentParser(add_help=False)\n  p.add_argument("--${name}")\n  p.parse_args(words)\n`;

test.each([
  [
    'a table of modules',
    'importlib.import_module({"up": "tool.up", "down": "tool.down"}[sys.argv[1]]).run(sys.argv[2:])',
  ],
  ['the name of a module', 'importlib.import_module("tool." + sys.argv[1]).run(sys.argv[2:])'],
  [
    'comparisons',
    `from . import up, down
word, *rest = sys.argv[1:]
if word == "up": up.run(rest)
elif word == "down": down.run(rest)`,
  ],
  [
    'an operand and getattr',
    `from . import up, down
class Commands:
  def do_up(self, rest): up.run(rest)
  def do_down(self, rest): down.run(rest)
p = argparse.ArgumentParser(add_help=False)
p.add_argument("--top")
p.add_argument("command")
p.add_argument("rest", nargs=argparse.REMAINDER)
given = p.parse_args()
getattr(Commands(), "do_" + given.command)(given.rest)`,
  ],
])('subcommands that are picked by %s have their own options', async (how, main) => {
  const modules = { 'tool/up.py': command('fast'), 'tool/down.py': command('after'), 'tool/helper.py': '' };
  const { spec } = await installed(`\n${main}`, modules).read('bin/tool');
  expect(subcommandsOf(spec)).toEqual({ up: '--fast=', down: '--after=' });
  expect(offered(spec)).toBe(how.includes('operand') ? '--top=' : '');
});

test('a module that is imported only to register its command is read', async () => {
  const main = `
from . import commands
from .registry import COMMANDS
p = argparse.ArgumentParser()
subparsers = p.add_subparsers()
for name in COMMANDS: subparsers.add_parser(name, add_help=False)
p.parse_args()`;
  const { read } = installed(main, {
    'tool/registry.py': 'COMMANDS = []\ndef command(function):\n  COMMANDS.append(function.__name__)\n',
    'tool/commands/__init__.py': 'from . import push\n',
    'tool/commands/push.py': 'from ..registry import command\n@command\ndef push(): pass\n',
  });
  expect(subcommandsOf((await read('bin/tool')).spec)).toEqual({ push: '' });
});

test('a click group that loads its commands on demand has them', async () => {
  const main = `
import click
class Lazy(click.Group):
  def list_commands(self, context): return ["push"]
  def get_command(self, context, name): return importlib.import_module("tool." + name).command
@click.group(cls=Lazy)
def cli(): pass
cli()`;
  const { read } = installed(main, {
    'tool/push.py': 'import click\n@click.command()\n@click.option("--to")\ndef command(to): pass\n',
  });
  expect(subcommandsOf((await read('bin/tool')).spec)).toEqual({ push: '--help --to=' });
});

test('a file in a package is read as a module of it', async () => {
  const { read } = machine({
    'tool/__main__.py': 'from .up import run\nrun(None)\n',
    'tool/up.py': command('fast'),
  });
  expect(offered((await read('tool/__main__.py')).spec)).toBe('--fast=');
});

test('a parser behind a long detour is found on a second try', async () => {
  const busy = `def busy():\n${'  total = [1, 2, 3, 4, 5, 6, 7, 8, 9]\n'.repeat(150)}  from . import up\n  return up\n`;
  const { read } = installed('\nfrom .slow import busy\nbusy().run(sys.argv[1:])', {
    'tool/slow.py': busy,
    'tool/up.py': command('fast'),
  });
  expect(offered((await read('bin/tool')).spec)).toBe('--fast=');
});

test('a copy of argparse under another name is known by its text', async () => {
  const main = '\nfrom . import copied\np = copied.ArgumentParser()\np.parse_args()';
  const { read } = installed(main, {
    'tool/copied.py': 'class ArgumentParser(_AttributeHolder, _ActionsContainer): pass\n',
  });
  expect(offered((await read('bin/tool')).spec)).toBe('--help -h');
});

test.each([
  'json.load(open(os.path.join(os.path.dirname(__file__), "commands.json")))',
  'json.loads(pathlib.Path(__file__).with_name("commands.json").read_text())',
  'json.loads(pkgutil.get_data("tool", "commands.json"))',
])('a table of commands is read from the JSON file of %s', async (table) => {
  const main = `
import json
p = argparse.ArgumentParser(add_help=False)
commands = p.add_subparsers()
for name, row in ${table}.items():
  commands.add_parser(name, add_help=False).add_argument(row["flag"])
p.parse_args()`;
  const { read } = installed(main, { 'tool/commands.json': '{"up": {"flag": "--fast"}, "down": {"flag": "--all"}}' });
  expect(subcommandsOf((await read('bin/tool')).spec)).toEqual({ up: '--fast=', down: '--all=' });
});

test.each([
  ['is reached', 'p.add_argument("--late")\np.parse_args()', '--late= --plugin=', 'whole'],
  ['is out of sight', '', '--plugin=', undefined],
])('after a parse of picked words, the real one %s', async (_, rest, names, coverage) => {
  const main = `
p = argparse.ArgumentParser(add_help=False)
p.add_argument("--plugin")
picked = []
for word in sys.argv[1:]:
  if word.startswith("--plug"): picked.append(word)
p.parse_args(picked)
${rest}`;
  const { spec } = await installed(main).read('bin/tool');
  expect([offered(spec), spec.coverage]).toEqual([names, coverage]);
});

test('what is unknown is left out of the name and description of an operand', async () => {
  const main = `
p = argparse.ArgumentParser()
p.add_argument("file", help="what to read (default: " + os.getcwd() + ")")
p.add_argument("to" + os.getcwd(), metavar="TO" + os.getcwd())
p.parse_args()`;
  const { spec } = await installed(main).read('bin/tool');
  expect(spec.operands?.[0]).toMatchObject({ name: 'file', description: 'what to read' });
  expect(JSON.stringify(spec)).not.toContain('\ue000');
});
