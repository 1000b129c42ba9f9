import { expect, test } from 'vitest';
import { reconcile } from '../../src/reconcile/reconcile.js';

const HELP = [
  ['--comment', 'required', 'add a comment to each entry'],
  ['--delete', 'none', 'delete entries from the archive'],
  ['--password', 'required', 'encrypt with this password'],
  ['--grow', 'none', 'append to an existing file'],
  ['--level', 'required', 'how hard to compress'],
  ['--quiet', 'none', 'print nothing'],
];
const [NAMES, ARGUMENTS, TEXTS] = [0, 1, 2].map((column) => HELP.map((row) => row[column]));
const OWN_TEXTS = TEXTS.map((text) => `${text} now`);

const rotated = (column, by) => column.map((_, row) => column.at((row + by) % column.length));

function account(basis, kinds, texts, coverage = 'partial') {
  const options = NAMES.map((name, row) => ({
    names: [name],
    argument: kinds[row],
    description: texts[row],
    source: basis,
  }));
  return { basis, coverage, origin: basis, options, subcommands: [] };
}

function merged(table, help = account('help', ARGUMENTS, TEXTS)) {
  const { options } = reconcile([table, help]);
  return { kinds: options.map((it) => it.argument), texts: options.map((it) => it.description) };
}

test.each([-1, 1])("descriptions that are %i row off give way to the help's", (by) => {
  expect(merged(account('code', ARGUMENTS, rotated(OWN_TEXTS, by)))).toEqual({ kinds: ARGUMENTS, texts: TEXTS });
});

test('arguments that are a row off give way, and the descriptions beside them stay', () => {
  expect(merged(account('code', rotated(ARGUMENTS, 1), OWN_TEXTS))).toEqual({ kinds: ARGUMENTS, texts: OWN_TEXTS });
});

test('an option that the help lacks gets no description rather than a wrong one', () => {
  const help = account('help', ARGUMENTS, TEXTS);
  const { texts } = merged(account('code', ARGUMENTS, rotated(OWN_TEXTS, 1)), {
    ...help,
    options: help.options.slice(0, 5),
  });
  expect(texts).toEqual([...TEXTS.slice(0, 5), undefined]);
});

test('a table that only words things differently keeps its descriptions', () => {
  const texts = ['annotate it', 'remove some', 'lock it', 'extend it', 'set effort', 'stay silent'];
  expect(merged(account('code', ARGUMENTS, texts)).texts).toEqual(texts);
});

test("a known parser's table is not doubted", () => {
  const texts = rotated(OWN_TEXTS, 1);
  expect(merged(account('code', ARGUMENTS, texts, 'whole')).texts).toEqual(texts);
});
