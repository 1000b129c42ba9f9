import { execFileSync } from 'node:child_process';
import { symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const SAMPLES = [
  ['package-scripts', 'package.json', '{\n"scripts": {"café": "x"}\n}\n'],
  ['make-targets', 'Makefile', 'café: \\\n  other\n'],
  ['taskfile-tasks', 'Taskfile.yml', 'tasks:\n  café: x\n'],
  ['python-groups', 'pyproject.toml', '[dependency-groups]\n"café" = []\n'],
  ['aws-profiles', '.aws/config', '[profile café]\n'],
];

describe.each(SAMPLES)('%s', (source, file, text) => {
  test('is read as editors save it', () => {
    const saved = [
      `\ufeff${text.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ];
    for (const content of saved) expect(project({ [file]: content }).names(source)).toBe('café');
  });

  test.each([
    ['a FIFO', (path) => execFileSync('mkfifo', [path]), /^not a regular file$/],
    ['a device', (path) => symlinkSync('/dev/zero', path), /^not a regular file$/],
    ['huge', (path) => [writeFileSync(path, text), truncateSync(path, 2 ** 30)], /^larger than the limit/],
  ])('gives a reason and no names for a file that is %s', (_, make, reason) => {
    const { top, look } = project({ '.aws/other': '' });
    make(join(top, file));
    expect(look(source)).toEqual({
      found: [],
      problems: [{ path: join(top, file), message: expect.stringMatching(reason) }],
    });
  });
});

test.each([
  ['kube-users', '.kube/config', 'users:\n- name: me\n  token: secret: "secret\n', 'not valid YAML', 3],
  ['package-scripts', 'package.json', '{\n"secret": "secret"\n"scripts": {}}', 'not valid JSON', 3],
  ['mise-tasks', 'mise.toml', '[env]\nsecret = secret\n', 'not valid TOML: invalid value', 2],
])('a broken file for %s is named with its line, and never quoted', (source, file, text, message, line) => {
  const { top, look } = project({ [file]: text });
  expect(look(source)).toEqual({ found: [], problems: [{ path: join(top, file), line, message }] });
});

const doubling = (line) => Array.from({ length: 60 }, (_, at) => line(at + 1, at)).join('\n');

test.each([
  ['aliases', `a0: &a0 [x]\n${doubling((at, last) => `a${at}: &a${at} [*a${last}, *a${last}]`)}`],
  ['merges', `a0: &a0 {x: y}\n${doubling((at, last) => `a${at}: &a${at} {l: {<<: *a${last}}, r: {<<: *a${last}}}`)}`],
  ['depth', `a: ${'['.repeat(5000)}`],
  ['width', `a: ${'&a !b '.repeat(100_000)}`],
  ['length', 'a: b\n'.repeat(100_000)],
])('YAML that runs away by its %s is refused', (_, text) => {
  const { found, problems } = project({ 'compose.yaml': `services: {web: {}}\n${text}\n` }).look('compose-services');
  expect([found, problems.length]).toEqual([[], 1]);
});

test('variables and patterns that run away come to an end', () => {
  const variables = doubling((at, last) => `A${at} := $(A${last}) $(A${last})`);
  const Makefile = `A0 = $(A0) x\n${variables}\ninclude ${'*a'.repeat(60)}b\nall:\n`;
  expect(project({ Makefile, ['a'.repeat(200)]: '' }).names('make-targets')).toBe('all');
});

test('no text makes a reader of its own fail', () => {
  const { top, look } = project();
  const pieces = [...'\n\t :=#$(){}[]\'"`\\*a', "'''", 'include ', 'define ', 'import ', 'mod ', 'alias ', '.PHONY'];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40 }), (parts) => {
    for (const [source, file] of Object.entries({ 'make-targets': 'Makefile', 'just-recipes': 'justfile' })) {
      writeFileSync(join(top, file), parts.join(''));
      expect(look(source).problems.filter(({ message }) => message !== 'is a directory')).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS) || 200 });
});
