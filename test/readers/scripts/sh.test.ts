import { expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { fixture, offered, offeredBy, rankOf, sorted, subcommandsOf } from './support.js';

test.each([
  ['getopts.sh', '-h -v -o= -m='],
  ['getopts-long.sh', '-q --dry-run --level='],
  ['getopt-old.sh', '-a -b -o='],
  ['getopt-enhanced.sh', '-a --all -f= --file= -c[=] --color[=] --help'],
  ['zparseopts.zsh', '-h --help -o= --output= -v --depth[=]'],
  ['getopt-array.sh', '-h --help --file= --dry-run'],
  ['short-forms.zsh', '-x --pager --no-pager'],
  ['loop-indexed.sh', '--name= --port= -y'],
  ['loop-case.sh', '-f= --file= --jobs= --color[=] --format= -h -H -I[=] --verbose'],
  ['loop-shift-first.sh', '-n -o= --skip='],
  ['loop-split.sh', '--user= --force --help'],
  ['loop-if.sh', '--version --trace -o= --out= --tag= -q --quiet'],
  ['function.sh', '--quick'],
])('%s has its own options, and none of its helpers or commands', async (name, expected) => {
  expect(offered(await fixture(`sh/${name}`))).toBe(sorted(expected));
});

test('the branches of a case give choices, argument names and descriptions', async () => {
  const spec = await fixture('sh/getopts.sh');
  expect(optionNamed(spec, '-m').values).toEqual(['fast', 'exact']);
  expect(optionNamed(spec, '-o')).toMatchObject({ argumentName: 'OUTPUT_FILE', description: 'where the result goes' });
});

test('a value that is checked after the loop gives choices', async () => {
  expect(optionNamed(await fixture('sh/loop-case.sh'), '--format').values).toEqual(['json', 'yaml']);
});

test('an argument needs a word of its own unless the loop has a branch for the equals sign', async () => {
  const spec = await fixture('sh/loop-case.sh');
  expect(optionNamed(spec, '--jobs').separate).toBe(true);
  expect(optionNamed(spec, '--file').separate).toBeUndefined();
});

test('the case after getopt pairs letters with words', async () => {
  expect(optionNamed(await fixture('sh/getopt-enhanced.sh'), '-f').names).toEqual(['-f', '--file']);
});

test('subcommands keep their options to themselves', async () => {
  const spec = await fixture('sh/subcommands.sh');
  expect(offered(spec)).toBe('--debug');
  expect(subcommandsOf(spec)).toEqual({
    add: '-f -m=',
    'list|ls': '--long',
    remote: '',
    'remote show': '',
    'remote prune': '--dry-run',
  });
  expect(spec.subcommands.find(({ name }) => name === 'add').description).toBe('add an entry');
});

test('functions that are called by the first argument are subcommands', async () => {
  expect(subcommandsOf(await fixture('sh/dispatch.sh'))).toEqual({ start: '--wait=', stop: '' });
});

test.each([
  '@@/lib/options.sh',
  '"$(dirname "$(readlink -f "$0")")/../lib/options.sh"',
  '"${0%/*}/../lib/options.sh"',
  '"$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"/lib/options.sh',
  '~/../lib/options.sh',
])('follows a file sourced as %s', async (path) => {
  const files = {
    'bin/tool': `#!/bin/bash\n. ${path}\nparse "$@"\n`,
    'lib/options.sh': 'parse() { getopts ab: o; }\n',
    'home/.keep': '',
  };
  expect(await offeredBy(files)).toBe('-a -b=');
});

test('a script that goes by several names gets the options of the one that it is run by', async () => {
  const tool = '#!/bin/sh\ncase ${0##*/} in\n *zip) getopts z o ;;\n *) getopts t o ;;\nesac\n';
  expect(await offeredBy({ 'bin/tool': tool, 'bin/unzip': '-> tool' }, 'bin/unzip')).toBe('-z');
  expect(await offeredBy({ 'bin/tool': tool })).toBe('-t');
});

test('options that are only sorted on their way to another command are not the script’s', async () => {
  const tool = `#!/bin/sh
while [ $# -gt 0 ]; do
  word=$1; shift
  case $word in -[AB]) value=$1; shift ;; -l) listing=1 ;; --help) echo "try --help"; exit ;; esac
  words="$words $word"
done`;
  expect(await offeredBy({ 'bin/tool': tool })).toBe('--help');
});

test.each([
  ['getopts ab o', 'table'],
  ['getopts "ab$EXTRA" o', 'code'],
  ['[ "$1" = --help ] && exit; getopts ab o', 'code'],
  ['case $1 in -a) ;; esac', 'code'],
])('%s has the rank %s', async (line, rank) => {
  expect(await rankOf(`#!/bin/sh\n${line}\n`)).toBe(rank);
});
