import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defineProgram as optenumctl } from '../../../daemon/cli/optenumctl-program.js';
import { defineProgram as optenumd } from '../../../daemon/cli/optenumd-program.js';
import { defineProgram as optenum } from '../../../src/cli/program.js';
import { ROOT } from '../../support/sandbox.js';

function namesIn(command) {
  const flags = command.options.flatMap(({ short, long }) => [short, long].filter(Boolean));
  return [command.name(), ...flags, ...command.commands.flatMap(namesIn)];
}

test.each(Object.entries({ optenum, optenumd, optenumctl }))('%s(1) names each command and option', (name, define) => {
  const { stdout, stderr } = spawnSync('man', ['--warnings', '-l', join(ROOT, `man/${name}.1`)], {
    env: { PATH: process.env.PATH, LC_ALL: 'C', MANWIDTH: '200' },
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout.split(/[^\w-]+/)).toEqual(expect.arrayContaining(namesIn(define())));
});
