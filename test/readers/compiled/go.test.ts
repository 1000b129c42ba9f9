import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { GoType } from '../../../src/readers/compiled/go/go-type.js';
import { FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { refusedBy, says } from './refusals.js';

// The first build for each target compiles Go's standard library.
const SLOW = { timeout: 600_000 };
const STRIPPED = '-ldflags=-s -w';

function build(name, { arch = 'amd64', flags = [STRIPPED] } = {}) {
  const program = join(scratch(), name);
  const GOPATH = `${join(FIXTURES, 'languages/go')}:/usr/share/gocode`;
  const env = { ...process.env, GOPATH, GO111MODULE: 'off', GOFLAGS: '', CGO_ENABLED: '0', GOARCH: arch };
  execFileSync('go', ['build', ...flags, '-o', program, name], { env, stdio: 'pipe' });
  return program;
}

/** The libraries' words for a bad option or subcommand. A value of the wrong type is the test's own filler. */
const COMPLAINS = says(
  /not defined|unknown (?:\w+ )?(?:flag|command)|needs an argument|expected argument|unexpected|No help topic|must be one of|Invalid value `/i,
);

/** A build for this machine is also run, with all that TAB inserts. */
async function acceptedSpecOf(name, options = {}) {
  const program = build(name, options);
  if (options.arch !== 'arm64' && !options.flags) expect(await refusedBy(program, COMPLAINS)).toEqual([]);
  return specOf(program);
}

const subcommand = (spec, name) => spec.subcommands.find((each) => each.name === name);
const names = (spec) => spec.subcommands.map(({ name }) => name).sort();

const PLAIN = `-dry-run -include= -louder -max-files= -max-jobs= -noisy-level= -o= -output= -skip-build -skip-fetch
  -skip-pack -timeout=`.split(/\s+/);

describe('flag', SLOW, () => {
  test.each([
    ['stripped', {}],
    ['position-independent', { flags: ['-buildmode=pie', STRIPPED] }],
    ['for AArch64', { arch: 'arm64' }],
    ['not optimized, with symbols', { flags: ['-gcflags=-N -l'] }],
  ])('is read in a program that is %s', async (_, options) => {
    const spec = await acceptedSpecOf('plain', options);
    expect(spellings(spec)).toEqual(PLAIN);
    expect(optionNamed(spec, '-o')).toMatchObject({
      names: ['-o', '-output'],
      argument: 'required',
      argumentName: 'FILE',
      description: 'write to FILE',
      source: 'go-flag',
    });
    expect(optionNamed(spec, '-skip-build').description).toBe('do not compile them');
    expect(optionNamed(spec, '-timeout').description).toBe('give up after this long, at most ...');
  });

  test('is read without section headers', async () => {
    const program = build('plain');
    writeFileSync(program, readFileSync(program).fill(0, 0x28, 0x30).fill(0, 0x3c, 0x40));
    expect(spellings(await specOf(program))).toEqual(PLAIN);
  });

  test('gives only the set that is parsed, spelled as the usage text spells it', async () => {
    expect(spellings(await acceptedSpecOf('ownset'))).toEqual(['--quiet', '--retries=', '-q']);
  });

  test('gives nothing for a program that never parses', async () => {
    expect(spellings(await specOf(build('unparsed')))).toEqual([]);
  });

  test('takes a set that parses later words for a subcommand', async () => {
    const spec = await acceptedSpecOf('verbs');
    expect(spellings(spec)).toEqual(['-debug']);
    expect(names(spec)).toEqual(['pull', 'push']);
    expect(spellings(subcommand(spec, 'push'))).toEqual(['-force']);
    expect(spellings(subcommand(spec, 'pull'))).toEqual(['-depth=']);
  });
});

describe.each(['amd64', 'arm64'])('options that are declared as structs, on %s', SLOW, (arch) => {
  test.each([
    ['urfave1', '--color --config= --help --quiet --version -c= -h -v', ['help', 'store']],
    ['urfave2', '--color --config= --help --quiet --version -c= -h -v', ['help', 'store']],
    ['kingpin', '--config= --help --quiet --speed= --version -c=', ['help', 'store']],
    ['tagged', '--config= --help --proxy.host= --quiet --speed[=] --version -c= -h', ['store']],
  ])('are read in %s', async (fixture, shown, commands) => {
    const spec = await acceptedSpecOf(fixture, { arch });
    expect(spellings(spec).join(' ')).toBe(shown);
    expect(optionNamed(spec, '-c')).toMatchObject({ argumentName: 'FILE', description: 'read settings from FILE' });
    expect(optionNamed(spec, '--trace').hidden).toBe(true);
    if (shown.includes('--speed')) expect(optionNamed(spec, '--speed').values).toEqual(['slow', 'fast']);
    expect(names(spec)).toEqual(commands);
    const store = subcommand(spec, 'store');
    expect(store.description).toBe('keep a file');
    expect(optionNamed(store, '-f')).toMatchObject({ argument: 'none', description: 'overwrite it' });
    // urfave/cli alone takes a command's options only before its subcommand.
    expect(spellings(store).includes('--config=')).toBe(!fixture.startsWith('urfave'));
  });
});

describe('cobra', SLOW, () => {
  const INHERITED = ['--help', '--profile=', '--verbose', '-h', '-v'];
  const inheriting = (...own) => [...INHERITED, ...own].sort();

  test.each(['amd64', 'arm64'])('gives the tree of commands on %s', async (arch) => {
    const spec = await acceptedSpecOf('tree', { arch });
    expect(spellings(spec)).toEqual(inheriting('--licence', '--version'));
    expect(names(spec)).toEqual(['about', 'backup', 'completion', 'help', 'key']);

    const backup = subcommand(spec, 'backup');
    expect(backup.description).toBe('Save files');
    expect(spellings(backup)).toEqual(inheriting('--color[=]', '--exclude=', '--force', '-e='));
    const hidden = backup.options.filter((option) => option.hidden).flatMap((option) => option.names);
    expect(hidden.sort()).toEqual(['--inner', '--old', '--secret', '-f']);
    expect(optionNamed(backup, '-e')).toMatchObject({ argumentName: 'pattern', description: 'leave out a pattern' });
    expect(optionNamed(backup, '--color').values).toEqual(['auto', 'always', 'never']);

    expect(spellings(subcommand(spec, 'completion'))).toEqual(inheriting());

    const key = subcommand(spec, 'key');
    expect(key.description).toBe('Manage the keys of ...');
    expect(spellings(key)).toEqual(inheriting('--host=', '--trace'));
    expect(names(key)).toEqual(['add', 'remove']);
    expect(spellings(subcommand(key, 'remove'))).toEqual(inheriting('--host=', '--remove-all'));
  });
});

describe('a program that compares its arguments by hand', SLOW, () => {
  test.each(['amd64', 'arm64'])('gives what it compares the first one with, on %s', async (arch) => {
    expect(spellings(await acceptedSpecOf('byhand', { arch })).join(' ')).toBe(
      '--all? --almost-all? --also? --brief? --check? --depth= --follow-every-single-link? -a? -b? -c?',
    );
  });
});

test.each(['tree', 'urfave1', 'kingpin', 'tagged'])('damage to %s never crashes the reader', SLOW, async (fixture) => {
  const program = build(fixture);
  const whole = readFileSync(program);
  const damage = fc.record({
    start: fc.integer({ min: 0x1000, max: whole.length - 1 }),
    length: fc.integer({ min: 1, max: 200_000 }),
    pattern: fc.uint8Array({ minLength: 1, maxLength: 9 }),
  });
  const survives = fc.asyncProperty(damage, async ({ start, length, pattern }) => {
    writeFileSync(program, Buffer.from(whole).fill(pattern, start, Math.min(start + length, whole.length)));
    expect((await analyze(program, { man: false })).error).toBeUndefined();
  });
  await fc.assert(survives, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 20) });
});

test('a type whose fields are said to lie beyond exact numbers is read to an end', () => {
  const STRUCT = 25;
  const words = { 23: STRUCT, 56: 2 ** 62, 64: 1000 };
  const memory = { integer: (address) => words[address], bytes: () => Buffer.alloc(0) };
  expect([...new GoType(memory, 0).fields.keys()]).toEqual(['']);
});
