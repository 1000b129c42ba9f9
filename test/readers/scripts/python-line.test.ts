import { expect, test } from 'vitest';
import { optionNamed } from '../../support/options.js';
import { fixture } from './support.js';

test.each([
  ['argparse-line.py', '--bike', { repeats: false, excludes: ['--bus', '--no-bus'] }],
  ['argparse-line.py', '--no-bus', { excludes: ['-b', '--bike'] }],
  ['argparse-line.py', '--via', { repeats: true }],
  ['argparse-line.py', '-v', { repeats: true }],
  ['argparse-line.py', '--fare', { repeats: false, valueKind: 'number' }],
  ['argparse-line.py', '--log', { valueKind: 'file' }],
  ['argparse-line.py', '--old', { hidden: true }],
  ['click-line.py', '--via', { repeats: true }],
  ['click-line.py', '-v', { repeats: true }],
  ['click-line.py', '--fare', { repeats: false, valueKind: 'number' }],
  ['click-line.py', '--seats', { valueKind: 'number' }],
  ['click-line.py', '--log', { valueKind: 'file' }],
  ['optparse-basic.py', '-q', { repeats: false }],
  ['typer-single.py', '--speed', { repeats: false }],
])('%s says how %s goes on a line', async (name, option, facts) => {
  expect(optionNamed(await fixture(`python/${name}`), option)).toMatchObject(facts);
});

test.each([
  ['argparse-line.py', { name: 'stops', valueKind: 'number', valueCount: { min: 0 } }],
  ['click-line.py', { name: 'maps', valueKind: 'directory', valueCount: { min: 0 } }],
])('%s has its operands in order', async (name, last) => {
  expect((await fixture(`python/${name}`)).operands).toMatchObject([
    { name: 'speed', values: ['slow', 'swift'] },
    last,
  ]);
});
