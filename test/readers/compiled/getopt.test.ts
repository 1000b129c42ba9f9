import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { optionNamed, specOf } from '../../support/options.js';
import { BUILDS, build, offered, RARER_BUILDS } from './builds.js';
import { refusedBy, says } from './refusals.js';

const LOOP = '--all --backup[=] --color[=] --everything --long-only= --quiet --width= -W= -a -b -c[=] -d -e -f -w=';

const EXPECTED = {
  loop: LOOP,
  'short-only': '-0 -x -y=',
  'long-only': '--display= --sync',
  'through-callers': '--name= -n= -v',
  passes: '--config= --force --trace -c= -f -t',
  conditional: '-a -b -c=',
  'behind-switch': '-j -k=',
  'on-stack': '--alpha --beta --delta[=] --gamma= -g= -x -y',
  'on-heap': '--four[=] --one --three --two= -z',
  converted: '--dry-run --input= --level= --verbose -i= -v',
  'derived-letters': '--all --dump --node= --show -a -n= -s',
  'printed-letters': '--all --node= -V -a -n=',
  'after-loop': '-h',
  'own-getopt': '-p= -q -r',
};

const COMPLAINS = says(/invalid option|unrecognized|ambiguous|an argument|bad arguments|^\? /m);
/** Each pass complains of the options of the others, so a line is refused only if all of them return `?`, which is 63. */
const NO_PASS_TAKES = ({ stdout }) => /^(?:-?63 .*\n)+$/.test(stdout);
/** `-W` wants the name of a long option, and `-b` is in the table that only a variable turns on. */
const REFUSED = { loop: ['-W 1'], conditional: ['-b'] };

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test.each(Object.entries(EXPECTED))('%s', async (fixture, expected) => {
    const program = build(fixture, how);
    expect(await offered(program)).toBe(expected);
    if (how !== BUILDS['gcc -O2']) return;
    // The input leads behind-switch to its parser.
    const refused = await refusedBy(program, fixture === 'passes' ? NO_PASS_TAKES : COMPLAINS, { input: '\x03' });
    expect(refused.filter((line) => fixture !== 'conditional' || !line.startsWith('-ab'))).toEqual(
      REFUSED[fixture] ?? [],
    );
  });
});

describe.each(Object.entries(RARER_BUILDS))('built with %s', (_, how) => {
  test.each(['loop', 'through-callers', 'on-stack', 'behind-switch'])('%s', async (fixture) => {
    expect(await offered(build(fixture, how))).toBe(EXPECTED[fixture]);
  });
});

test.each([
  ['glibc', ['gcc', '-O2', '-static']],
  ['glibc, position-independent', ['gcc', '-O2', '-static-pie']],
  ['musl', ['musl-gcc', '-O2', '-static']],
  ['AArch64 glibc', ['aarch64-linux-gnu-gcc', '-O2', '-static']],
])('finds the nameless getopt of a static %s', async (_, how) => {
  expect(await offered(build('loop', how))).toBe(LOOP);
  expect(await offered(build('short-only', how))).toBe(EXPECTED['short-only']);
});

test('reads __posix_getopt', async () => {
  const program = build('short-only', BUILDS['gcc -O2'], ['-D_POSIX_C_SOURCE=200809L']);
  expect(readFileSync(program).includes('__posix_getopt')).toBe(true);
  expect(await offered(program)).toBe(EXPECTED['short-only']);
});

test('needs no section headers', async () => {
  const program = build('loop', BUILDS['gcc -O2']);
  writeFileSync(program, readFileSync(program).fill(0, 40, 48).fill(0, 58, 64));
  expect(await offered(program)).toBe(LOOP);
});

test('pairs spellings only where the letter is returned and the arguments agree', async () => {
  const spec = await specOf(build('loop', BUILDS['gcc -O2']));
  expect(optionNamed(spec, '-a')).toMatchObject({ names: ['-a', '--all', '--everything'], source: 'getopt_long' });
  expect(optionNamed(spec, '-w').names).toEqual(['-w', '--width']);
  expect(optionNamed(spec, '--backup').names).toEqual(['--backup']);
  expect(optionNamed(spec, '--quiet').names).toEqual(['--quiet']);
});

test('can stop at the first table', async () => {
  const program = build('passes', BUILDS['gcc -O2']);
  expect((await analyze(program, { man: false })).findings.length).toBeGreaterThan(1);
  expect(await offered(program, { firstTableOnly: true })).toBe('--config= -c=');
});
