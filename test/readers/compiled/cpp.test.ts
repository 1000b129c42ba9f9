import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { compile } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { refusedBy, says } from './refusals.js';

const ARM = 'aarch64-linux-gnu-g++';
const SLOW_BUILD = 120_000;

const build = (fixture, compiler, ...flags) =>
  compile(`cpp/${fixture}.cpp`, { compiler, flags: ['-s', '-w', ...flags] });
const offered = (command) => spellings(command).join(' ');
const tree = (command) => [offered(command), Object.fromEntries(command.subcommands.map((it) => [it.name, tree(it)]))];
const read = (program) => analyze(program, { man: false });

test.each([
  ['g++', '-O2'],
  [ARM, '-O1'],
])(
  'joins the declarations to CLI11 into a tree: %s %s',
  async (compiler, level) => {
    const program = build('cli11', compiler, level);
    const { spec, warning } = await read(program);
    expect(warning).toBeUndefined();
    expect(spec.coverage).toBe('whole');
    // With -O2, `group("")` is inlined and not seen.
    const hidden = level === '-O2' ? ' --debug-internals' : '';
    expect(tree(spec)).toEqual([
      `--cache --color=${hidden} --help --no-cache --offline --output= -h -o=`,
      {
        build: ['--help --keep-going-after-an-error --quiet -h -k -q', {}],
        remote: ['--help --quiet -h -q', { add: ['--fetch --help --url= -h', {}], rename: ['--help --url= -h', {}] }],
      },
    ]);
    expect(spec.subcommands[0]).toMatchObject({ aliases: ['make'], description: 'Build it all' });
    expect(optionNamed(spec, '-o').description).toBe('Write the result to this file, and not to the terminal');
    expect(optionNamed(spec, '--color').values).toEqual(['always', 'never', 'auto']);
    if (compiler === 'g++') expect(await refusedBy(program)).toEqual([]);
  },
  SLOW_BUILD,
);

test(
  'leaves out subcommands that are declared only for another mode',
  async () => {
    const { spec } = await read(build('cli11', 'g++', '-O1', '-DMODES'));
    expect(tree(spec)).toEqual(['--cache --color= --help --no-cache --offline --output= -h -m -o=', {}]);
    expect(spec.gaps).toMatchObject([{ cause: 'one-branch' }]);
  },
  SLOW_BUILD,
);

test.each([
  ['g++', '-O2'],
  ['clang++', '-O2', '--target=aarch64-linux-gnu', '-fuse-ld=lld'],
])(
  'reads cxxopts, where only a bool takes no argument: %s %s',
  async (compiler, ...flags) => {
    const program = build('cxxopts', compiler, ...flags);
    const spec = await specOf(program);
    expect(offered(spec)).toBe('--help --jobs= --keep-going-after-an-error --output= --verbose -h -o= -v');
    expect(optionNamed(spec, '--output')).toMatchObject({ argumentName: 'FILE', source: 'cxxopts' });
    if (compiler === 'g++') expect(await refusedBy(program, says(/does not exist|missing an arg/))).toEqual([]);
  },
  SLOW_BUILD,
);

const BOOST_OPTIONS = '--force --help --jobs= --offline --output= -h -o= -x';
const boost = (...flags) => build('boost', 'g++', ...flags, '-lboost_program_options');

test('reads Boost.Program_options, and hides an option that stands for an operand', async () => {
  const program = boost('-O2');
  const spec = await specOf(program);
  expect(offered(spec)).toBe(BOOST_OPTIONS);
  expect(optionNamed(spec, '--input').hidden).toBe(true);
  expect(optionNamed(spec, '--force').description).toBe('Overwrite');
  expect(await refusedBy(program)).toEqual([]);
});

test('a declaration whose name is not known is a gap', async () => {
  const { spec, warning } = await read(boost('-O0', '-DUNNAMED'));
  expect(offered(spec)).toBe(BOOST_OPTIONS);
  expect(warning).toMatch(/some of what it declares to Boost/);
});

test('the options of several parsers are not mixed', async () => {
  const { spec, warning } = await read(boost('-O0', '-DSEVERAL'));
  expect(spec.options).toEqual([]);
  expect(warning).toMatch(/it uses Boost/);
});

const absl = () => execFileSync('pkg-config', ['--libs', 'absl_flags', 'absl_flags_parse'], { encoding: 'utf8' });

test.each([
  ['gflags', () => ['-lgflags']],
  ['abseil', () => absl().trim().split(/\s+/)],
])('reads the flags that %s registers at start-up', async (library, flags) => {
  const program = build(library, 'g++', '-O2', ...flags());
  const spec = await specOf(program);
  expect(offered(spec)).toBe('--flagfile= --help --helpfull --jobs= --noverbose --output_file= --verbose --version');
  expect(optionNamed(spec, '--jobs')).toMatchObject({ description: 'How many at once', source: library });
  expect(await refusedBy(program, says(/unknown command line flag|missing/i))).toEqual([]);
});

test('finds a nameless copy of gflags by its message', async () => {
  const spec = await specOf(build('gflags', 'g++', '-O2', '-l:libgflags.a'));
  expect(optionNamed(spec, '--output_file').description).toBe('Where to write');
});

test.each(['g++', ARM])('reads rows of strings from start-up and from main: %s', async (compiler) => {
  const spec = await specOf(build('string-rows', compiler, '-O2'));
  expect(spec.options).toHaveLength(14);
  expect(optionNamed(spec, '--rust')).toMatchObject({
    names: ['-r', '--rust'],
    description: 'Generate modules for Rust',
  });
  expect(optionNamed(spec, '-o')).toMatchObject({ argument: 'required', argumentName: 'PATH' });
});

test.each(['g++', ARM])('gives each table to the name that it is built with: %s', async (compiler) => {
  const spec = await specOf(build('named-tables', compiler, '-O2'));
  const names = ({ options }) => options.flatMap((option) => option.names).join(' ');
  expect(names(spec)).toBe('--config --verbose');
  expect(spec.subcommands.map((each) => [each.name, names(each)])).toEqual([
    ['record', '--output --force --limit'],
    ['replay', '--input --slow'],
  ]);
});
