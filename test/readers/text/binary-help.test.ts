import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../support/compile.js';
import { specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { commandOptions, descriptions } from './support.js';

/** A program named `tool` that prints these strings and parses nothing. */
function printing(strings, { before = '', ...options } = {}) {
  const calls = strings.map((text) => `  fputs(${JSON.stringify(text)}, stdout);\n`).join('');
  const source = `#include <stdio.h>\n${before}\nint main(void) {\n${calls}  return 0;\n}\n`;
  return compile(join(scratch({ 'tool.c': source }), 'tool.c'), options);
}

function linkTo(program, name) {
  symlinkSync(program, join(dirname(program), name));
  return join(dirname(program), name);
}

const MESSAGES = ['-x needs an argument\n', '--bogus and --other conflict', ' -lm -o %s'];
const SCATTERED = [
  'Usage: %s [OPTION]... FILE\n',
  ...MESSAGES,
  '  -a          show all\n',
  '  -j N        run N jobs at once, and no more (default: %d)\n',
  '  -m, --menu  print the menu of the café, in full and\n',
  '              with all of the prices for today\n',
  '  -q          be quiet\n',
  '  --help      print this\n',
];

test.each([
  ['gcc', '-O0'],
  ['gcc', '-O2'],
  ['clang', '-O2'],
  ['aarch64-linux-gnu-gcc', '-O2'],
])('help that is split over strings, among messages, by %s %s', async (compiler, level) => {
  const spec = await specOf(printing(SCATTERED, { compiler, flags: [level, '-s'] }));
  expect(descriptions(spec)).toEqual({
    '-a': 'show all',
    '-j': 'run N jobs at once, and no more',
    '-m --menu': 'print the menu of the café, in full and with all of the prices for today',
    '-q': 'be quiet',
    '--help': 'print this',
  });
});

test('messages alone give nothing', async () => {
  expect((await specOf(printing(MESSAGES))).options).toEqual([]);
});

test('a synopsis alone, under the name that the program had before it was renamed', async () => {
  const program = printing(['usage: ferry [-46A] [-b address]\n             [-p port] host\n']);
  expect(spellings(await specOf(program))).toEqual(['-4', '-6', '-A', '-b=', '-p=']);
});

test('help far into large data, with no NUL before it', async () => {
  const help = JSON.stringify('wordsUsage: tool [options]\n  -a  show all\n  -b  show both\n');
  const before = `const struct { char filler[3 * 1024 * 1024 - 30]; char text[80]; } data = { "x", ${help} };`;
  expect(spellings(await specOf(printing([], { before })))).toEqual(['-a', '-b']);
});

test("the usage of subcommands and of the program's own prompt stays out of the top level", async () => {
  const spec = await specOf(
    printing([
      'Usage: tool [-v] <command>\n\nCommands:\n  add    Add a file\n  sync   Sync all files\n',
      'Usage: tool add [options] FILE\n  -f, --force   add it anyway\n',
      'Usage: tool sync [--all] and nothing else at all\n',
      'Usage: .import FILE\n   --csv      read commas\n   --skip N   skip rows\n',
    ]),
  );
  expect(spellings(spec)).toEqual(['-v']);
  expect(commandOptions(spec)).toEqual({ add: ['-f', '--force'], sync: ['--all'] });
});

test('help for a prompt adds nothing to a synopsis that is complete', async () => {
  const prompt =
    'Commands:\n      -KL port    cancel a forward\n      -KR port    cancel the other\n      -Z port     make a forward\n';
  const spec = await specOf(printing([prompt, 'in between', 'usage: tool [-abcdefghijklmnopqrstuvwxyz] host\n']));
  expect(spellings(spec).join('')).toBe('-a-b-c-d-e-f-g-h-i-j-k-l-m-n-o-p-q-r-s-t-u-v-w-x-y-z');
});

test('titles and options that are printed in colour', async () => {
  const help =
    '%1$s [OPTIONS...] COMMAND\n\n%3$sUnit Commands:%4$s\n  start   Start it\n  stop    Stop it\n\n%3$sOptions:%4$s\n  %3$s-a --all%4$s   Show all\n';
  const spec = await specOf(printing([help]));
  expect(spellings(spec)).toEqual(['--all', '-a']);
  expect(commandOptions(spec)).toEqual({ start: [], stop: [] });
});

test("a link does not get the subcommands that another applet's help lists", async () => {
  const program = printing([
    'Usage: %s [options] COMMAND\n\nCommands:\n  start   Start it\n  stop    Stop it\n\nOptions:\n  -p --property  show one\n',
    'Usage: %s [options]\n\nOptions:\n  -p --poweroff  switch it off\n',
  ]);
  expect(await specOf(linkTo(program, 'halt'))).toMatchObject({ options: [], subcommands: [] });
});

test("a multi-call program gets its applet's options, or none", async () => {
  const program = printing([
    'Usage: tool [--list] [--install] applet\n',
    'usage: cut [-f LIST]\n  -f   select the fields\n  -s   skip other lines\n',
    'usage: sum [-c] FILE\n  -c   check the sums\n  -s   be silent\n',
    'true',
  ]);
  expect(spellings(await specOf(linkTo(program, 'sum')))).toEqual(['-c', '-s']);
  expect(spellings(await specOf(linkTo(program, 'true')))).toEqual([]);
});

test.each([
  ['each with a usage line', 'Usage: %s [options] FILE\n', 2],
  ['with no usage lines', '', 4],
])('applets whose help does not name them give none: %s', async (_, usage, count) => {
  const help = (word) => `${usage}\t-a\tdo all of the ${word}\n\t-b\tdo both ${word}\n\t-${word[0]}\tdo the ${word}\n`;
  const program = printing(['cuts', 'sums', 'moves', 'links'].slice(0, count).map(help));
  expect(spellings(await specOf(linkTo(program, 'sums')))).toEqual([]);
});

test('strings that run together, as those of Go and Rust do, make up no options', async () => {
  const filler = 'no such file'.repeat(40);
  const help = 'Usage: tool [options]\n\nOptions:\n  -a, --all  show all\n  -q, --quiet  say less\n';
  const together = `${filler}${help}${filler}build %s\n-fsplit-stack-Qunused=0parsing time  out of range\n${filler}`;
  expect(spellings(await specOf(printing([together])))).toEqual(['--all', '--quiet', '-a', '-q']);
});

test.each([
  ['a complaint', (filler) => `no module\n\t-modfile cannot be used here.${filler}\n\ttool init\n`],
  ['a word before other strings', (filler) => `build %s\n-pkgpath=_FLAGS  out of range${filler}\n  at line %d\n`],
])('among strings that run together, %s is no entry beside an indented line', async (_, stray) => {
  const filler = 'no such file'.repeat(40);
  const help = 'Usage: tool [options]\n\nOptions:\n  -a, --all  show all\n\n';
  expect(spellings(await specOf(printing([`${filler}${help}${filler}${stray(filler)}`])))).toEqual(['--all', '-a']);
});

test.each([0, 1, 2, 3])('plain help with a character of two bytes is no template, padded by %i', async (padding) => {
  const rows = Array.from({ length: 12 }, (_, n) => [`--option-${n}`, `Does the thing that has the number ${n}`]);
  const entries = rows.map(([name, text]) => `  ${name}   ${text}\n`).join('');
  const bytes = [
    ...Buffer.from(`Usage: tool [options]\n\nA\u00b7B${'.'.repeat(padding)}\n\n${entries}`),
    ...Array(200).fill(0),
  ];
  const spec = await specOf(printing([], { before: `__attribute__((used)) const unsigned char help[] = {${bytes}};` }));
  expect(spec.options.map(({ names, description }) => [names[0], description])).toEqual(rows);
});

test.each([
  ['another argument', [0xd3, 0x20, 0, 0, 0x68, 1, 0]],
  ['the first argument', [0xd9, 0x20, 0, 0, 0x68, 1, 0]],
])("help in one of Rust's format templates, with a column whose width is %s", async (_, padded) => {
  const piece = (text) => [text.length, ...Buffer.from(text)];
  const start = piece('Usage: tool [options]\n\nOptions:\n  -a, --all');
  const template = [start, padded, piece('Show all\n  -q, --quiet'), padded, piece('Say less\n'), 0].flat();
  const spec = await specOf(printing([], { before: `__attribute__((used)) const char template[] = {${template}};` }));
  expect(spec.options.map(({ names, description }) => [...names, description])).toEqual([
    ['-a', '--all', 'Show all'],
    ['-q', '--quiet', 'Say less'],
  ]);
});

test("help in one of Rust's format templates, whose pieces lie between placeholders", async () => {
  const piece = (text) => [...(text.length < 128 ? [text.length] : [0x80, text.length, 0]), ...Buffer.from(text)];
  const [plain, padded] = [[0xc0], [0xc3, 0x20, 0, 0, 8, 16, 0]];
  const template = [
    piece('Usage: '),
    plain,
    piece(' [options]\n\nOptions:\n  -a, --all  '),
    padded,
    piece(`Show all\n  -q, --quiet    Say less${', and less'.repeat(12)}\n`),
    0,
  ].flat();
  const before = `__attribute__((used)) const unsigned char template[] = {${template}};`;
  const spec = await specOf(printing([], { before }));
  expect(spellings(spec)).toEqual(['--all', '--quiet', '-a', '-q']);
  expect(spec.options[0].description).toBe('Show all');
});
