import { createRequire } from 'node:module';
import { beforeAll, describe, expect, test } from 'vitest';
import { newerRust } from '../../support/newer-rust.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { refusedBy } from './refusals.js';

describe('getopts', () => {
  let sift = '';
  beforeAll(() => {
    const rust = newerRust();
    rust.library('unicode_width');
    rust.library('getopts', { crates: ['unicode_width'], edition: '2015' });
    sift = rust.program('sift.rs', 'sift', ['getopts']);
  }, 600_000);

  test('gives the options that a program declares', async () => {
    const spec = await specOf(sift);
    expect(spec.options.map(({ names, argument, repeats }) => [names.join(), argument, repeats])).toEqual([
      ['-h,--help', 'none', false],
      ['-v,--verbose', 'none', true],
      ['-o,--output', 'required', false],
      ['--skip', 'required', true],
      ['-c,--color', 'optional', false],
      ['-n', 'none', false],
    ]);
    expect(optionNamed(spec, '-o')).toMatchObject({ argumentName: 'FILE', description: 'where to write' });
  });

  test('takes what TAB inserts', async () => {
    expect(await refusedBy(sift)).toEqual([]);
  });
});

// Debian does not package bpaf, but the linter that this project is checked with is built on it.
test('bpaf gives commands, options, values and operands', { timeout: 120_000 }, async () => {
  const spec = await specOf(createRequire(import.meta.url).resolve(`@biomejs/cli-linux-${process.arch}/biome`));
  expect(spellings(spec).join(' ')).toBe('--help --version -V -h');
  const named = (name) => spec.subcommands.find((subcommand) => subcommand.name === name);
  expect(optionNamed(named('lint'), '--write')).toMatchObject({ argument: 'none', source: 'bpaf' });
  expect(optionNamed(named('lint'), '--only')).toMatchObject({ argument: 'required', repeats: true });
  expect(optionNamed(named('format'), '--indent-style').values).toEqual(['tab', 'space']);
  expect(named('format').operands).toMatchObject([{ name: 'PATH', valueCount: { min: 0 } }]);
  expect(named('migrate').subcommands.map(({ name }) => name)).toContain('eslint');
});
