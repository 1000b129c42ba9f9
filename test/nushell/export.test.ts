import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportCompletion } from '../../src/dialects/formats.js';
import { quoteForNu } from '../../src/dialects/nu/quote.js';
import { command, HOSTILE, option } from '../complete/specs.js';
import { nushell, runNu } from '../support/nushell.js';
import { createSandbox } from '../support/sandbox.js';
import { scratch } from '../support/scratch.js';
import { closeTerminals, openTerminal } from '../support/terminal.js';

afterAll(closeTerminals);

const { home, bin, env } = createSandbox(scratch());
const BOAT = command(
  [
    option('-v --verbose', { description: `say more ] " ' ${HOSTILE}` }),
    '-q',
    '-h --help',
    '--a.b',
    option('-j --jobs=', { description: 'how many [ "' }),
    option('--color', { argument: 'optional', values: ['always', 'never'] }),
    option('-m --mode=', { values: ['slow', 'two words', HOSTILE] }),
    option('--wet=', { values: ['true', 'false'] }),
  ],
  [
    command(['--tag'], [], { name: 'sail', aliases: ['go'], operands: [{ values: ['swift'] }, { values: ['south'] }] }),
    command([], [], { name: 'copy', assignments: [option('status=', { values: ['progress'] })] }),
    command(['--odd'], [], { name: 'a^b' }),
  ],
);
const SPECS = { boat: BOAT, 'g++find': command(['-n', '-a', '-m', '-e', '-name=']), if: BOAT, 7: BOAT };
const CONFIG = join(home, 'exported.nu');
writeFileSync(
  CONFIG,
  Object.entries(SPECS)
    .map(([name, spec]) => exportCompletion('nu', name, spec))
    .join(''),
);
for (const name of [...Object.keys(SPECS), 'show']) {
  writeFileSync(join(bin, name), '#!/bin/sh\nprintf "%s\\n" "$@"\n', { mode: 0o755 });
}
mkdirSync(join(home, 'papers'));

describe.each(['oldest', 'newest'])('in the %s nushell', (line) => {
  let terminal: Awaited<ReturnType<typeof openTerminal>>;
  beforeAll(async () => {
    terminal = await openTerminal('nu', env, `source ${CONFIG}`, nushell(line));
  });

  test.each([
    ['boat --verb', 'boat --verbose'],
    ['boat --jo', 'boat --jobs'],
    ['boat --mode sl', 'boat --mode slow'],
    ['boat -m sl', 'boat -m slow'],
    ['boat --color=al', 'boat --color=always'],
    ['boat --wet tr', 'boat --wet true'],
    ['boat --jobs pape', 'boat --jobs papers/'],
    ['boat sai', 'boat sail'],
    ['boat go --ta', 'boat go --tag'],
    ['boat sail s', 'boat sail swift'],
    ['boat sail swift --tag s', 'boat sail swift --tag south'],
    ['boat copy stat', 'boat copy status='],
    ['boat copy status=p', 'boat copy status=progress'],
    ['g++find -na', 'g++find -name'],
  ])('an exported file completes %j to %j', async (typed, expected) => {
    expect((await terminal.lineAfter(`${typed}\t`)).trimEnd()).toBe(expected);
  });

  test('an exported file lists descriptions', async () => {
    expect(await terminal.screenAfter('boat --\t', /say more \]/)).toContain('how many [ "');
  });

  test.each(['boat -j4 -mslow --color --color=never --wet 1 --help -h -q --a.b --new', 'g++find -name x'])(
    'an exported file hands %j to the program as it is',
    (typed) => {
      const printed = runNu(nushell(line), `${typed} ~/x pap*`, env, CONFIG);
      expect(printed.trimEnd().split('\n')).toEqual([...typed.split(' ').slice(1), `${home}/x`, 'papers']);
    },
  );

  test('a quoted word reaches a program as it was', () => {
    const piece = fc.constantFrom(...'\'"\\$`()[]{}<>|&;#~=*?,.^%@: -ao2é', '--a=', '...', 'pap', 'r#', 'true');
    const words = fc.sample(fc.string({ unit: piece, minLength: 1, maxLength: 6 }), { numRuns: 1000, seed: 1 });
    const printed = runNu(nushell(line), `show ${words.map(quoteForNu).join(' ')}`, env, CONFIG);
    expect(printed.split('\n').slice(0, -1)).toEqual(words);
  });
});
