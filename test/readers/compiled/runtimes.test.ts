import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { compile } from '../../support/compile.js';
import { scratch } from '../../support/scratch.js';

/** A program with a parser of `-x`, which also does this. */
function program(statement, constants = '') {
  const source = `#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n${constants}
int main(int c, char **v) { ${statement}; return getopt(c, v, "x"); }`;
  return compile(join(scratch({ 't.c': source }), 't.c'));
}

async function read(path) {
  const { spec, warning } = await analyze(path, { man: false });
  return { names: spec.options.flatMap(({ names }) => names), causes: spec.gaps?.map(({ cause }) => cause), warning };
}

test.each([
  ['Bun', '\n---- Bun! ----\n'],
  ['Deno', 'd3n0l4nd'],
])("a script that is packed into %s does not get the runtime's options", async (name, mark) => {
  const path = program('');
  appendFileSync(path, `${'script();'.repeat(150_000)}${mark}12345678`);
  expect(await read(path)).toEqual({
    names: [],
    causes: ['unread-language'],
    warning: `read in part: it is a script that is packed into ${name}, in a form that is not read`,
  });
});

test('a runtime with nothing packed into it keeps its options', async () => {
  const path = program('puts(big); puts("\\n---- Bun! ----\\n")', 'char big[2000000] = "x";');
  expect(await read(path)).toEqual({ names: ['-x'] });
});

test("a Haskell program does not get the options of GHC's runtime", async () => {
  expect(await read(program('puts(getenv("GHCRTS"))'))).toMatchObject({
    names: [],
    warning: expect.stringContaining('Haskell'),
  });
});

test("OCaml's runtime has no options, so a parser beside it is the program's", async () => {
  expect((await read(program('puts(getenv("OCAMLRUNPARAM"))'))).names).toEqual(['-x']);
});

test.each([
  ['usage: t [options] FILE', ['parser-not-followed']],
  ['usage: t FILE', undefined],
])('a program of which nothing is known, and which says %j', async (usage, causes) => {
  const source = `#include <stdio.h>\nint main(void) { return puts("${usage}"); }`;
  expect((await read(compile(join(scratch({ 't.c': source }), 't.c')))).causes).toEqual(causes);
});
