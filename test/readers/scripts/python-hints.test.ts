import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered } from './support.js';

const script = (text) => machine({ tool: `#!/usr/bin/python3\n${text}\n` });
const specOf = async (text) => (await script(text).read('tool')).spec;
const withArgparse = (before, after = '') => `import argparse, os, sys
from argcomplete.completers import ChoicesCompleter, DirectoriesCompleter, FilesCompleter
import argcomplete
STAGES = {"rehearsal": "Nobody sees it", "live": "All see it"}
p = argparse.ArgumentParser()
${before}
args = p.parse_args()
${after}`;
const STAGES = ['rehearsal', 'live'];

test.each([
  'f"{"#" * 3} or so"',
  'f"{")"}{f"{"]"}"}"',
  `f"{1:'>5} {2:#x} {{ {3:{"4"}} { {"a": "#"}["a"] }"`,
  'f"{1 # a " comment\n}"',
  'rf"\\{"#"}"',
])('the f-string %s ends where Python ends it', async (text) => {
  const spec = await specOf(
    withArgparse(`p.add_argument("--rule", help=${text})\np.add_argument("--night", action="count")`),
  );
  expect(offered(spec)).toBe('--help --night --rule= -h');
});

test('the fields of such an f-string are evaluated', async () => {
  const spec = await specOf(withArgparse('p.add_argument("--rule", help=f"One of {", ".join(STAGES)} (#1)")'));
  expect(optionNamed(spec, '--rule').description).toBe('One of rehearsal, live (#1)');
});

test.each([
  ['ChoicesCompleter(STAGES)', { values: STAGES }],
  ['argcomplete.completers.FilesCompleter(("*.toml", "yaml"))', { valueKind: 'file', extensions: ['toml', 'yaml'] }],
  ['FilesCompleter(allowednames="toml")', { valueKind: 'file', extensions: ['toml'] }],
  ['DirectoriesCompleter()', { valueKind: 'directory' }],
  ['argcomplete.completers.EnvironCompleter', { live: ['variables'] }],
  ['lambda prefix, **_: (s for s in STAGES if s.startswith(prefix))', { values: STAGES }],
  ['lambda **_: STAGES', { values: STAGES, valueDescriptions: { live: 'All see it' } }],
])('the completer %s', async (completer, facts) => {
  expect(
    optionNamed(await specOf(withArgparse(`p.add_argument("--to").completer = ${completer}`)), '--to'),
  ).toMatchObject(facts);
});

test('a completer whose list is known only in part gives nothing', async () => {
  const spec = await specOf(withArgparse('p.add_argument("--to").completer = lambda **_: ["live", *os.popen("ls")]'));
  expect(optionNamed(spec, '--to').values).toBeUndefined();
});

test('fromfile_prefix_chars', async () => {
  expect(
    (await specOf(withArgparse('p = argparse.ArgumentParser(fromfile_prefix_chars="@")'))).argumentFilePrefixes,
  ).toBe('@');
});

test.each([
  'if args.stage not in STAGES: p.error("no")',
  'def check(options):\n  if options.stage and options.stage not in ("rehearsal", "live"):\n    print(1)\n    sys.exit(2)\ncheck(args)',
  'if args.stage == "rehearsal": pass\nelif args.stage in ["live"]: pass\nelse: raise SystemExit(2)',
  'match args.stage:\n  case "rehearsal" | "live": pass\n  case _: sys.exit("no")',
])('values come from the check %j, which takes them', async (check) => {
  const { root, read } = script(withArgparse('p.add_argument("-s", dest="stage")', check));
  expect(optionNamed((await read('tool')).spec, '-s').values).toEqual(STAGES);
  const statusOf = (value) => spawnSync(join(root, 'tool'), ['-s', value]).status;
  expect([statusOf('live'), statusOf('other') > 0]).toEqual([0, true]);
});

test.each([
  'if args.stage not in STAGES: print("unusual")',
  'if os.getpid():\n  if args.stage not in STAGES: p.error("no")',
  'if args.stage not in STAGES and not os.path.exists(args.stage): p.error("no")',
  'if args.stage not in ["live", *os.listdir()]: p.error("no")',
  'if args.stage == "live": pass\nelif args.stage.isdigit(): pass\nelse: p.error("no")',
])('%j shows no values', async (check) => {
  expect(optionNamed(await specOf(withArgparse('p.add_argument("--stage")', check)), '--stage').values).toBeUndefined();
});

test('values come from the check in a type= function', async () => {
  const spec = await specOf(
    withArgparse(
      'def stage(text):\n  if text not in STAGES: raise ValueError\n  return text\np.add_argument("--to", type=stage)',
    ),
  );
  expect(optionNamed(spec, '--to').values).toEqual(STAGES);
});

const withClick = (settings) => `import click
from click.shell_completion import CompletionItem
class Stage(click.ParamType):
  def shell_complete(self, ctx, param, incomplete): return [CompletionItem("live", help="All see it")]
@click.command()
@click.option("--to", ${settings})
def main(to): pass
main()`;

test.each([
  ['shell_complete=lambda c, p, word: [s for s in ["a", "b"] if s.startswith(word)]', { values: ['a', 'b'] }],
  ['shell_complete=lambda c, p, word: [CompletionItem(word, type="dir")]', { valueKind: 'directory' }],
  ['type=Stage()', { values: ['live'], valueDescriptions: { live: 'All see it' } }],
  ['type=(click.Choice(["wall"]), int)', { places: [{ values: ['wall'] }, { valueKind: 'number' }] }],
])("click's %s", async (settings, facts) => {
  expect(optionNamed(await specOf(withClick(settings)), '--to')).toMatchObject(facts);
});

test.each([
  [
    'parse_args',
    `class Group(click.Group):
  def parse_args(self, ctx, args):
    if args[0] not in self.commands: args.insert(0, "ship")
    return super().parse_args(ctx, args)
@click.group(cls=Group)`,
    true,
  ],
  [
    'click-default-group',
    'from click_default_group import DefaultGroup\n@click.group(cls=DefaultGroup, default="ship")',
    true,
  ],
  [
    'a get_command that never sees an option',
    `class Group(click.Group):
  def get_command(self, ctx, name): return super().get_command(ctx, "ship")
@click.group(cls=Group)`,
    false,
  ],
])("a default subcommand's options work without its name: %s", async (_, group, works) => {
  const { root, read } = script(`import click\n${group}\ndef main(): pass
@main.command()
@click.option("--urgent", is_flag=True)
def ship(urgent): pass
main()`);
  expect(spawnSync(join(root, 'tool'), ['--urgent']).status === 0).toBe(works);
  expect(offered((await read('tool')).spec).includes('--urgent')).toBe(works);
});

test.each([
  ['0.26.0', '--max-mb='],
  ['0.27.0', '--max-MB='],
])('typer %s names the parameter max_MB %s', async (version, name) => {
  const { read } = machine(
    {
      tool: `#!/usr/bin/python3
import typer
def main(max_MB: str = typer.Option("", autocompletion=lambda incomplete: [("1", "One")])): pass
typer.run(main)`,
      [`site/typer-${version}.dist-info/METADATA`]: '',
    },
    { PYTHONPATH: 'site' },
  );
  const { spec } = await read('tool');
  expect(offered(spec)).toBe(`--help ${name}`);
  expect(spec.options[0].valueDescriptions).toEqual({ 1: 'One' });
});
