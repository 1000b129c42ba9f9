import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { compile, FIXTURES } from '../../support/compile.js';
import { optionNamed, specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build } from './builds.js';
import { fails, refusedBy } from './refusals.js';

/** Each command's offered spellings, by the words that lead to it. */
function outline(command, path = '') {
  const below = command.subcommands.map((each) => outline(each, `${path} ${each.name}`.trim()));
  return Object.assign({ [path]: spellings(command).join(' ') }, ...below);
}

describe.each(['gcc -O2', 'clang -O0', 'AArch64 gcc -O2'])('a library that no reader knows, built with %s', (name) => {
  const [compiler, ...flags] = BUILDS[name];
  let library: string | undefined;
  const linked = (usage: string, ...more: string[]) => {
    library ??= compile('arrays/parser.c', { compiler, flags: [...flags, '-shared', '-fPIC'] });
    return compile('arrays/on-stack.c', { compiler, flags: [...flags, '-s', `-DUSAGE="${usage}"`, ...more, library] });
  };

  test.each([[[]], [['-DBUILT']]])('commands, their options on the stack and their own commands %j', async (more) => {
    const program = linked('Usage: on-stack <command>', ...more);
    const spec = await specOf(program);
    expect(outline(spec)).toEqual({
      '': '',
      copy: '--force --links --output= --owner= --quiet -R -f -o= -q',
      remote: '',
      'remote show': '',
      'remote forget': '',
      about: '',
    });
    expect(spec.subcommands[0].description).toBe('copy some files');
    expect(optionNamed(spec.subcommands[0], '-o')).toMatchObject({
      argumentName: 'FILE',
      description: 'write to this file',
    });
    if (name === 'gcc -O2') expect(await refusedBy(program)).toEqual([]);
  });

  test('no commands unless the synopsis has a place for one', async () => {
    expect((await specOf(linked('Usage: on-stack [-c command] FILE'))).subcommands).toEqual([]);
  });
});

test('a command gets the options whose codes it lists, and the program keeps the rest', async () => {
  const spec = await specOf(compile('arrays/codes.c', { flags: ['-O2', '-s'] }));
  expect(outline(spec)).toEqual({
    '': '--help -h',
    dump: '--quiet --revision= --wait -q -r=',
    load: '--quiet --wait -q',
    help: '--quiet -q',
  });
  expect(spec.subcommands[0]).toMatchObject({ aliases: ['du'], description: 'Write the store out.' });
});

test('commands behind a struct that stands for the program, whose synopsis is only its operands', async () => {
  const spec = await specOf(compile('arrays/held.c', { flags: ['-O2', '-s'] }));
  expect(spec.subcommands.map(({ name, description }) => `${name}: ${description}`)).toEqual([
    'list: list all devices',
    'reset: reset a device',
    'help: show this help',
  ]);
});

test.each(['g++', 'clang++'])(
  'an array of C++ strings that is filled in before main, built with %s',
  async (compiler) => {
    const spec = await specOf(compile('arrays/start-up.cc', { compiler, flags: ['-O2', '-s'] }));
    expect(spellings(spec).join(' ')).toBe('--fresh --log-level= --no-warn-unused-values --warn-uninitialized -C=');
    expect(optionNamed(spec, '--log-level')).toMatchObject({
      values: ['error', 'debug'],
      description: 'Say this much',
    });
  },
);

test('a tree of commands in a Rust constant', async () => {
  const program = compile('arrays/tree.rs', { compiler: 'rustc', flags: ['-Copt-level=1', '-Cstrip=symbols'] });
  const spec = await specOf(program);
  expect(outline(spec)).toEqual({
    '': '--config= --help --quiet -c= -h -q',
    plant: '--depth= --dry-run --output= -d= -o=',
    remove: '',
    'remove weeds': '--roots',
  });
  expect(spec.subcommands[1]).toMatchObject({ aliases: ['rm'], description: 'Pull something out' });
  expect(await refusedBy(program, fails)).toEqual([]);
});

test("Go's lists of pointers, from the row for help, beside words that are compared", {
  timeout: 120_000,
}, async () => {
  const program = join(scratch(), 'pointers');
  execFileSync('go', ['build', '-ldflags=-s -w', '-o', program, join(FIXTURES, 'arrays/pointers.go')]);
  expect((await specOf(program)).options.map(({ names }) => names.join()).sort()).toEqual(
    '--listFiles --outDir --probe --serve --strict --trace -h,--help -p,--project -q,--quiet -t,--target -w,--watch'.split(
      ' ',
    ),
  );
});

