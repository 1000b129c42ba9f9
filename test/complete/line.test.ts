import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findInvocation } from '../../src/complete/invocation.js';
import { readLine } from '../../src/complete/line.js';
import { escapeForBash } from '../../src/dialects/bash/quote.js';
import { DIALECTS, SHELLS } from '../../src/dialects/dialects.js';

const SEEDED = { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) };
const ENVIRONMENT = { cwd: '/', variables: { HOME: '/home/me', PATH: '/bin' } };

function words(line, shell = 'bash') {
  const command = readLine(line, DIALECTS[shell].syntax);
  return command && [...command.before, command.current].map(({ text }) => text);
}

function invocation(line, aliases = {}) {
  return findInvocation(readLine(line).before, ENVIRONMENT, { aliases: new Map(Object.entries(aliases)) });
}

test.each([
  ['ls -l ', ['ls', '-l', '']],
  [`a "b c"'d'\\ e`, ['a', 'b cd e']],
  ['a "b \\" \\x', ['a', 'b " \\x']],
  ["a $'b\\'c' d", ['a', "b'c", 'd']],
  ["a '' b", ['a', '', 'b']],
  ['a \\\n b', ['a', 'b']],
  ['a | b && c; d & e\nf -', ['f', '-']],
  ['a 2>&1 >out <in &>>log <<<text -', ['a', '-']],
  ['a $(b | c) -', ['a', '$()', '-']],
  ['a "$(b -', ['b', '-']],
  ['a `b -', ['b', '-']],
  ['a `b` -', ['a', '$()', '-']],
  ['diff <(b) <(c -', ['c', '-']],
  ['case x in y) a -', ['a', '-']],
  ['a b#c', ['a', 'b#c']],
  ['# one\na -', ['a', '-']],
  ['a # -', undefined],
  ['a > -', undefined],
  ['a > ', undefined],
])('%j is read as %j', (line, expected) => {
  expect(words(line)).toEqual(expected);
});

test('fish has its own quotes and substitutions', () => {
  expect(words("a 'b\\'c' (d e) `f -", 'fish')).toEqual(['a', "b'c", '$()', '`f', '-']);
});

test.each([
  ['A=1 B="2 3" ls -l ', 'ls -l'],
  ['if ! ls ', 'ls'],
  ['sudo -nu me --group wheel --user=x -- env -i A=1 nice -n5 ls -l ', 'ls -l'],
  ['timeout -s KILL 5 /usr/bin/xargs -I {} ls ', 'ls'],
  ['sudo -u me ', 'sudo -u me'],
  ['timeout 5 ', 'timeout 5'],
  ['~/bin/ls ', '/home/me/bin/ls'],
  ['"$HOME"/ls ', '/home/me/ls'],
  ["'~/$HOME' ", '~/$HOME'],
  ['$EDITOR ', undefined],
  ['$(which ls) ', undefined],
  ['A=1 ', undefined],
  ['', undefined],
])('%j runs %j', async (line, expected) => {
  const found = await invocation(line);
  expect(found && [found.command, ...found.args].join(' ')).toBe(expected);
});

test("sudo also finds root's commands", async () => {
  expect((await invocation('sudo fdisk ')).environment.variables.PATH).toBe('/bin:/usr/local/sbin:/usr/sbin:/sbin');
});

test.each([
  ['env PATH=~/bin:$PATH ls ', '/home/me/bin:/bin'],
  ['PATH=$PWD/new:$PATH ls ', '//new:/bin'],
  ['PATH+=:/more ls ', '/bin:/more'],
  ['PATH=/first:$OTHER:$PATH ls ', '/first'],
  ['PATH=$(pwd):$PATH ls ', undefined],
  ['env -i ls ', '/bin:/usr/bin'],
])('in %j the PATH is %j', async (line, expected) => {
  expect((await invocation(line)).environment.variables.PATH).toBe(expected);
});

test.each([
  ['ll x ', 'ls -F -l x'],
  ['\\ll ', 'll'],
  ['please ll ', 'ls -F -l'],
  ['nice ll ', 'll'],
  ['ping ', 'ping'],
  ['paged ', 'less -R'],
])('with aliases, %j runs %j', async (line, expected) => {
  const aliases = { ls: 'ls -F', ll: 'ls -l', please: 'sudo ', ping: 'pong', pong: 'ping', paged: 'ls | less -R' };
  const { command, args } = await invocation(line, aliases);
  expect([command, ...args].join(' ')).toBe(expected);
});

describe('for any input', () => {
  const piece = fc.constantFrom(...'\'"\\$`()<>|&;#~= \n\t-ab2é{}', 'sudo ', 'env ', '$(', "$'", '--', '😀');
  const anyLine = fc.string({ unit: piece, maxLength: 40 });
  const dialect = fc.constantFrom(...SHELLS);

  test('reading ends, whatever the aliases are', async () => {
    const aliases = fc.dictionary(fc.constantFrom('a', 'b', 'ab', 'sudo'), anyLine);
    await fc.assert(
      fc.asyncProperty(anyLine, dialect, aliases, async (line, kind, defined) => {
        const command = readLine(line, DIALECTS[kind].syntax);
        if (!command) return;
        expect(command.current.bare.every((offset) => offset < command.current.text.length)).toBe(true);
        expect(
          (await findInvocation(command.before, ENVIRONMENT, { aliases: new Map(Object.entries(defined)) }))?.command,
        ).not.toBe('');
      }),
      SEEDED,
    );
  });

  test('quoted words are read back as they were', () => {
    fc.assert(
      fc.property(fc.array(anyLine, { minLength: 1 }), dialect, (texts, kind) => {
        expect(words(texts.map(DIALECTS[kind].quote).join(' '), kind)).toEqual(texts);
      }),
      SEEDED,
    );
  });

  test('a candidate escaped for any open quote is read back as it was', () => {
    const oneLine = anyLine.filter((text) => !text.includes('\n'));
    fc.assert(
      fc.property(oneLine, fc.constantFrom(undefined, "'", '"', "$'"), (text, quote) => {
        const { current } = readLine(`a ${quote ?? ''}${escapeForBash(text, quote)}`);
        expect([current.text, current.expands]).toEqual([text, false]);
      }),
      SEEDED,
    );
  });

  test.each(['$(', 'sudo ', '"`', 'a=1 ', '1>', '#\n'])('a line of 200,000 times %j is no trouble', (unit) => {
    expect(invocation(`${unit.repeat(200_000)} ; ls `)?.command ?? 'ls').toBe('ls');
  });
});
