import { expect, test } from 'vitest';
import { fromHelp, fromRoff, item, page } from './support.js';

const described = (text, heading = '--mode=MODE') => fromRoff(page('tool', item(heading, text))).options[0];

test.each([
  ['It must be d for decimal, o for octal, or x for hexadecimal.', 'd o x'],
  ['Legal values are PEM (the default) and DER, also known as ASN1.', 'PEM DER'],
  ['Available event masks: keyboard mouse expose focus', 'keyboard mouse expose focus'],
  ["What to print; 'none' suppresses all, 'progress' shows a bar", 'none progress'],
  ['You may use:\n.RS\n.IP \\(bu\nzstd (the default)\n.IP \\(bu\nlz4 \\- the fastest\n.RE', 'zstd lz4'],
  ["A number with an optional suffix: 's' for seconds, 'm' for minutes or 'h' for hours.", undefined],
  ['Says if a transaction should be used or not.', undefined],
  ['The block size (must be 512 or larger)', undefined],
  ['Skip smaller packs (allowed suffixes: k/K, m/M)', undefined],
  ['[boolean | inline | hidden] write source maps', 'inline hidden'],
  ['Supported formats are: those that the library knows', undefined],
])('the values of %j', (text, expected) => {
  expect(described(text).values?.join(' ')).toBe(expected);
});

test('a list describes its values', () => {
  const list = 'One of these:\n.RS\n.TP\nslow\nTake care.\n.TP\nfast\nTake risks.\n.RE';
  expect(described(list).valueDescriptions).toEqual({ slow: 'Take care.', fast: 'Take risks.' });
});

test.each([
  ['--show=PART[,PART...]', 'PART is one of: head, tail.', ','],
  ['--show=PARTS', 'A comma-separated list. Valid parts are: head, tail.', ','],
  ['--show=PART', 'PART is one of: head, tail.', undefined],
])('%s with %j has the separator %j', (heading, text, expected) => {
  const { values, separator } = described(text, heading);
  expect([values, separator]).toEqual([['head', 'tail'], expected]);
});

test('a class of letters in the option’s own word stays optional', () => {
  expect(described('Dumps it.', '-w[lLiaprAfFoO]')).toMatchObject({ argument: 'optional', values: [...'lLiaprAfFoO'] });
});

test('a class of letters is a required choice, and a word in brackets is optional', () => {
  const { options } = fromHelp('Usage: tool [options]\n  -type [bcdpfl]   of a type\n  -list [prefix]   list them\n');
  expect(options).toMatchObject([{ argument: 'required', values: [...'bcdpfl'] }, { argument: 'optional' }]);
});

test.each([
  ['[OPTION]... PATTERN [FILE]...', [{ name: 'PATTERN' }, { name: 'FILE', valueCount: { min: 0 } }]],
  ['[-v] [-o FILE] <directory>...', [{ name: 'directory', valueCount: { min: 1 } }]],
  ['[options] HOST {up|down}', [{ name: 'HOST' }, { values: ['up', 'down'] }]],
  ['[options] [USER]', [{ name: 'USER', valueCount: { min: 0, max: 1 } }]],
  ['[options] SOURCE... DIRECTORY', undefined],
  ['[options] NUMBER[SUFFIX]', undefined],
  ['[options] -f FILE', undefined],
  ['[options] FILE\n  or:  tool [options] USER FILE', undefined],
])('the operands of %j', (usage, expected) => {
  expect(fromHelp(`Usage: tool ${usage}\n  -v   say more\n`).operands).toEqual(expected);
});

const KEYS = `.SH DESCRIPTION\n${item('if=FILE')}${item('count=N')}${item('conv=CONVS', 'A comma separated list.')}
.PP\nEach CONV symbol may be:\n${item('lcase', 'lower case')}${item('ucase', 'upper case')}`;

test('operands with a key', () => {
  const { assignments, operands } = fromRoff(page('tool', item('-v'), '.B tool\n[OPERAND]...') + KEYS);
  expect(assignments).toMatchObject([
    { names: ['if'], argumentName: 'FILE' },
    { names: ['count'] },
    { names: ['conv'], values: ['lcase', 'ucase'], separator: ',' },
  ]);
  expect(operands).toBeUndefined();
});

test('keys that the synopsis has no place for are settings of something else', () => {
  expect(fromRoff(page('tool', item('-v')) + KEYS).assignments).toBeUndefined();
});
