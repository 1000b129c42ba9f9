import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze } from '../../../src/index.js';
import { compile } from '../../support/compile.js';
import { spellings } from '../../support/options.js';
import { commandOptions, install, item, page, SILENT, specIn } from '../text/support.js';

const taking = (option) => `#!/bin/sh\necho "usage: $0 [${option}]"\n`;
const FAMILY = {
  'bin/zool-add': taking('--force'),
  'bin/zool-add.bak': SILENT,
  'bin/zool-2': SILENT,
  'libexec/zool/zool-gc': taking('--now'),
  'plugins/zool-lint': taking('--fix'),
  'plugins/zool-add': taking('--hidden-by-the-first'),
};
const EXPECTED = { add: ['--force'], gc: ['--now'], lint: ['--fix'] };

test.each(['"zool-$1"', '"$0-$command"', '"$dir/zool-${cmd}"'])('a script that runs %s', async (program) => {
  const prefix = install({ ...FAMILY, 'bin/zool': `${taking('-v')}command -v ${program}\n` });
  const spec = await specIn(prefix, 'bin/zool', { PATH: join(prefix, 'plugins') });
  expect(commandOptions(spec)).toEqual(EXPECTED);
  expect(spellings(spec)).toEqual(['-v']);
});

test('a binary that builds the name', async () => {
  const source = `#include <stdio.h>
#include <unistd.h>
int main(int argc, char **argv) {
  char name[99];
  snprintf(name, sizeof name, "zool-%s", argv[1]);
  return execvp(name, argv + 1);
}`;
  const prefix = install({ ...FAMILY, 'zool.c': source });
  compile(join(prefix, 'zool.c'), { output: join(prefix, 'bin/zool') });
  expect(commandOptions(await specIn(prefix, 'bin/zool', { PATH: join(prefix, 'plugins') }))).toEqual(EXPECTED);
});

test("a program's own page describes it", async () => {
  const prefix = install({
    'bin/zool': `${SILENT}command -v "zool-$1"\n`,
    'bin/zool-add': SILENT,
    'man/man1/zool.1': page('zool', item('-v'), 'zool command'),
    'man/man1/zool-add.1': page('zool-add', item('-n')),
  });
  expect((await specIn(prefix, 'bin/zool')).subcommands).toMatchObject([
    { name: 'add', description: 'do zool-add things', options: [{ names: ['-n'] }] },
  ]);
});

test('programs that merely share a prefix are no subcommands, and the result does not depend on the PATH', async () => {
  const prefix = install({ ...FAMILY, 'bin/zool': `${taking('-v')}echo "see zool-add" >/tmp/zool-$$\n` });
  const { spec, inputs } = await analyze(join(prefix, 'bin/zool'), { man: false });
  expect(spec.subcommands).toEqual([]);
  expect(inputs.map(([, subject]) => subject)).not.toContain('PATH');
});
