import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { defineProgram } from '../../src/cli/program.js';
import { EXPORT_FORMATS } from '../../src/dialects/formats.js';
import { VERSION } from '../../src/index.js';
import { BUILDS, build } from '../readers/compiled/builds.js';
import { compile, FIXTURES } from '../support/compile.js';
import { scratch } from '../support/scratch.js';

const OPTENUM = resolve(import.meta.dirname, '../../dist/src/cli/optenum.js');
const program = build('through-callers', BUILDS['gcc -O2']);
const plain = compile(`${scratch({ 'plain.c': 'int main(void) { return 0; }' })}/plain.c`);

function optenum(...words) {
  const env = { PATH: dirname(program) };
  const { status, stdout, stderr } = spawnSync(process.execPath, [OPTENUM, ...words], {
    encoding: 'utf8',
    env,
    cwd: dirname(plain),
  });
  return { status, stdout, stderr };
}

const jsonLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test.each([
  [[], '-n\n--name\n-v\n'],
  [['-1'], '-n\n-v\n'],
  [['-2'], '--name\n'],
])('prints one option a line with %j', (flags, stdout) => {
  expect(optenum(...flags, program)).toEqual({ status: 0, stdout, stderr: '' });
});

test('takes a command on the PATH, and failing that a file here', () => {
  expect(optenum('through-callers').status).toBe(0);
  expect(optenum('plain')).toEqual({ status: 1, stdout: '', stderr: 'optenum: plain: no options found\n' });
});

test('-b stops at the first table', () => {
  expect(optenum('-b', build('passes', BUILDS['gcc -O2'])).stdout).toBe('-c\n--config\n');
});

test('-l lists the parser functions, and -v the version', () => {
  expect(optenum('-l').stdout.split('\n')).toEqual(
    expect.arrayContaining(['getopt_long', 'argp_parse', 'poptGetContext']),
  );
  expect(optenum('-v')).toMatchObject({ status: 0, stdout: `optenum ${VERSION}\n` });
});

test.each([
  [['-1', '-2', program], /-1.*cannot be used with.*-2/],
  [[], /name a command or a file/],
  [['--root', '/nowhere', program], /--root \/nowhere: no such file or directory/],
  [['--format', 'csh', program], /csh.*bash, zsh, fish, nu, carapace/],
  [['absent'], /^optenum: absent: no such command or file\n$/],
  [['/'], /^optenum: \/: is a directory\n$/],
  [['/no\x1b[2Jwhere\n'], /^optenum: \/no\\u\{1b\}\[2Jwhere\\u\{a\}: no such file or directory\n$/],
])('%j fails with its cause', (words, cause) => {
  expect(optenum(...words)).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(cause) });
});

test('an unreadable file is named as such', () => {
  const secret = join(scratch(), 'secret');
  copyFileSync(program, secret);
  chmodSync(secret, 0);
  // Root reads anything, unless it gives up the capabilities for that.
  const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
  const [command, ...words] = [...asUser, process.execPath, OPTENUM, secret];
  expect(spawnSync(command, words, { encoding: 'utf8' }).stderr).toBe(`optenum: ${secret}: permission denied\n`);
});

test('--json gives a line for each operand, in order, also for one that fails', () => {
  const { status, stdout } = optenum('--json', 'through-callers', './absent', plain);
  expect(status).toBe(1);
  expect(jsonLines(stdout)).toMatchObject([
    {
      path: 'through-callers',
      coverage: 'whole',
      options: [
        { names: ['-n', '--name'], argument: 'required', source: 'getopt_long' },
        { names: ['-v'], argument: 'none', source: 'getopt_long' },
      ],
      subcommands: [],
    },
    { path: './absent', options: [], subcommands: [], error: 'no such file or directory' },
    { path: plain, options: [], subcommands: [] },
  ]);
  expect(Object.keys(jsonLines(stdout)[2])).toEqual(['path', 'options', 'subcommands']);
});

test('a long list, which threads share, keeps its order', () => {
  const operands = Array.from({ length: 120 }, (_, index) => (index % 3 ? program : `./absent-${index}`));
  const reports = jsonLines(optenum('--json', ...operands).stdout);
  expect(reports.map(({ path, options }) => [path, options.length])).toEqual(
    operands.map((path) => [path, path === program ? 2 : 0]),
  );
});

test('--explain says where options were found, or why none were', () => {
  expect(optenum('--explain', program).stdout).toMatch(
    /-n, --name=ARG .*\n.*Read from:\n +getopt_long at 0x\w+ in \//s,
  );
  expect(optenum('--explain', plain).stdout).toMatch(/no options found.*no option table is handed to a known parser/s);
});

test('--explain shows operands, kinds and conflicts', () => {
  const { stdout } = optenum('--explain', join(FIXTURES, 'shell/trip.py'));
  expect(stdout).toMatch(/<speed> +\{slow, swift\} .*\[operand\]/);
  expect(stdout).toMatch(/--seats=\S+ +\(number/);
  expect(stdout).toMatch(/--bike +\(once; not with --dog\)/);
  expect(stdout).toMatch(/--bird +\(repeats\)/);
});

test('--format offers every export format', () => {
  expect(defineProgram().options.find(({ long }) => long === '--format').argChoices).toEqual(EXPORT_FORMATS);
  expect(optenum('--format', 'fish', program).stdout).toMatch(/through-callers.*name/);
});

test('the program is never run', () => {
  const directory = scratch();
  const marker = join(directory, 'ran');
  const source = scratch({
    'marks.c': `#include <stdio.h>\n#include <unistd.h>\n__attribute__((constructor)) static void mark(void) { fopen("${marker}", "w"); }\nint main(int c, char **v) { return getopt(c, v, "m"); }`,
  });
  const marks = compile(`${source}/marks.c`);
  expect(optenum(marks).stdout).toBe('-m\n');
  expect(existsSync(marker)).toBe(false);
  spawnSync(marks);
  expect(existsSync(marker)).toBe(true);
});
