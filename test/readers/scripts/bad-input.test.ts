import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/host/limits.js';
import { analyze } from '../../../src/index.js';
import { specOf } from '../../support/options.js';
import { scratch } from '../../support/scratch.js';
import { machine, offered, offeredBy, SCRIPTS } from './support.js';

const textOf = (name) => readFileSync(join(SCRIPTS, name), 'utf8');
const path = join(scratch(), 'tool');

async function read(content) {
  writeFileSync(path, content);
  return specOf(path);
}

describe.each([
  ['sh/getopts.sh', 'if then ( "unclosed\n'],
  ['python/argparse-basic.py', 'def broken(:\n  x = [1,\n"unclosed\n'],
  ['perl/long.pl', 'if ((( { "unclosed\n'],
  ['node/commander.mjs', 'function ( { "unclosed\n'],
  ['../ruby/optparse.rb', 'def ( { "unclosed\n'],
])('%s reads the same', (name, error) => {
  test.each([
    ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['with a byte-order mark', (text) => `\ufeff${text}`],
    ['in Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['with env -S', (text) => text.replace(/^#!\S*\/(?:env )?(\w+).*/, '#!/usr/bin/env -S -u UNUSED A=1 $1 -x')],
    ['with a syntax error further down', (text) => text + error],
    ['with a binary payload after it', (text) => `${text}\0\x01\0\x02 --junk`],
    ['with a stray NUL', (text) => text.replace('\n', '\n#\0\n')],
  ])('%s', async (_, resave) => {
    const clean = await read(textOf(name));
    expect(clean.options.length).toBeGreaterThan(3);
    expect(await read(resave(textOf(name)))).toEqual(clean);
  });
});

test('a script over the size limit is refused by name', async () => {
  await expect(read(`#!/bin/sh\n${'#'.repeat(LIMITS.textBytes)}`)).rejects.toThrow('script size limit of 32 MiB');
});

test('a script without a first line is read as the shell would run it', async () => {
  expect(offered(await read('while getopts ab option; do :; done\n'))).toBe('-a -b');
  await expect(read('just some notes\n')).rejects.toThrow();
});

test.each([
  '#!/bin/sh\ntouch @@/ran\nx=$(touch @@/ran)\n. @@/bin/library\ngetopts a o\n',
  '#!/usr/bin/python3\nimport getopt, os\nopen("@@/ran", "w")\nos.system("touch @@/ran")\ngetopt.getopt([], "a")\n',
  '#!/usr/bin/perl\nBEGIN { `touch @@/ran` }\nuse Getopt::Std;\ngetopts("a");\n',
  '#!/usr/bin/env node\nrequire("fs").writeFileSync("@@/ran", "");\n[].constructor.constructor("process.exit()")();\nrequire("arg")({ "-a": Boolean });\n',
  '#!/usr/bin/ruby\nrequire "getoptlong"\nFile.write("@@/ran", "")\n`touch @@/ran`\nGetoptLong.new(["-a", GetoptLong::NO_ARGUMENT]).each {}\n',
])('nothing in %j is run', async (tool) => {
  const { root, read } = machine({ 'bin/tool': tool, 'bin/library': 'touch @@/ran\n' });
  expect(offered((await read('bin/tool')).spec)).toBe('-a');
  expect(existsSync(join(root, 'ran'))).toBe(false);
});

const doubling = (line) => line.repeat(60);
const fanOut = (define) => Array.from({ length: 40 }, (_, n) => define(`f${n}`, `f${n + 1}`)).join('\n');
const nested = (open, close) => open.repeat(20_000) + close.repeat(20_000);

test.each([
  ['sh', 'a text that doubles', `x=$1$1\n${doubling('x=$x$x\n')}`],
  ['sh', 'a list that doubles', doubling('set -- "$@" "$@"\n')],
  ['sh', 'calls that fan out', `${fanOut((f, next) => `${f}() { ${next} a "$@"; ${next} "$@" b; }`)}\nf0 "$@"`],
  ['sh', 'an eval of itself', 'x=\'eval "$x"; eval "$x"\'; eval "$x" "$@"'],
  ['sh', 'deep nesting', `echo $1 ${nested('$(', ')')}`],
  ['python3', 'a text that doubles', `x = "ab"\n${doubling('x = x + x\n')}`],
  ['python3', 'a list that doubles', `x = [1]\n${doubling('x.extend(x)\n')}`],
  ['python3', 'a format that squares', `x = "%(a)s%(a)s"\n${doubling('x = x % {"a": x}\n')}`],
  ['python3', 'calls that fan out', `${fanOut((f, next) => `def ${f}():\n ${next}(); ${next}()`)}\nf0()`],
  ['python3', 'deep nesting', `x = ${nested('(', ')')}`],
  [
    'python3',
    'a parser that is its own parent',
    'import argparse\np = argparse.ArgumentParser()\np.add_subparsers().add_parser("a", parents=[p])\np.parse_args()',
  ],
  ['perl', 'lists that fan out', `${fanOut((f, next) => `@${f} = (@${next}, @${next}, @${f});`)}\nGetOptions(@f0);`],
  ['perl', 'a pattern with countless spellings', `for (@ARGV) { exit if /^-${doubling('(a|b|c)')}$/ }`],
  ['perl', 'deep nesting', `GetOptions${nested('(', ')')};`],
  ['node', 'calls that fan out', `${fanOut((f, next) => `function ${f}() { ${next}(); ${next}(); }`)}\nf0();`],
  ['node', 'deep nesting', `x = ${nested('[', ']')};`],
  ['ruby', 'a text that doubles', `x = "ab"\n${doubling('x = x + x\n')}`],
  ['ruby', 'a list that doubles', `x = [1]\n${doubling('x.concat(x)\n')}`],
  ['ruby', 'calls that fan out', `${fanOut((f, next) => `def ${f}; ${next}; ${next}; end`)}\nf0`],
  ['ruby', 'deep nesting', `x = ${nested('[', ']')}`],
  ...['sh', 'python3', 'perl', 'node', 'ruby'].flatMap((interpreter) => [
    [interpreter, 'a great many blank lines', `${'\n'.repeat(200_000)}shift $1 ARGV`],
    [
      interpreter,
      'very long lines',
      `shift $1 ARGV\n${['a', ' ', '-', 'a.', '-a '].map((part) => `x = ${part.repeat(100_000)} b`).join('\n')}`,
    ],
  ]),
])('%s with %s ends', async (interpreter, _, body) => {
  await expect(offeredBy({ 'bin/tool': `#!/usr/bin/env ${interpreter}\n${body}\n` })).resolves.toBeTypeOf('string');
});

/** Stated here, and not taken from the product, whose own filter cannot disagree with itself. */
const WELL_FORMED = /^-(?!-?$)[^\s\p{C}='"`$;&|<>()\\]+$/u;

const namesIn = ({ options, subcommands }) => [
  ...options.flatMap(({ names }) => names),
  ...subcommands.flatMap(namesIn),
];

describe.each([...readdirSync(SCRIPTS), 'ruby'])('a damaged %s script gives only well-formed names', (language) => {
  const folder = language === 'ruby' ? '../ruby' : language;
  const texts = readdirSync(join(SCRIPTS, folder)).map((name) => textOf(join(folder, name)));
  const words = [
    ...new Set(texts.join(' ').match(/\w+|\S/g)),
    '\n',
    '\n    ',
    '\\',
    '\0',
    '\ue000',
    '\ue101',
    '\ue201',
    '\ue701',
    '__proto__',
    'constructor',
  ];
  const edit = fc.record({
    at: fc.nat(),
    removes: fc.nat(12),
    inserts: fc.array(fc.constantFrom(...words), { maxLength: 3 }),
  });
  const settings = { seed: 4, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) };

  async function expectWellFormed(text) {
    writeFileSync(path, text);
    const { spec, findings } = await analyze(path, { man: false, environment: { cwd: '/', variables: {} } });
    // The findings are what the readers reported, before reconciling drops any bad name.
    expect([spec, ...findings].flatMap(namesIn).filter((name) => !WELL_FORMED.test(name))).toEqual([]);
    if (!/[\ue000-\ue7ff]/.test(text)) expect(JSON.stringify(spec)).not.toMatch(/[\ue000-\ue7ff]/);
  }

  test('when it is cut short', async () => {
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...texts), fc.nat(), (text, length) =>
        expectWellFormed(text.slice(0, length % text.length)),
      ),
      settings,
    );
  });

  test('when it is edited at random', async () => {
    const apply = (text, { at, removes, inserts }) => {
      const start = text.indexOf('\n') + 1 + (at % text.length);
      return text.slice(0, start) + inserts.join('') + text.slice(start + removes);
    };
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 6 }), (text, edits) =>
        expectWellFormed(edits.reduce(apply, text)),
      ),
      settings,
    );
  });
});
