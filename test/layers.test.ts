import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = resolve(import.meta.dirname, '..');
/** Lowest first. A file belongs to the longest of these that its path starts with. */
const LAYERS = [
  'src/version.',
  'src/gaps/',
  'src/spec/',
  'src/host/',
  'src/native/image/',
  'src/native/arch/',
  'src/native/program/',
  'src/native/flow/',
  'src/native/trace/',
  'src/readers/',
  'src/readers/scripts/',
  'src/readers/text/',
  'src/readers/compiled/',
  'src/readers/wrappers/',
  'src/readers/packed/',
  'src/reconcile/',
  'src/overlay/',
  'src/names/',
  'src/complete/',
  'src/dialects/',
  'src/',
  'src/cli/',
  'daemon/',
  'daemon/installation/',
  'daemon/launch.',
  'daemon/completion/',
  'daemon/cache/',
  'daemon/workers/',
  'daemon/catalog/',
  'daemon/watch/',
  'daemon/service/',
  'daemon/teach/',
  'daemon/diagnose/',
  'daemon/install/',
  'daemon/cli/',
  'daemon/optenumctl.',
  'daemon/optenumd.',
];

function layerOf(path) {
  const [longest] = LAYERS.filter((layer) => path.startsWith(layer)).sort((a, b) => b.length - a.length);
  return longest ?? 'outside';
}

const imports = ['src', 'daemon']
  .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name)))
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => {
    const found = readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:^import |from |import\()'([^']+)'/gm);
    return [...found].map(([, name]) => ({
      file,
      target: name.startsWith('.') ? relative(ROOT, resolve(ROOT, dirname(file), name)) : undefined,
      name,
    }));
  });

const importsFrom = (from, to) => imports.filter(({ file, target }) => from.test(file) && target && to.test(target));

test('each directory imports only from those below it', () => {
  const upward = imports.filter(({ file, target }) => {
    const layer = target && LAYERS.indexOf(layerOf(target));
    return target && (layer < 0 || layer > LAYERS.indexOf(layerOf(file)));
  });
  expect(imports.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});

test('machine code is read with no knowledge of options', () => {
  expect(importsFrom(/^src\/native\//, /^src\/spec\/(?!text)/)).toEqual([]);
});

test('a file format is known only behind the image interface', () => {
  expect(importsFrom(/^(?!src\/native\/image\/)/, /^src\/native\/image\/.*\//)).toEqual([]);
});

test('a machine is known only in its own folder and in the list of them', () => {
  const outside = /^(?!src\/native\/arch\/(?:.*\/|architectures\.ts))/;
  expect(importsFrom(outside, /^src\/native\/arch\/.*\//)).toEqual([]);
});

test('what decides and what completes know no reader', () => {
  expect(importsFrom(/^src\/(?:reconcile|complete|dialects)\//, /^src\/(?:readers|native)\//)).toEqual([]);
});

test('the analyzer cannot start a process, load code, or reach a socket or database', () => {
  expect(
    imports.filter(
      ({ file, name }) =>
        file.startsWith('src/') && /^(?:node:)?(?:child_process|cluster|vm|net|https?|better-sqlite3.*)$/.test(name),
    ),
  ).toEqual([]);
});
