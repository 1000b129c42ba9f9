import { describe, expect, test } from 'vitest';
import { shellKindOf } from '../../src/complete/argument-kind.js';
import { complete } from '../../src/complete/complete.js';
import { command, HOSTILE, option, TOOL } from './specs.js';

/** The candidates as whole words, or else the kind. */
function offered(spec, line) {
  const words = line.split(' ');
  const { kind, stem, candidates } = complete(spec, words.slice(0, -1), words.at(-1));
  return candidates.length > 0 ? candidates.map(({ text }) => stem + text).join(' ') : `${stem}<${kind}>`;
}

test.each([
  ['--a', '--all'],
  ['--w', '--width='],
  ['--col', '--color'],
  ['--ur', '--url'],
  ['--se', '<operand>'],
  ['-a', '-a'],
  ['-- --a', '<operand>'],
  ['-w -- --a', '--all'],
  ['-w --a', '<operand>'],
  ['--wid --a', '<operand>'],
  ['--secret --a', '<operand>'],
  ['-w3 --a', '--all'],
  ['--width=3 --a', '--all'],
  ['--color --a', '--all'],
  ['file - --a', '--all'],
  ['--color=a', '--color=always --color=auto'],
  ['--col=n', '--col=never'],
  ['--color=z', '<operand>'],
  ['--sort ', 'size time two words a:b'],
  ['-xs si', 'size'],
  ['-xssi', '-xssize'],
  ['--input=a', '--input=<file>'],
  ['--cache ', '<directory>'],
  ['--width=', '<operand>'],
  ['-wno', '-w<file>'],
  ['-xv', '-xva -xv? -xvw -xvs'],
  ['-xw', '-xw'],
  ['-xq', '<operand>'],
  ['', `backup bare remote ${HOSTILE}`],
  ['-w backup ba', 'backup bare'],
  ['file ba', '<operand>'],
  ['file backup --t', '<operand>'],
  ['backup --', '--tag='],
  ['backup -w --t', '<operand>'],
  ['bare --a', '--all'],
  ['remote a', 'add'],
  ['remote --terse add --', '--fetch'],
])('%j offers %j', (line, expected) => {
  expect(offered(TOOL, line)).toBe(expected);
});

test('a word after an option that may take one does not rule out a subcommand', () => {
  const spec = command(['--repo?'], [command(['--tag'], [], { name: 'backup' })]);
  expect(offered(spec, '--repo here b')).toBe('backup');
  expect(offered(spec, '--repo backup --')).toBe('--tag');
});

test('files go beside subcommands and values, unless the parser takes no file there', () => {
  const open = command([option('--from=', { argumentName: 'FILE', values: ['stdin'] })], TOOL.subcommands);
  expect(complete(open, [], 'ba').withFiles).toBe(true);
  expect(complete(open, ['--from'], 'st').withFiles).toBe(true);
  expect(complete(TOOL, ['--sort'], 's').withFiles).toBeUndefined();
  expect(complete({ ...open, operands: [{ valueKind: 'subcommand' }] }, [], 'ba').withFiles).toBeUndefined();
});

test('no space follows an option whose argument is optional', () => {
  expect(complete(TOOL, [], '--col').candidates).toEqual([{ text: '--color', description: '', unfinished: true }]);
});

describe('long options with one dash', () => {
  const find = command(['-H', '-L', '-P', '-name=', option('-type=', { values: ['d', 'f'] })]);
  test.each([
    ['-n', '-name'],
    ['-HL', '<operand>'],
    ['-name -', '<operand>'],
    ['-type ', 'd f'],
    ['-type=', '-type=d -type=f'],
    ['--n', '<operand>'],
  ])('%j offers %j', (line, expected) => {
    expect(offered(find, line)).toBe(expected);
  });

  test('take either number of dashes where the parser does, and are listed once', () => {
    const traits = { eitherDashes: true };
    const spec = command([option('-port=', { traits }), option('--help', { traits })]);
    expect(['-', '--p', '-h', '--port -'].map((line) => offered(spec, line))).toEqual([
      '-port --help',
      '--port=',
      '-help',
      '<operand>',
    ]);
  });
});

test('a loop that compares whole words takes no cluster', () => {
  const spec = command(['-a', '-b', '-c'].map((name) => option(name, { traits: { clusters: false } })));
  expect(offered(spec, '-ab')).toBe('<operand>');
});

test('descriptions come without escape sequences', () => {
  expect(complete(TOOL, [], '--evi').candidates[0].description).toBe(HOSTILE);
});

test.each(
  Object.entries({
    file: ['FILE', '<filename>', 'LOG_FILE', 'logfile', 'PATH', 'FILE...', 'FILE|DIR', 'dir_or_file', 'DIR|URL'],
    directory: ['DIR', 'directory', 'OUTDIR', 'DIR_PATH'],
    user: ['USER', 'username', 'LOGIN'],
    group: ['GROUP'],
    host: ['HOST', 'remote-hostname'],
    pid: ['PID', 'PPID', 'pidlist'],
    signal: ['SIGNAL', 'sig'],
    none: ['', 'NUM', 'FILE_TYPE', 'PROFILE', 'USER_AGENT', 'SIGNATURE', 'GHOST', 'RAPID'],
  }),
)('argument names of the kind %s', (kind, names) => {
  for (const argumentName of names) expect(shellKindOf({ argumentName }) ?? 'none', argumentName).toBe(kind);
});
