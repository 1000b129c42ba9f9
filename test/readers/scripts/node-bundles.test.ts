import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { expect, test } from 'vitest';
import { FIXTURES } from '../../support/compile.js';
import { machine, offered, sorted, subcommandsOf } from './support.js';

const ENTRY = join(FIXTURES, 'node-bundle/main.mjs');

test.each<[string, BuildOptions]>([
  ['as it is', {}],
  ['minified', { minify: true }],
  ['minified, as an ES module', { minify: true, format: 'esm' }],
  ['minified, with the library left out', { minify: true, external: ['commander'] }],
  ['minified, for an engine without classes’ fields or async functions', { minify: true, target: 'es2016' }],
])('reads a program that is bundled %s', async (_, options) => {
  const { outputFiles } = await build({
    entryPoints: [ENTRY],
    bundle: true,
    platform: 'node',
    ...options,
    write: false,
  });
  const { spec } = await machine({ tool: outputFiles[0].text }).read('tool');
  expect(offered(spec)).toBe(sorted('-h --help --dry-run --log-level='));
  expect(subcommandsOf(spec).serve).toContain('--port=');
});
