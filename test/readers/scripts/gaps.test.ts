import { describe, expect, test } from 'vitest';
import { gapsIn } from '../../../src/spec/warning.js';
import { machine, offered, subcommandsOf } from './support.js';

const sh = (body) => `#!/bin/sh\n${body}\n`;
const python = (body) => `#!/usr/bin/python3\nimport sys\n${body}\n`;
const perl = (body) => `#!/usr/bin/perl\n${body}\n`;
const ruby = (body) => `#!/usr/bin/ruby\n${body}\n`;
const argparse = (body) => python(`import argparse\np = argparse.ArgumentParser()\n${body}\np.parse_args()`);

const read = (tool, files = {}) => machine({ 'bin/tool': tool, ...files }).read('bin/tool');
const gapsOf = async (...script) => gapsIn((await read(...script)).spec).map(({ cause, text }) => `${cause}: ${text}`);

describe('what was not seen is a gap', () => {
  test.each([
    [
      'a JVM that a variable names',
      sh('exec "$JAVA" -classpath "$JARS" org.example.Main "$@"'),
      /^unread-language: .*java/,
    ],
    ['a jar', sh('"$JAVA_HOME/bin/java" -jar /opt/tool.jar "$@"'), /^unread-language: .*java/],
    ['a language with no reader', '#!/usr/bin/lua\nprint(arg[1])\n', /^unread-language: .*lua/],
    ['an inner program that is missing', sh('exec @@/gone "$@"'), /could not be found/],
    ['an inner program that is chosen at run time', sh('exec "$(pick)" "$@"'), /could not be found/],
    ['a module that is missing', sh('exec python3 -m no_such_tool "$@"'), /module no_such_tool/],
    ['a compiled entry point', python('from no_such_tool import main\nsys.exit(main())'), /module no_such_tool/],
    [
      'a Python library with no model',
      python('from cement import App\nwith App("tool") as app: app.run()'),
      /uses cement/,
    ],
    ['a Python parser that is never reached', python('import click\nplugins.start()'), /uses click/],
    [
      "a Python parser of the program's own",
      python('unknown.parse(sys.argv[1:], {"--fast": 0})'),
      /reads its arguments/,
    ],
    [
      'subcommands that unknown code adds',
      argparse('p.add_argument("-q")\ns = p.add_subparsers()\nunknown(s)'),
      /its subcommands/,
    ],
    ['a Perl library with no model', perl('use App::Cmd::Setup -app;\nmain->run;'), /uses App::Cmd/],
    ['a Ruby library with no model', ruby('require "claide"\nTool.run(ARGV)'), /uses claide/],
  ])('%s', async (_, script, gap) => {
    expect(await gapsOf(script)).toEqual([expect.stringMatching(gap)]);
  });

  test('an inner program that cannot be read', async () => {
    expect(await gapsOf(sh('exec @@/inner "$@"'), { inner: '\0\x01' })).toEqual([
      expect.stringMatching(/could not be read/),
    ]);
  });

  test('commands in plugins that are installed and were not loaded', async () => {
    const { read, root, environment } = machine({
      'bin/tool': argparse('from importlib.metadata import entry_points\nunknown(entry_points(group="tool.commands"))'),
      'site/extra-1.0.dist-info/entry_points.txt': '[tool.commands]\ndeploy = extra:Deploy\n',
      'site/extra.py': 'class Deploy: pass\n',
    });
    environment.variables.PYTHONPATH = `${root}/site`;
    expect((await read('bin/tool')).spec.gaps).toMatchObject([
      { cause: 'run-time', text: expect.stringContaining('deploy') },
    ]);
  });

  test('an sh script that is cut short is not whole', async () => {
    const deep = `${'{ '.repeat(150)}:${'; }'.repeat(150)}`;
    const { spec, warning } = await read(sh(`while getopts ab o; do :; done\n${deep}`));
    expect([offered(spec), spec.coverage]).toEqual(['-a -b', undefined]);
    expect(warning).toContain('nested commands');
  });
});

test.each([
  ['files for awk', sh(`exec awk '{ print $1 }' "$@"`)],
  ['operands alone, in Python', python('print(open(sys.argv[1]).read())')],
  ['a parser with no options', argparse('p.add_argument("file")')],
  ['a parser that is imported and never called', perl('use Getopt::Long;\nprint $ARGV[0];')],
])('%s is no gap', async (_, script) => {
  expect(await gapsOf(script)).toEqual([]);
});

describe('words that are dispatched by hand', () => {
  test.each([
    ['sh', sh('case $1 in rm|remove) a;; start|stop) b;; esac')],
    ['Ruby', ruby("case ARGV.shift\nwhen 'rm', 'remove' then a\nwhen 'start', 'stop' then b\nend")],
  ])('have one rule for aliases in %s', async (_, script) => {
    expect(Object.keys(subcommandsOf((await read(script)).spec))).toEqual(['remove|rm', 'start', 'stop']);
  });

  test('one word with no options of its own is a plain value', async () => {
    expect((await read(sh('[ "$1" = all ] && echo'))).spec.subcommands).toEqual([]);
  });
});

describe('options end', () => {
  const loop = 'while :; do case $1 in -v) shift;; *) break;; esac; done';
  const endsAt = async (script) => (await read(script)).spec.operands?.findIndex((each) => each.endsOptions) ?? -1;
  const order = (call) => ruby(`require "optparse"\no = OptionParser.new\no.on("-v")\no.${call}`);

  test.each([
    [
      'before REMAINDER',
      argparse('p.add_argument("a")\np.add_argument("b")\np.add_argument("c", nargs=argparse.REMAINDER)'),
      1,
    ],
    [
      'in optparse',
      python('import optparse\np = optparse.OptionParser()\np.disable_interspersed_args()\np.parse_args()'),
      0,
    ],
    ['in docopt', python('from docopt import docopt\ndocopt("usage: t [-v] <a>...", options_first=True)'), 0],
    [
      'in click',
      python(
        'import click\n@click.command(context_settings={"allow_interspersed_args": False})\n@click.argument("a")\ndef t(a): pass\nt()',
      ),
      0,
    ],
    ["with Ruby's order", order('order!'), 0],
    ['with require_order', perl('use Getopt::Long qw(:config require_order);\nGetOptions("v" => \\$v);'), 0],
    ['at a loop that breaks', sh(loop), 0],
  ])('%s', async (_, script, operand) => {
    expect(await endsAt(script)).toBe(operand);
  });

  test.each([
    ['a block takes the operands', order('order! { |word| p word }')],
    ['a second loop reads on', sh(`${loop}\nfor a; do case $a in -q) :;; esac; done`)],
    ['a wrapped program reads on', sh(`${loop}\nexec @@/inner "$@"`)],
  ])('nowhere if %s', async (_, script) => {
    expect(await endsAt(script)).toBe(-1);
  });
});

test.each([
  ['--fast', true],
  ['-1', false],
])('whether -3 is an operand of an argparse with %s is %s', async (name, expected) => {
  const { spec } = await read(argparse(`p.add_argument("${name}", action="store_true")`));
  expect(spec.options.map(({ traits }) => traits.negativeOperands)).toEqual([expected, expected]);
});
