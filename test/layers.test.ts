import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';

const SOURCE = resolve(import.meta.dirname, '../src');
/** The empty name is the files directly in src/. */
const LAYERS = [
  'spec',
  'host',
  'elf',
  'machine',
  'parsers',
  'scripts',
  'prose',
  'languages',
  'binary',
  'complete',
  'export',
  '',
  'cli',
];

const layerOf = (path) =>
  path.startsWith('version.') ? 0 : LAYERS.indexOf(path.includes('/') ? path.split('/')[0] : '');
const imports = readdirSync(SOURCE, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => {
    const found = readFileSync(join(SOURCE, file), 'utf8').matchAll(/(?:^import |from |import\()'([^']+)'/gm);
    return [...found].map(([, name]) => ({ file, name }));
  });

test('each directory imports only from those below it', () => {
  const upward = imports.filter(({ file, name }) => {
    const layer = layerOf(relative(SOURCE, resolve(SOURCE, dirname(file), name)));
    return name.startsWith('.') && (layer < 0 || layer > layerOf(file));
  });
  expect(imports.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});

test('the analyzer cannot start a process, load code, or reach a socket or database', () => {
  expect(
    imports.filter(({ name }) => /^(?:node:)?(?:child_process|cluster|vm|net|https?|better-sqlite3)$/.test(name)),
  ).toEqual([]);
});
