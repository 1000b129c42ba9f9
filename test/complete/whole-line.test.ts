import { describe, expect, test } from 'vitest';
import { complete } from '../../src/complete/complete.js';
import { command, option } from './specs.js';

const SPEC = command(
  [
    option('-q --quiet', { repeats: false, excludes: ['--loud'] }),
    option('-l --loud'),
    option('-v', { repeats: true }),
    option('--show=', { values: ['size', 'seen', 'kind'], separator: ',', valueDescriptions: { seen: 'last use' } }),
    option('--owners=', { valueKind: 'user', separator: ',' }),
    option('--signal=', { values: ['none'], valueKind: 'signal' }),
    option('--jobs=', { argumentName: 'N' }),
    option('--define=', { joiner: ':', values: ['debug'] }),
    option('--dry-run'),
  ],
  [
    command([option('--quiet')], [], {
      name: 'remove',
      aliases: ['rm', 'erase'],
      operands: [{ values: ['old', 'all'] }, { name: 'DIR' }, { valueKind: 'number' }],
    }),
    command([], [command([], [], { name: 'add' })], { name: 'remote' }),
    command([], [], {
      name: 'copy',
      assignments: [
        option('if=', { argumentName: 'FILE', repeats: false }),
        option('iflag=', { values: ['direct', 'sync'], separator: ',' }),
      ],
    }),
    command([], [], {
      name: 'pick',
      operands: [{ values: ['best'], valueCount: { min: 0, max: 1 } }, { valueCount: { min: 1 } }],
    }),
  ],
);

function completion(line, matching = undefined) {
  const words = line.split(' ');
  return complete(SPEC, words.slice(0, -1), words.at(-1), matching);
}

function offered(line, matching = undefined) {
  const { kind, stem, candidates } = completion(line, matching);
  return candidates.length > 0 ? candidates.map(({ text }) => stem + text).join(' ') : `${stem}<${kind}>`;
}

describe.each(
  Object.entries({
    'what is given': [
      ['-q --q', '<operand>'],
      ['-vq --l', '<operand>'],
      ['--loud --q', '<operand>'],
      ['--loud --l', '--loud'],
      ['-v -v', '-v'],
      ['-q remove --q', '--quiet'],
      ['-vq', '-vq'],
    ],
    values: [
      ['--show=size,s', '--show=size,seen'],
      ['--show size,', 'size,seen size,kind'],
      ['--owners=me,ro', '--owners=me,<user>'],
      ['--jobs ', '<none>'],
      ['--jobs ./', '<operand>'],
      ['--def', '--define:'],
      ['--define:', '--define:debug'],
      ['--define:x --dr', '--dry-run'],
    ],
    operands: [
      ['remove ', 'old all'],
      ['rm --quiet o', 'old'],
      ['remove -- o', 'old'],
      ['remove old ', '<directory>'],
      ['remove old here ', '<none>'],
      ['remove old here 1 ', '<operand>'],
      ['copy i', 'if= iflag='],
      ['copy if=a i', 'iflag='],
      ['copy if=', 'if=<file>'],
      ['copy iflag=sync,', 'iflag=sync,direct'],
    ],
    subcommands: [
      ['r', 'remove remote'],
      ['er', 'erase'],
      ['help re', 'remove remote'],
      ['help remote ', 'add'],
      ['help copy ', '<operand>'],
      ['-- re', '<operand>'],
    ],
  }),
)('%s', (_, table) => {
  test.each(table)('%j offers %j', (line, expected) => expect(offered(line)).toBe(expected));
});

test('a member of a list has its description, and no space after it while others are left', () => {
  expect(completion('--show=se').candidates).toEqual([{ text: 'seen', description: 'last use', unfinished: true }]);
  expect(completion('--show=size,seen,').candidates).toEqual([{ text: 'kind', description: '' }]);
});

test('files and other kinds stand beside values only where the word can be one', () => {
  expect(completion('pick b').withFiles).toBe(true);
  expect(completion('remove o').withFiles).toBeUndefined();
  expect(completion('--signal ').withKind).toBe('signal');
});

test.each([
  ['case', '--QU', '--quiet'],
  ['case', '--dry_', '<operand>'],
  ['case', '-Q', '<operand>'],
  ['case-map', '--Dry_', '--dry-run'],
  ['loose', '--d', '--define: --dry-run'],
  ['loose', '--d-r', '--dry-run'],
  ['loose', 'MOV', 'remove'],
  ['loose', '--show=IZ', '--show=size'],
  ['substring', '--RUN', '--dry-run'],
  ['substring', '--drn', '<operand>'],
  ['substring', '-run', '<operand>'],
  ['any', 'remove x', 'old all'],
])('with the matching %s, %j offers %j', (matching, line, expected) => {
  expect(offered(line, matching)).toBe(expected);
});
