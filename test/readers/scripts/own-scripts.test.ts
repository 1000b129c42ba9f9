import { describe, expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

const read = async (text, name = 'tool', more = {}) => (await machine({ [name]: text, ...more }).read(name)).spec;
const bash = (text) => read(`#!/bin/bash\n${text}\n`);
const fish = (text) => read(`#!/usr/bin/env fish\n${text}\n`);

describe('sh', () => {
  test.each(['"$@"', '"$1" "${@:2}"', 'verb=$1; shift; $verb "$@"'])(
    'functions that are called by %s',
    async (call) => {
      const spec = await bash(`say() { echo "$1"; }\n_secret() { :; }
build() { case $1 in --fast) say fast;; esac; }\nlint() { say linting; }\nall() { build; lint; }\n${call}`);
      expect(subcommandsOf(spec)).toEqual({ build: '--fast', lint: '', all: '' });
    },
  );

  test('a script that runs any command has no subcommands', async () => {
    expect((await bash('note() { echo "$1"; }\ntidy() { :; }\ntrap tidy EXIT\nnote start\n"$@"')).subcommands).toEqual(
      [],
    );
  });

  test("a subcommand's variable that is read again", async () => {
    const spec = await bash('v=$1\nif [ "$v" = gently ]; then shift; v=$1; fi\ncase $v in water) :;; prune) :;; esac');
    expect(Object.keys(subcommandsOf(spec))).toEqual(['gently', 'water', 'prune']);
  });

  test('words and options in one pattern', async () => {
    const spec = await bash(`known='^(water|prune|--help)$'\nif [[ $1 =~ $known ]]; then echo; fi`);
    expect([Object.keys(subcommandsOf(spec)), offered(spec)]).toEqual([['water', 'prune'], '--help']);
  });

  test('an unquoted -? is itself beside an option, and any letter otherwise', async () => {
    const loop = (arm) => bash(`for w; do case $w in -a) a=1;; ${arm}) exit;; esac; done`);
    expect(offered(await loop('-h|-?|--help'))).toBe(sorted('-a -h -? --help'));
    expect(offered(await loop('-?'))).toBe('-a');
  });

  test('two long names in a branch that keeps the word are two options', async () => {
    const spec = await bash('case $1 in --list|--purge) action=${1:2};; --color|--colour) on=1;; esac');
    expect(spec.options.map(({ names }) => names.join())).toEqual(['--list', '--purge', '--color,--colour']);
  });

  test("argc's tags", async () => {
    const spec = await bash(`# @describe Look after the garden
# @flag -v --verbose*  Say more

# @cmd Water the beds
# @alias w
# @option -l --level[=low|high] <HOW>  How much
# @option --bed*,[\`_beds\`]
# @arg side![left|right]
water() { :; }

helper() { :; }

# @cmd
# @flag --all
function water::plan { :; }
eval "$(argc --argc-eval "$0" "$@")"`);
    expect(offered(spec)).toBe(sorted('-v --verbose -h --help'));
    expect(subcommandsOf(spec)).toEqual({
      'water|w': sorted('-l= --level= --bed= -h --help'),
      'water plan': sorted('--all -h --help'),
    });
    const [water] = spec.subcommands;
    expect(water).toMatchObject({ description: 'Water the beds', operands: [{ values: ['left', 'right'] }] });
    expect(optionNamed(water, '-l')).toMatchObject({
      values: ['low', 'high'],
      argumentName: 'HOW',
      description: 'How much',
    });
    expect(optionNamed(water, '--bed').values).toBeUndefined();
  });
});

describe('fish', () => {
  test.each([
    ["argparse 'n/name=' v/verbose -- $argv; or exit 2", '-n= --name= -v --verbose'],
    [
      "argparse --name=tool -X 1 q 'color=?' 'x-dry-run' \\\n 't/tag=+' -- $argv # or 'z'",
      '-q --color[=] --dry-run -t= --tag=',
    ],
    ["argparse 'c/count=!_validate_int --min 0' 'm#max' -- $argv", '-c= --count= -m= --max='],
    [
      'set -l all h/help\nset -a all (fish_opt -s o -l out -r)\nif not argparse $all -- $argv\nend',
      '-h --help -o= --out=',
    ],
    [
      'function helper\n argparse z -- $argv\nend\nfunction main\n helper 1\n argparse a -- $argv\nend\nmain $argv',
      '-a',
    ],
    ['for word in $argv\n switch $word\n case -f --force\n case "*"\n end\nend', '-f? --force?'],
    ['if contains -- --debug $argv; set on 1; else if true; echo; end', '--debug?'],
  ])('%j', async (text, expected) => expect(offered(await fish(text))).toBe(sorted(expected)));

  test('a switch gives subcommands with their own options, and values', async () => {
    const spec = await fish(`argparse -s -x q,m q 'm/mode=' -- $argv
switch $_flag_mode; case fast exact; case '*'; exit 2; end
set verb $argv[1]; set -e argv[1]
switch $verb
  case remove rm
    argparse f/force -- $argv
  case list
    if true; echo; else; echo; end
  case '*'
end`);
    expect(subcommandsOf(spec)).toEqual({ 'remove|rm': sorted('-f --force'), list: '' });
    expect(optionNamed(spec, '--mode')).toMatchObject({ values: ['fast', 'exact'], excludes: ['-q'] });
  });

  test('an unknown specification, and nesting past the limit, are gaps', async () => {
    expect((await fish('argparse a (cat more) -- $argv')).gaps).toMatchObject([{ cause: 'parser-not-followed' }]);
    expect((await fish('begin\n'.repeat(5000))).gaps).toMatchObject([{ cause: 'cut-short' }]);
  });
});

describe('TypeScript', () => {
  const SCRIPT = `import { parseArgs, type ParseArgsConfig } from 'node:util';
enum Kind { Text = 'string' }
interface Settings { count?: string }
const options = { count: { type: Kind.Text } } as const satisfies ParseArgsConfig['options'];
const settings: Settings = parseArgs<any>({ options }).values!;
`;

  test.each([
    ['seed.ts', ''],
    ['seed.mts', '#!/usr/bin/env node\n'],
    ['seed', '#!/usr/bin/env tsx\n'],
    ['seed', '#!/usr/bin/env -S npx -y tsx\n'],
    ['seed', '#!/usr/bin/env bun\n'],
    ['seed', '#!/usr/bin/env -S deno run -A\n'],
  ])('%s after %j', async (name, firstLine) => expect(offered(await read(firstLine + SCRIPT, name))).toBe('--count='));

  test('that nests past the limit is a gap', async () => {
    expect((await read(`f${'('.repeat(5000)}`, 'deep.ts')).gaps).toMatchObject([{ cause: 'cut-short' }]);
  });
});
