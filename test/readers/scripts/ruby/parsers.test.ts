import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { refusedLines } from '../../../support/accepted.js';
import { FIXTURES } from '../../../support/compile.js';
import { newerPackages } from '../../../support/newer-debian.js';
import { optionNamed, specOf } from '../../../support/options.js';
import { scratch } from '../../../support/scratch.js';
import { offered, sorted, subcommandsOf } from '../support.js';

const pathOf = (name) => join(FIXTURES, 'ruby', `${name}.rb`);
const commandIn = ({ subcommands }, wanted) => subcommands.find(({ name }) => name === wanted);

/** For each fixture, its own options and those of each subcommand. */
const EXPECTED = {
  optparse: [
    '-q --quiet --log[=] --night --no-night --day --no-day -s= --speed= -j= --tags= -c[=] --color[=] -v --verbose --help --version',
    {},
  ],
  'optparse-commands': ['-q --quiet --help', { add: '-f --force --help', drop: '--keep= --help' }],
  'by-hand': ['-v --verbose -o= --output= --level= --format=', { 'list|ls': '', push: '--tags' }],
  getoptlong: ['--quiet -q --all -a --name= -n= --color[=]', {}],
  thor: [
    '-r= --root= --version -h --help',
    {
      'list-all|ls': '-f= --format= --color --no-color --force --only=',
      version: '',
      remote: '-h --help',
      'remote add': '--fetch --no-fetch --depth=',
      'remote help': '',
      help: '',
    },
  ],
  optimist: ['-d --dry-run -e= --depth= --color --no-color -i= --files= -h --help', {}],
  slop: ['-n= --name= --port= -q --quiet -v', {}],
  mercenary: ['--safe -h --help -v --version -t --trace', { 'build|b': '-d= --destination=' }],
  commander: ['--config= -h --help -v --version -t --trace', { help: '', build: '--watch --no-watch' }],
  clamp: ['-q --quiet -h --help', { 'build|b': '--watch --no-watch -j= --jobs= -q --quiet -h --help' }],
  cri: ['-q --quiet', { 'build|b': '-j= --jobs= --color[=]' }],
  gli: ['-q --quiet --help', { 'build|b': '--watch --no-watch -f= --format=', help: '' }],
  'dry-cli': ['', { 'build|b': '--watch --no-watch -f= --format= -h --help' }],
};

test.each(Object.entries(EXPECTED))('%s is read', async (name, [options, subcommands]) => {
  const spec = await specOf(pathOf(name));
  expect(offered(spec)).toBe(sorted(options));
  expect(subcommandsOf(spec)).toEqual(
    Object.fromEntries(Object.entries(subcommands).map(([path, names]) => [path, sorted(names)])),
  );
});

test('OptionParser says what each option takes', async () => {
  const spec = await specOf(pathOf('optparse'));
  expect(spec.coverage).toBe('whole');
  expect(optionNamed(spec, '--speed')).toMatchObject({
    argument: 'required',
    values: ['slow', 'swift'],
    description: 'How fast to go',
  });
  expect(optionNamed(spec, '--log')).toMatchObject({ argument: 'optional', traits: { optionalFromNextWord: false } });
  expect(optionNamed(spec, '--color')).toMatchObject({ argument: 'optional', traits: { optionalFromNextWord: true } });
  expect(optionNamed(spec, '-j')).toMatchObject({ argumentName: 'COUNT', valueKind: 'number' });
  expect(optionNamed(spec, '--tags').separator).toBe(',');
  expect(optionNamed(spec, '--no-night')).toMatchObject({ argument: 'none', description: 'Run by night' });
  expect(optionNamed(spec, '-v').description).toBe('Say more than usual');
});

test('Thor gives choices, operands, exclusive options and hidden commands', async () => {
  const spec = await specOf(pathOf('thor'));
  const list = commandIn(spec, 'list-all');
  expect(optionNamed(list, '--format')).toMatchObject({ values: ['json', 'yaml'], repeats: false });
  expect(optionNamed(list, '--force').excludes).toEqual(['--only']);
  expect(optionNamed(list, '--secret').hidden).toBe(true);
  expect(commandIn(spec, 'debug').hidden).toBe(true);
  expect(commandIn(commandIn(spec, 'remote'), 'add').operands).toMatchObject([
    { name: 'NAME' },
    { name: 'URL', valueCount: { min: 0, max: 1 } },
  ]);
});

test('a hand-written loop shows which options take a value, and which values', async () => {
  const spec = await specOf(pathOf('by-hand'));
  expect(optionNamed(spec, '-v').argument).toBe('none');
  expect(optionNamed(spec, '--output')).toMatchObject({ argument: 'required', traits: { longValue: 'separate' } });
  expect(optionNamed(spec, '--level')).toMatchObject({ argument: 'required', traits: { longValue: 'joined' } });
  expect(optionNamed(spec, '--format').values).toEqual(['json', 'yaml']);
});

/** Debian has no package of these. */
const CANNOT_RUN = ['gli', 'dry-cli'];
const LIBRARIES = ['thor', 'optimist', 'slop', 'mercenary', 'commander', 'highline', 'clamp', 'cri'];
/** The parser took every word, and asks for more. */
const WANTS_MORE = /^ERROR: "[^"]*" was called with no arguments/;

function loadPath() {
  const root = newerPackages(
    LIBRARIES.map((name) => `ruby-${name}`),
    { dependencies: false },
  );
  const gems = join(root, 'usr/share/rubygems-integration/all/gems');
  return [join(root, 'usr/lib/ruby/vendor_ruby'), ...readdirSync(gems).map((name) => join(gems, name, 'lib'))].join(
    ':',
  );
}

test.each(Object.keys(EXPECTED).filter((name) => !CANNOT_RUN.includes(name)))(
  '%s accepts all that TAB inserts',
  async (name) => {
    const cwd = scratch();
    const env = { PATH: process.env.PATH, HOME: cwd, RUBYLIB: loadPath(), LANG: 'C.UTF-8' };
    const isRefusal = ({ status, stderr }) => (status !== 0 || stderr !== '') && !WANTS_MORE.test(stderr);
    const command = ['ruby', '--disable-gems', '-W0', pathOf(name)];
    expect(refusedLines(await specOf(pathOf(name)), command, isRefusal, { cwd, env, input: '' })).toEqual([]);
  },
  120_000,
);
