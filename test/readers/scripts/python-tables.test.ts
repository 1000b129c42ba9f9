import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { insertedLines } from '../../support/accepted.js';
import { optionNamed } from '../../support/options.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

const withGlobal = (own) => sorted(`${own} --verbose --debug --only-show-errors -o= --output= --query=`);
const SITE = 'usr/lib/python3/dist-packages';
const installed = (script, files) =>
  machine({
    'usr/bin/python3.12': '',
    'bin/tool': `#!@@/usr/bin/python3.12\n${script}\n`,
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`${SITE}/${path}`, text])),
  });

test("knack's commands take their handlers' parameters, as the scopes adjust them", async () => {
  const { root, read, environment } = machine({
    tool: `#!/usr/bin/python3
import sys
from knack import CLI, CLICommandsLoader, ArgumentsContext
from knack.commands import CommandGroup
from knack.help_files import helps
helps["bike"] = """
type: group
short-summary: Work with bikes
"""
def ride(top_speed=None, fare=None, night=False, secret=None):
    """Set out.
    :param top_speed: How fast to go
    """
class Loader(CLICommandsLoader):
    def load_command_table(self, args):
        with CommandGroup(self, "bike", "__main__#{}") as g:
            g.command("ride", "ride")
        return super().load_command_table(args)
    def load_arguments(self, command):
        with ArgumentsContext(self, "bike") as c:
            c.argument("fare", options_list=["--ticket", "-t"], choices=["adult", "child"])
            c.ignore("secret")
        super().load_arguments(command)
sys.exit(CLI(cli_name="tool", commands_loader_cls=Loader).invoke(sys.argv[1:]))
`,
  });
  const { spec } = await read('tool');
  expect(subcommandsOf(spec)).toEqual({ bike: '', 'bike ride': withGlobal('--night --ticket= --top-speed= -t=') });
  expect(spec.subcommands[0].description).toBe('Work with bikes');
  const [ride] = spec.subcommands[0].subcommands;
  expect(optionNamed(ride, '--top-speed').description).toBe('How fast to go');
  const isRefused = (line) => spawnSync(join(root, 'tool'), line, { env: environment.variables }).status === 2;
  const lines = insertedLines(spec, ['bike', 'ride']).filter((line) => !line.join().includes('--query'));
  expect(isRefused(['bike', 'ride', '--secret=1'])).toBe(true);
  expect(isRefused(['--verbose', 'bike', 'ride', '--night'])).toBe(true);
  expect(offered(spec)).toBe('--help --version -h');
  expect(lines.length).toBeGreaterThan(5);
  expect(lines.filter(isRefused)).toEqual([]);
});

const generated = (name, argument) => `from azure.cli.core.aaz import *
@register_command(
    "${name}",
)
class Show(AAZCommand):
    """Show it.
    """
    AZ_SUPPORT_NO_WAIT = True
    @classmethod
    def _build_arguments_schema(cls, *args, **kwargs):
        _args_schema = cls._args_schema
        _args_schema.group = AAZResourceGroupNameArg(
            required=True,
        )
        _args_schema.size = AAZStrArg(
            options=["${argument}"],
            help="How large",
            enum={"big": "Big", "small": "Small"},
        )
__all__ = ["Show"]
`;

