import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { compile } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { refusedBy } from './refusals.js';

const LLVM = execFileSync('llvm-config', ['--cxxflags', '--ldflags', '--libs'], { encoding: 'utf8' })
  .trim()
  .split(/\s+/);

const build = (compiler, ...flags) =>
  compile('languages/tool.cpp', { compiler, flags: ['-O2', '-s', ...flags, ...LLVM] });

test.each(['g++', 'clang++'])('reads the cl::opt variables of a program built with %s', async (compiler) => {
  const program = build(compiler, '-DPARSES');
  if (compiler === 'g++') expect(await refusedBy(program)).toEqual([]);
  const spec = await specOf(program);
  expect(spellings(spec).join(' ')).toBe(
    '--O0 --O2 --force --help --help-list --output= --size= --speed= --version -o=',
  );
  expect(optionNamed(spec, '--output')).toMatchObject({
    argumentName: 'filename',
    description: 'Where to write',
    source: 'llvm-cl',
  });
  expect(optionNamed(spec, '--speed').values).toEqual(['slow', 'fast']);
  expect(optionNamed(spec, '--inner').hidden).toBe(true);
  expect(spec.subcommands).toMatchObject([{ name: 'merge', description: 'Join files' }]);
  expect(spellings(spec.subcommands[0])).toEqual(['--sparse']);
});

test('gives none of them if the program never parses its command line', async () => {
  const { options } = await specOf(build('g++'));
  expect(options.filter(({ source }) => source === 'llvm-cl')).toEqual([]);
});
