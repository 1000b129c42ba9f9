import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../../support/compile.js';
import { optionNamed, specOf } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { BUILDS, build } from './builds.js';
import { refusedBy } from './refusals.js';

const detailsOf = ({ options }) =>
  Object.fromEntries(
    options.map(({ names, values, valueKind, separator }) => [
      names.at(-1),
      [values?.join(separator ?? '|'), valueKind].filter(Boolean).join(' '),
    ]),
  );

const program = (source, flags = []) =>
  compile(join(scratch({ 'tool.c': source }), 'tool.c'), { flags: ['-O2', '-s', '-w', ...flags] });

test.each([...Object.entries(BUILDS)])(
  'values come from what the code does with an argument, built with %s',
  async (_, how) => {
    const spec = await specOf(build('values', how));
    expect(detailsOf(spec)).toEqual({
      '--color': 'always|never|auto',
      '--output': 'NAME,SIZE,OWNER',
      '--radix': 'd|x',
      '--style': 'plain|numbered',
      '--jobs': 'number',
      '--owner': 'user',
      '--title': '',
      '--set': '',
      '--day': '',
    });
  },
);

test.each(['gcc -O0', 'gcc -O2', 'AArch64 gcc -O2'])('a table describes its words, built with %s', async (name) => {
  const { valueDescriptions } = optionNamed(await specOf(build('values', BUILDS[name])), '--output');
  expect(valueDescriptions).toEqual({ NAME: 'name of the item', SIZE: 'size in bytes', OWNER: 'who has it' });
});

test('the program takes each of them', async () => {
  const isRefused = ({ stderr }) => stderr.includes('bad arguments');
  expect(await refusedBy(build('values', BUILDS['gcc -O2']), isRefused)).toEqual([]);
});

test('argp’s function is followed too', async () => {
  const source = `#include <argp.h>
#include <string.h>
static error_t parse(int key, char *word, struct argp_state *state) {
  if (key == 'm') return strcmp(word, "gentle") && strcmp(word, "forceful");
  return ARGP_ERR_UNKNOWN;
}
static const struct argp_option options[] = {
  {"mode", 'm', "MODE"}, {"shape", 's', "SHAPE", 0, "One of: round, square"}, {0}};
static const struct argp argp = {options, parse};
int main(int argc, char **argv) { return argp_parse(&argp, argc, argv, 0, 0, 0); }`;
  expect(detailsOf(await specOf(program(source)))).toMatchObject({
    '--mode': 'gentle|forceful',
    '--shape': 'round|square',
  });
});

test('documented values come first, and take the place of their initials', async () => {
  const source = `#include <getopt.h>
#include <stdio.h>
int main(int argc, char **argv) {
  for (int key; (key = getopt(argc, argv, "f:h")) != -1;) {
    if (key == 'h') puts("Usage: tool [OPTION]\\n  -f FORM   FORM is 'sysv' or 'bsd'\\n  -h        show this");
    else if (key == 'f' && *optarg == 'b') putchar(1);
    else if (key == 'f' && *optarg == 'p') perror("posix");
  }
}`;
  expect(detailsOf(await specOf(program(source)))['-f']).toBe('sysv|bsd|p');
});

test('an argument that is read as a number is none if its name says more', async () => {
  const source = `#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  for (int key; (key = getopt(argc, argv, "s:w:")) != -1;) {
    if (key == '?') puts("Usage: tool [OPTION]\\n  -s SIGNAL   send it\\n  -w STEP     wait so long");
    else srand(atoi(optarg));
  }
}`;
  expect(detailsOf(await specOf(program(source)))).toEqual({ '-s': '', '-w': 'number' });
});

test('strings that spell an option with its value', async () => {
  const source = `#include <stdio.h>
const char *rows[] = {"", "-std=c99", "-std=c11", "-std=gnu++17", "-level=1", "-other=a", "-other=b", "-other=c"};
int main(int argc, char **argv) {
  puts("Usage: tool [options]\\n  -std=<standard>   Follow it\\n  -level=<kind>     Go so far\\n  -quiet            Say less");
}`;
  expect(detailsOf(await specOf(program(source)))).toEqual({ '-std': 'c99|c11|gnu++17', '-level': '', '-quiet': '' });
});
