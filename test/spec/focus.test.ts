import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { interestOf } from '../../src/complete/interest.js';
import { analyze } from '../../src/index.js';
import { install, item, page, SILENT } from '../readers/text/support.js';
import { leftOutFor } from '../support/excerpt.js';

const taking = (option) => `#!/bin/sh\necho "usage: $0 [${option}]"\n`;

describe('pages of subcommands', () => {
  const program = () =>
    join(
      install({
        'bin/zool': SILENT,
        'man/man1/zool.1': page('zool', item('-C DIR') + item('--own')),
        'man/man1/zool-cherry-pick.1': page('zool-cherry-pick', item('--edit'), 'zool cherry-pick'),
        'man/man1/zool-key.1': page('zool-key', item('--ring'), 'zool key'),
        'man/man1/zool-key-list.1': page('zool-key-list', item('--json'), 'zool key list'),
      }),
      'bin/zool',
    );

  test.each([
    ['--', ['key', 'cherry-pick', 'key-list']],
    ['cherry-pick --', ['key', 'key-list']],
    ['-C there key list --', ['cherry-pick']],
    ['-C there key ', ['cherry-pick']],
    ['', []],
    ['-C there ', 'not enough'],
    ['unheard-of --', 'not enough'],
  ])('for TAB after "%s", leaves out %j', async (line, expected) => {
    expect(await leftOutFor(program(), line)).toEqual(expected);
  });

  test('are all read while there is time', async () => {
    const path = program();
    const { spec, isExcerpt } = await analyze(path, { interest: { ...interestOf([], '--'), graceMs: 1e9 } });
    expect([spec, isExcerpt]).toEqual([(await analyze(path)).spec, undefined]);
  });
});

test('the program of a subcommand is read only when that is on the line', async () => {
  const prefix = install({
    'bin/zool': `${taking('-v')}command -v "zool-$1"\n`,
    'bin/zool-add': taking('--force'),
    'bin/zool-gc': taking('--now'),
  });
  expect(await leftOutFor(join(prefix, 'bin/zool'), '-')).toEqual(['add', 'gc']);
  expect(await leftOutFor(join(prefix, 'bin/zool'), 'gc -')).toEqual(['add']);
});

test('a Ruby program is evaluated again only for the subcommand on the line', async () => {
  const prefix = install({
    zool: `#!/usr/bin/ruby
require 'optparse'
OptionParser.new { |o| o.on('--own') }.order!
case ARGV.shift
when 'add' then OptionParser.new { |o| o.on('--force') }.parse!
when 'remove', 'rm' then OptionParser.new { |o| o.on('--now') }.parse!
end
`,
  });
  expect(await leftOutFor(join(prefix, 'zool'), '--')).toEqual(['add', 'remove']);
  expect(await leftOutFor(join(prefix, 'zool'), 'rm --')).toEqual(['add']);
});

test('a wrapper that names a subcommand itself needs the whole program', async () => {
  const prefix = install({
    'bin/zool': `${taking('-v')}command -v "zool-$1"\n`,
    'bin/zool-gc': taking('--now'),
    'bin/sweep': '#!/bin/sh\nexec "$(dirname "$0")/zool" gc "$@"\n',
  });
  expect(await leftOutFor(join(prefix, 'bin/sweep'), '-')).toBe('not enough');
});
