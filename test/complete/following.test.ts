import { describe, expect, test } from 'vitest';
import { complete } from '../../src/complete/complete.js';
import { isReadFor } from '../../src/complete/interest.js';
import { command, option } from './specs.js';

const OPTIONAL = { min: 0, max: 1 };
const named = (...names) => names.map((name) => command([], [], { name }));
const gap = (lacks = undefined) => ({ gaps: [{ cause: 'cut-short', text: 'it is too large', lacks }] });
const byHand = (more = {}) => command(['--debug', '--repo?', '--dry-run'], named('start', 'stop'), more);
const declared = (more = {}) =>
  command([option('--debug', { traits: { afterSubcommand: true } })], named('start', 'stop'), {
    coverage: 'whole',
    ...more,
  });
const withOperands = (...operands) => command(['--debug'], [], { operands });
const numeric = (negativeOperands) =>
  command([option('--at=', { valueCount: { min: 1 }, values: ['end'], traits: { negativeOperands } }), '-1'], [], {
    operands: [{ values: ['-30', 'low'] }, { values: ['left'] }],
  });

function offered(spec, line, matching = undefined) {
  const words = line.split(' ');
  const { candidates, withFiles, kind } = complete(spec, words.slice(0, -1), words.at(-1), matching);
  return [...candidates.map(({ text }) => text), ...(withFiles || kind === 'operand' ? ['FILES'] : [])].join(' ');
}

const REST = withOperands({}, { endsOptions: true }, { values: ['last'] });
const IN_ORDER = withOperands({ values: ['lamp'], valueCount: OPTIONAL }, { values: ['left'], valueCount: OPTIONAL });

describe.each(
  Object.entries({
    'a word that may be an unknown subcommand': [
      ['later --de', 'FILES', byHand()],
      ['later st', 'FILES', byHand()],
      ['notes.txt --de', '--debug', byHand()],
      ['--repo here --de', '--debug', byHand()],
      ['later --de', '--debug', byHand({ operands: [{ name: 'HOST' }] })],
      ['later --de', '--debug', declared()],
      ['later --de', '--debug', declared(gap('details'))],
      ['later --de', 'FILES', declared(gap('subcommands'))],
      ['later --de', 'FILES', declared({ operands: [{ valueKind: 'subcommand' }] })],
      ['later --de', 'FILES', withOperands({ valueKind: 'subcommand' })],
      ['later --de', '--debug', command(['--debug'], [], gap())],
    ],
    'an operand that ends options': [
      ['one --de', '--debug', REST],
      ['one two --de', 'FILES', REST],
      ['one two l', 'last', REST],
      ['one --debug l', 'FILES', REST],
      ['start --de', '--debug', declared({ operands: [{ endsOptions: true }] })],
      ['here st', 'start stop', declared({ operands: [{ endsOptions: true }, { valueKind: 'subcommand' }] })],
    ],
    'a negative number': [
      ['-3 l', 'left', numeric(true)],
      ['-.5 l', 'left', numeric(true)],
      ['-3 l', 'low FILES', numeric(false)],
      ['-1 l', 'low', numeric(true)],
      ['-3', '-30', numeric(true)],
      ['--at 2 -3 e', 'end', numeric(true)],
    ],
    'optional operands': [
      ['l', 'lamp', IN_ORDER],
      ['lamp l', 'left', IN_ORDER],
      ['l', 'lamp left', withOperands({ values: ['lamp'], valueCount: OPTIONAL }, { values: ['left'] })],
      [
        'lamp l',
        'lamp',
        withOperands({ values: ['lamp'], valueCount: { min: 0 } }, { values: ['left'], valueCount: OPTIONAL }),
      ],
      [
        'st',
        'start stop FILES',
        declared({ operands: [{ valueCount: OPTIONAL }, { valueKind: 'subcommand', valueCount: OPTIONAL }] }),
      ],
    ],
    'subcommands and files': [
      ['', 'start stop', byHand()],
      ['st', 'start stop FILES', byHand()],
      ['no', 'FILES', byHand()],
      ['--repo ', 'start stop FILES', byHand()],
      ['', 'start FILES', command([], named('start'))],
      ['', 'completion help FILES', command([], named('completion', 'help'))],
      ['./', 'start stop FILES', declared({ operands: [{ valueKind: 'subcommand' }] }), 'any'],
    ],
    'a command with a gap': [
      ['--run', '--dry-run', byHand(), 'substring'],
      ['--run', '--dry-run', byHand(gap('subcommands')), 'substring'],
      ['--run', 'FILES', byHand(gap()), 'substring'],
      ['--dry', '--dry-run', byHand(gap()), 'substring'],
      ['top', 'stop FILES', byHand(), 'loose'],
      ['top', 'FILES', byHand(gap('subcommands')), 'loose'],
      ['start --de', '--debug', byHand()],
      ['start --de', 'FILES', command(['--debug'], [command([], [], { name: 'start', ...gap() })])],
    ],
  }),
)('%s', (_, table) => {
  test.each(table)('%j offers %j (%#)', (line, expected, spec, matching = undefined) => {
    expect(offered(spec, line, matching)).toBe(expected);
  });
});

test('a word that may be the alias of an unread subcommand waits for it', () => {
  const spec = command(['--debug'], [...named('start'), command([], [], { name: 'remove', coverage: 'unread' })]);
  expect([isReadFor(spec, ['start'], '--'), isReadFor(spec, ['rm'], '--')]).toEqual([true, false]);
});
