import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { complete } from '../../../src/complete/complete.js';
import { optionNamed } from '../../support/options.js';
import { fixture, machine, SCRIPTS } from './support.js';

/** What TAB offers at the end of a line of arguments. */
function offers(spec, line) {
  const args = line.split(' ');
  const { stem, candidates } = complete(spec, args.slice(0, -1), args.at(-1));
  return candidates.map(({ text }) => stem + text).sort();
}

test.each([
  ['sh/loop-case.sh', '-hH', []],
  ['python/argparse-counts.py', '--si', ['--size']],
  ['python/argparse-counts.py', '--size s ', ['m', 's']],
  ['python/argparse-counts.py', '--too', []],
  ['python/argparse-counts.py', 'demo 1 2 r', ['raw', 'run']],
  ['python/argparse-counts.py', 'demo 1 2 raw -', []],
  ['python/argparse-counts.py', 'demo 1 2 run -', []],
  ['python/argparse-counts.py', 'demo 1 2 send --sign of', ['off']],
  ['python/argparse-subparsers.py', 'a --', ['--help']],
  ['python/click-chain.py', 'demo build all s', ['send']],
  ['python/click-chain.py', 'demo build all send --s', []],
  ['python/click-group.py', 'internal --', ['--help']],
  ['node/commander.mjs', 'b --no', ['--no-color']],
  ['node/commander-positional.mjs', 'send -a', []],
  ['node/yargs-local.mjs', 's --h', ['--help']],
  ['node/yargs-local.mjs', 's --no', ['--no-color']],
  ['node/cac.mjs', 'send --d', []],
])('%s completes %j', async (name, line, expected) => {
  expect(offers(await fixture(name), line)).toEqual(expected);
});

test.each([
  ['sh/getopts.sh', '-v', { traits: { clusters: true, afterSubcommand: false } }],
  ['sh/getopts-long.sh', '--level', { traits: { longValue: 'joined' } }],
  ['sh/loop-case.sh', '-f', { traits: { clusters: false, attachedValue: false, longValue: 'either' } }],
  ['sh/zparseopts.zsh', '--depth', { traits: { longValue: 'separate', optionalFromNextWord: true } }],
  ['perl/long.pl', '--level', { traits: { clusters: true, optionalFromNextWord: true } }],
  ['perl/long-one-dash.pl', '--pair', { valueCount: { min: 2, max: 2 }, traits: { clusters: false } }],
  ['python/by-hand.py', '-q', { traits: { clusters: false } }],
  ['python/argparse-counts.py', '--force', { argument: 'none' }],
  ['python/optparse-resolve.py', '-h', { names: ['-h', '--host'], argument: 'required' }],
  ['python/optparse-resolve.py', '--point', { valueCount: { min: 2, max: 2 } }],
  ['node/minimist.cjs', '-o', { traits: { clusters: true, attachedValue: false } }],
])('%s gives the forms of %s', async (name, option, details) => {
  expect(optionNamed(await fixture(name), option)).toMatchObject(details);
});

test.each([
  ['node/commander-positional.mjs', '--to', { min: 1 }],
  ['node/yargs-local.mjs', '--to', { min: 1 }],
  ['node/yargs-local.mjs', '--size', { min: 2, max: 2 }],
])('%s demands its subcommand, and counts the values of %s', async (name, option, count) => {
  const { operands, subcommands } = await fixture(name);
  expect(operands).toEqual([{ valueKind: 'subcommand' }]);
  expect(optionNamed(subcommands[0], option).valueCount).toEqual(count);
});

test.each([
  ['click-8.1.3.egg-info', 'sync-cmd', ['slow', 'fast']],
  ['click-8.2.0.dist-info', 'sync', ['SLOW', 'FAST']],
])('with %s, names and choices are that version’s', async (metadata, name, values) => {
  const { read } = machine({
    'usr/bin/python3': '',
    [`usr/lib/python3/dist-packages/${metadata}/METADATA`]: '',
    tool: readFileSync(join(SCRIPTS, 'python/click-versions.py'), 'utf8').replace('#!', '#!@@'),
  });
  const [command] = (await read('tool')).spec.subcommands;
  expect([command.name, optionNamed(command, '--speed').values]).toEqual([name, values]);
});
