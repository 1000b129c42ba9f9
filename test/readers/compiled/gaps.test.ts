import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { compile } from '../../support/compile.js';
import { leftOutFor } from '../../support/excerpt.js';
import { specOf, spellings } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';

const HEADERS = ['getopt', 'stdio', 'stdlib', 'string'].map((name) => `#include <${name}.h>\n`).join('');
const HELP = String.raw`"Usage: tool [options]\n  -a, --all    take all\n  -b, --brief  say less\n  -c, --count  only count\n"`;

function read(source, file = 'tool.c') {
  const compiler = file.endsWith('.c') ? 'gcc' : 'g++';
  const program = compile(join(scratch({ [file]: HEADERS + source }), file), { compiler, flags: ['-O1', '-s', '-w'] });
  return analyze(program, { man: false });
}

test('a chain of forty subcommands, each with its own options', async () => {
  const words = Array.from({ length: 40 }, (_, index) => `step${index}`);
  const { spec, warning } = await read(`int seen;
${words.map((word, index) => `int ${word}(int c, char **v) { while (getopt(c, v, "x${index % 10}") != -1) seen += ${index}; return seen; }`).join('\n')}
int main(int c, char **v) {
${words.map((word) => `if (!strcmp(v[1], "${word}")) return ${word}(c - 1, v + 1);`).join('\n')}
}`);
  expect(spec.subcommands.map(({ name }) => name)).toEqual(words);
  expect(spellings(spec.subcommands[39])).toEqual(['-9', '-x']);
  expect(warning).toBeUndefined();
});

test('a walk that ends before a second pass over the arguments is not whole', async () => {
  const { spec, warning } = await read(`volatile int seen;
int main(int c, char **v) {
  while (getopt(c, v, "a") != -1) seen++;
  ${'if (seen) seen = 2;\n'.repeat(1000)}
  while (getopt(c, v, "ab") != -1) seen++;
}`);
  expect(spellings(spec)).toEqual(['-a']);
  expect(spec.coverage).not.toBe('whole');
  expect(warning).toMatch(/following the code to its parser stopped at the limit/);
});

test('an optstring that is only known at run time is a gap', async () => {
  const { warning } = await read('int main(int c, char **v) { return getopt(c, v, getenv("LETTERS")); }');
  expect(warning).toMatch(/a part of its table of options could not be read/);
});

test('a parser that is imported and never reached is a gap', async () => {
  const { warning } = await read(`int one(int c, char **v) { return getopt(c, v, "a") + 1; }
int two(int c, char **v) { return getopt(c, v, "b") + 2; }
int (*volatile modes[])(int, char **) = {one, two};
int main(int c, char **v) { return modes[rand()](c, v); }`);
  expect(warning).toMatch(/it uses getopt, but its options could not be followed/);
});

test('a program that gives its parser no options has no gap', async () => {
  expect((await read('int main(int c, char **v) { return getopt(c, v, "") != -1; }')).warning).toBeUndefined();
});

test('a C++ parser that is not read is a gap, unless the help lists the options', async () => {
  const source = (text) => `namespace CLI { struct ParseError { virtual ~ParseError() {} }; }
int main(int c, char **v) { if (c > 1) throw CLI::ParseError(); return puts(${text}); }`;
  expect((await read(source('"done"'), 'tool.cc')).warning).toMatch(/it uses CLI11/);
  const helped = await read(source(HELP), 'tool.cc');
  expect(helped.spec.options).toHaveLength(3);
  expect(helped.warning).toBeUndefined();
});

test.each([
  ['Usage: tool [OPTION]... FILE', true],
  ['--fast needs --cache, and excludes --exact', true],
  ['Usage: tool FILE', false],
])('whether the text "%s" with no parser is a gap: %s', async (text, isGap) => {
  const { warning = '' } = await read(`int main(void) { return puts("${text}"); }`);
  expect(warning.includes('no parser was found in its code')).toBe(isGap);
});

describe('a long way to a table', () => {
  const work = (steps) => `for (volatile int i = 0; i < 1; i++) { ${'sink = sink * 3 + 1;'.repeat(steps)} }`;
  const source = `volatile int sink;
struct row { const char *name; int letter; const char *help; };
__attribute__((noipa)) int parse(int c, char **v, const struct row *rows) { return puts(rows[c].name); }
static const struct row rows[] = {{"all", 'a', "show them all"}, {"long", 'l', "say much more"}, {"raw", 'r', "as it is"}, {0}};
static int near(int c, char **v) { return parse(c, v, rows); }
static int far(int c, char **v) { ${work(1500)} return parse(c, v, rows); }
static int help(int c, char **v) { return puts("usage: tool <command>"); }
struct command { const char *name; int (*run)(int, char **); const char *help; };
const struct command commands[] = {{"near", near, "do it now"}, {"far", far, "do it later"}, {"help", help, "show some help"}, {0}};
int main(int c, char **v) {
  for (const struct command *each = commands; each->name; each++)
    if (!strcmp(v[1], each->name)) return each->run(c - 1, v + 1);
}`;
  let program: string;
  beforeAll(() => {
    program = compile(join(scratch({ 'tool.c': HEADERS + source }), 'tool.c'), { flags: ['-O1', '-s'] });
  });

  test('is a gap of that subcommand, which a thorough reading closes', async () => {
    const [near, far] = (await specOf(program)).subcommands;
    expect(near.gaps).toBeUndefined();
    expect(far).toMatchObject({ options: [], gaps: [{ cause: 'cut-short' }] });
    const [, thorough] = (await specOf(program, { thorough: true })).subcommands;
    expect(thorough.options).toEqual(near.options);
    expect(thorough.gaps).toBeUndefined();
  });

  test('is not gone for a TAB that needs another subcommand', async () => {
    expect(await leftOutFor(program, 'near --', { man: false })).toEqual(['far', 'help']);
  });
});