test('loaders in a namespace of packages, with generated commands and a class that changes one', async () => {
  const BIKE = 'azure/cli/command_modules/bike';
  const { read } = installed('from azure.cli.core import get_default_cli\nget_default_cli().invoke([])', {
    'azure/cli/core/__init__.py': '',
    'azure/cli/core/commands/__init__.py': '',
    'azure/cli/core/aaz/__init__.py': 'from ._command import AAZCommand, register_command, load_aaz_command_table',
    'azure/cli/core/aaz/_command.py': '',
    [`${BIKE}/__init__.py`]: `from azure.cli.core import AzCommandsLoader
from azure.cli.core.aaz import load_aaz_command_table
from azure.cli.core.commands import CliCommandType
class Loader(AzCommandsLoader):
  def __init__(self, cli_ctx=None):
    super().__init__(custom_command_type=CliCommandType(operations_tmpl=__name__ + ".custom#{}"))
  def load_command_table(self, args):
    from .custom import Own
    load_aaz_command_table(loader=self)
    with self.command_group("bike") as g:
      g.custom_command("ride", "ride", confirmation=True)
      g.custom_command("old", "ride", deprecate_info=g.deprecate(hide=True))
    self.command_table["bike own"] = Own(loader=self)
  def load_arguments(self, command):
    with self.argument_context("bike ride") as c: c.ignore("_subscription")
COMMAND_LOADER_CLS = Loader
`,
    [`${BIKE}/custom.py`]: `from .aaz.latest.bike._own import Show
def ride(cmd, resource_group_name, fast=False): pass
class Own(Show):
  @classmethod
  def _build_arguments_schema(cls):
    args_schema = super()._build_arguments_schema()
    args_schema.size._registered = False
    args_schema.bell = AAZStrArg(options=["--bell"])
`,
    [`${BIKE}/aaz/latest/bike/_show.py`]: generated('bike show', '--size'),
    [`${BIKE}/aaz/latest/bike/_own.py`]: generated('bike own', '--inner'),
  });
  const { spec } = await read('bin/tool');
  expect(subcommandsOf(spec)).toEqual({
    bike: '',
    'bike ride': withGlobal('--fast --resource-group= --yes -g= -y'),
    'bike show': withGlobal('--no-wait --resource-group= --size= --subscription= -g='),
    'bike own': withGlobal('--bell= --no-wait --resource-group= --subscription= -g='),
  });
  const show = spec.subcommands[0].subcommands.find(({ name }) => name === 'show');
  expect(optionNamed(show, '--size')).toMatchObject({ values: ['big', 'small'], description: 'How large' });
});

test("commands from botocore's models, after the program's handlers", async () => {
  const service = {
    operations: { ListWebACLs: { input: { shape: 'In' }, documentation: '<p>Lists them. All.</p>' }, Old: {} },
    shapes: {
      In: { members: { DBName: { shape: 'Kind' }, Dry: { shape: 'Flag' }, Marker: { shape: 'Kind' } } },
      Kind: { type: 'string', enum: ['a', 'b'] },
      Flag: { type: 'boolean' },
    },
  };
  const { read } = installed('from cloud.driver import main\nmain()', {
    'cloud/__init__.py': '',
    'cloud/driver.py':
      "def main():\n  session.get_available_services()\n  session.emit('building-command-table.main')\n",
    'cloud/data/cli.json': JSON.stringify({ options: { debug: { action: 'store_true' }, region: {} } }),
    'cloud/handlers.py': `class Login:
  ARG_TABLE = [{"name": "sso", "action": "store_true"}]
def commands(command_table, **_):
  command_table["firewall"] = command_table.pop("waf")
  command_table["login"] = Login()
def remove(command_table, **_): del command_table["old"]
def rename(argument_table, **_): argument_table["wet"] = argument_table.pop("no-dry")
def endless(argument_table, **_):
  for a in range(99):
    for b in range(99):
      for c in range(99): argument_table["wrong"] = c
def awscli_initialize(events):
  events.register("building-argument-table.firewall", endless)
  events.register("building-command-table.main", commands)
  events.register("building-command-table.firewall", remove)
  events.register("building-argument-table.firewall.*", rename)
`,
    'botocore/__init__.py': '',
    'botocore/data/broken/2020-01-01/service-2.json': '{',
    'botocore/data/waf/2015-01-01/service-2.json': '{}',
    'botocore/data/waf/2020-01-01/service-2.json': JSON.stringify(service),
    'botocore/data/waf/2020-01-01/paginators-1.json': '{"pagination": {"ListWebACLs": {"input_token": "Marker"}}}',
  });
  const { spec } = await read('bin/tool');
  expect(offered(spec)).toBe('--debug --region=');
  expect(subcommandsOf(spec)).toEqual({
    broken: '',
    firewall: '',
    'firewall list-web-acls': '--db-name= --dry --max-items= --starting-token= --wet',
    login: '--sso',
  });
});

const SHARED = 'class Parser:\n  def run(self):\n    import getopt\n';

test.each([
  ['a class that only other commands use', `${SHARED}def main(): pass\n`, false],
  [
    'a class that is named on the way',
    `${SHARED}def later(): Parser().run()\ndef main(): unknown(lambda: later())\n`,
    true,
  ],
  ['a parser that is only a sample object', 'import optparse\ndef main(): return [optparse.OptionParser()]\n', false],
])('whether %s is a parser that was lost', async (_, text, isLost) => {
  const { spec } = await installed('from tool import main\nmain()', { 'tool.py': text }).read('bin/tool');
  expect(spec.gaps?.some(({ cause }) => cause === 'parser-not-followed') ?? false).toBe(isLost);
});