describe('a static program', () => {
  test.each([
    ['stripped', BUILDS['gcc -O2']],
    ['stripped and position-independent', ['gcc', '-O0', '-static-pie']],
    ['for AArch64', BUILDS['AArch64 gcc -O2']],
  ])('compares with a nameless strcmp: %s', async (_, how) => {
    const program = build('compare', how, how.includes('-static-pie') ? [] : ['-static']);
    expect(spellings(await specOf(program)).join(' ')).toBe('--mode= --output= --verbose -name= -v -xy');
  });

  test('has a name for the strcmp that is chosen at start-up', async () => {
    const program = compile('binary/compare.c', { flags: ['-O2', '-static', '-w'] });
    expect(spellings(await specOf(program)).join(' ')).toBe('--mode= --output= --verbose -name= -v -xy');
  });

  test('has subcommands that call a nameless getopt', async () => {
    const spec = await specOf(build('commands', BUILDS['gcc -O2'], ['-static']));
    expect(outline(spec)).toEqual({ '': '', add: '--force -f', list: '-n=', status: '' });
  });
});

test('commands that all lead back to their own table end in a bounded tree', async () => {
  const rows = Array.from({ length: 300 }, (_, index) => `{"c${index}", run, "do this thing", table},`).join('');
  const source = `#include <stdio.h>
struct row { const char *name; int (*run)(void); const char *help; const struct row *below; };
static int run(void) { return puts("usage: loop <command>"); }
const struct row table[] = {{"help", run, "show the help", table}, ${rows} {0}};
int main(void) { return printf("%p", (void *)table); }`;
  const spec = await specOf(compile(join(scratch({ 'loop.c': source }), 'loop.c')));
  expect(spec.subcommands).toHaveLength(301);
  expect(spec.subcommands[1].subcommands).toEqual([]);
});

test.each([
  ['a name with two dashes inside is hidden', [], '', 'pull push help'],
  ['usage lines stand in for a row for help', ['-DUSAGE_LINES'], '', 'pull push sync'],
  ['lists under headings are joined', ['-DHEADINGS'], '', 'pull push help prune check'],
  ['names that the help writes with dashes are no commands', [], ' --pull URL | --push URL | --help ', ''],
])('in a table of commands, %s', async (_, flags, help, expected) => {
  const spec = await specOf(
    compile('arrays/conventions.c', { flags: ['-O1', '-s', `-DMORE_HELP="${help}"`, ...flags] }),
  );
  expect(spec.subcommands.flatMap(({ name, hidden }) => (hidden ? [] : name)).join(' ')).toBe(expected);
});

test.each([
  ['through a context', 'CONTEXT', 3],
  ['with argv past the last register', 'WIDE', 3],
  ['without the command line', 'UNRELATED', 0],
])('a table that is handed over %s', async (_, how, count) => {
  expect((await specOf(compile('arrays/calls.c', { flags: ['-O1', '-s', `-D${how}`] }))).options).toHaveLength(count);
});

describe("FFmpeg's tables of options", () => {
  const linked = (...flags: string[]) => {
    const library = compile('arrays/codecs.c', { flags: ['-O2', '-DLIBRARY', '-shared', '-fPIC', '-lavutil'] });
    return compile('arrays/codecs.c', { flags: ['-O2', '-s', ...flags, library, '-lavutil'] });
  };

  test('are read from the libraries, with the values that every codec takes', async () => {
    const spec = await specOf(linked('-DENCODES'), { thorough: true });
    expect(spellings(spec)).toEqual(['-crf=', '-preset=', '-probesize=', '-threads=']);
    expect(optionNamed(spec, '-preset')).toMatchObject({ values: ['fast'], description: 'how hard to try' });
    expect(optionNamed(spec, '-crf').description).toBe('small: constant quality');
  });

  test('are left for a thorough reading, which gives a program that only reads none of the encoders', async () => {
    const program = linked();
    expect(await analyze(program, { man: false })).toMatchObject({ isQuick: true, spec: { options: [] } });
    expect(spellings(await specOf(program, { thorough: true }))).toEqual(['-probesize=', '-threads=']);
  });
});
