import { expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { fixture, offered, offeredBy, rankOf, sorted, subcommandsOf } from './support.js';

test.each([
  ['long.pl', '--output= -o= --level[=] --color --no-color --verbose -v --quiet --include= -I= --size='],
  ['long-one-dash.pl', '-width= -q --quiet --dry-run --help --name= --pair='],
  ['descriptive.pl', '--server= -s= --help'],
  ['std.pl', '-a -b -o='],
  ['subcommands.pl', '--debug'],
  ['by-hand.pl', '-h --help -o= --output= --level= --sort= -I[=] --color --no-color -q'],
  ['stripped.pl', '--fast --list --show'],
])('%s', async (name, expected) => {
  expect(offered(await fixture(`perl/${name}`))).toBe(sorted(expected));
});

test.each([
  ['long-one-dash.pl', '--dry_run', { hidden: true }],
  ['long-one-dash.pl', '--no-quiet', { hidden: true }],
  ['descriptive.pl', '-s', { description: 'the server to use' }],
  ['by-hand.pl', '--sort', { values: ['name', 'size'] }],
  ['by-hand.pl', '--output', { separate: true }],
])('%s gives the details of %s', async (name, option, details) => {
  expect(optionNamed(await fixture(`perl/${name}`), option)).toMatchObject(details);
});

test('a sub that is named as a command and has a parser is a subcommand', async () => {
  expect(subcommandsOf(await fixture('perl/subcommands.pl'))).toEqual({ add: '--force' });
});

test.each([
  ['GetOptions("a" => \\$a);', 'table'],
  ['GetOptions("a" => \\$a, map { "$_=s" } @names);', 'code'],
  ['Getopt::Long::Configure("pass_through"); GetOptions("a" => \\$a);', 'code'],
  ['Library::init(options => { "name=s" => \\$name });', 'code'],
])('%s has the rank %s', async (line, rank) => {
  expect(await rankOf(`#!/usr/bin/perl\nuse Getopt::Long;\n${line}\n`)).toBe(rank);
});

const module = (name) => `package ${name};\nuse Getopt::Long;\nsub run { GetOptions('all' => \\$all) }\n1;\n`;

test('follows a script into the directory that it adds to the search path', async () => {
  const tool = '#!/usr/bin/perl\nuse FindBin;\nuse lib "$FindBin::Bin/../lib";\nuse Work;\nWork::go();\n';
  expect(await offeredBy({ 'bin/tool': tool, 'lib/Work.pm': module('Work') })).toBe('--all');
});

test('follows a script into the installed module that it starts, but not into a library', async () => {
  const files = {
    'bin/perl': '',
    'share/perl5/App/Work.pm': module('App::Work'),
    'share/perl5/Logger.pm': module('Logger'),
  };
  expect(await offeredBy({ ...files, 'bin/tool': '#!@@/bin/perl\nuse App::Work;\nApp::Work->run;\n' })).toBe('--all');
  expect(await offeredBy({ ...files, 'bin/tool': '#!@@/bin/perl\nuse Logger;\nprint 1;\n' })).toBe('');
});
