import { execFileSync } from 'node:child_process';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../src/index.js';
import { spellings } from '../support/options.js';
import { scratch } from '../support/scratch.js';

const OPTIONS = "export const options = { night: { type: 'boolean' } };";
const main = (from) =>
  `import { parseArgs } from 'node:util';\nimport { options } from '${from}';\nparseArgs({ options });`;
const COMMON_JS = "require('util').parseArgs({ options: { night: { type: 'boolean' } } });";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const u32 = (...numbers) => new Uint8Array(Uint32Array.from(numbers).buffer);
const u64 = (number) => u32(number, 0);
const sized = (text) => bytes(u64(text.length), text);

/** The layouts are those that Bun 1.3 and Deno 2.9 write. The first module is the entry. */
function bun(modules) {
  const texts = Object.entries(modules).flatMap(([name, text]) => [`/$bunfs/root/${name}`, text]);
  const places = texts.flatMap((text, at) => [texts.slice(0, at).join('').length, text.length]);
  const table = bytes(
    ...Object.keys(modules).map((_, row) => bytes(u32(...places.slice(4 * row, 4 * row + 4)), Buffer.alloc(36))),
  );
  const { length } = texts.join('');
  return bytes(
    ...texts,
    table,
    u64(length + table.length),
    u32(length, table.length, 0, 0, 0, 0),
    '\n---- Bun! ----\n',
  );
}

function deno(first, second) {
  const file = (n, ...o) => ({ File: { n, o } });
  const tree = [
    file('main.js', 0, first.length),
    { Dir: { n: 'lib', e: [file('options.js', first.length, second.length)] } },
  ];
  const settings = JSON.stringify({ argv: [], entrypoint_key: 'main.js' });
  return bytes(
    'd3n0l4nd',
    sized(settings),
    Buffer.alloc(20),
    sized(JSON.stringify(tree)),
    sized(first + second),
    'd3n0l4nd',
  );
}

/** The blob is this Node's own work. */
function sea(settings = {}, files = {}) {
  const config = JSON.stringify({ main: 'main.js', output: 'blob', ...settings });
  const cwd = scratch({ 'main.js': COMMON_JS, 'sea.json': config, ...files });
  execFileSync(process.execPath, ['--experimental-sea-config', 'sea.json'], { cwd, stdio: 'pipe' });
  return bytes('NODE_SEA_BLOB\0\0\0', readFileSync(join(cwd, 'blob')));
}

/** A compiled program with options of its own, as a runtime has, and this payload. */
function packed(payload, path = join(scratch(), 'tool')) {
  copyFileSync('/usr/bin/sort', path);
  appendFileSync(path, bytes(Buffer.alloc(2 ** 20), payload));
  return path;
}

async function read(path) {
  const { spec, warning, error } = await analyze(path, { man: false });
  return { names: spellings(spec).join(' '), problem: warning ?? error };
}

const PAYLOADS = {
  Bun: () => bun({ 'main.js': main('/$bunfs/root/chunk.js'), 'chunk.js': OPTIONS }),
  'Bun, as CommonJS': () => bun({ tool: `// @bun @bytecode @bun-cjs\n(function(exports, require) {${COMMON_JS}})\n` }),
  Deno: () => deno(main('./lib/options.js'), OPTIONS),
  Node: () => sea({ useCodeCache: true, assets: { logo: 'main.js' } }),
};

describe('a script inside a runtime', () => {
  test.each(Object.keys(PAYLOADS))('is read: %s', async (name) => {
    expect(await read(packed(PAYLOADS[name]()))).toEqual({ names: '--night' });
  });

  test.each([
    ['is only bytecode', () => bun({ 'main.js': '' })],
    ['only unpacks an archive', () => sea({ assets: { 'app.tgz': 'app' } }, { app: 'x'.repeat(1000) })],
  ])('that %s gives a warning, and no options', async (_, payload) => {
    expect(await read(packed(payload()))).toEqual({ names: '', problem: expect.stringContaining('is not read') });
  });

  test('that is damaged never throws', async () => {
    const [payloads, path] = [Object.values(PAYLOADS).map((make) => make()), join(scratch(), 'tool')];
    const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0xff)), { minLength: 1, maxLength: 8 });
    const survives = fc.asyncProperty(fc.constantFrom(...payloads), damage, async (payload, changes) => {
      const copy = Buffer.from(payload);
      for (const [at, byte] of changes) copy[at % copy.length] = byte;
      expect((await read(packed(copy, path))).names).toBeTypeOf('string');
    });
    await fc.assert(survives, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
  });
});

describe('a Python archive', () => {
  const CLI =
    'import argparse\ndef main():\n  p = argparse.ArgumentParser(add_help=False)\n  p.add_argument("--night", action="store_true")\n  p.parse_args()\n';
  const BOOTSTRAP = 'import _bootstrap\n_bootstrap.unpack()\n';

  function zipped(files, ...flags) {
    const output = join(scratch(), 'tool.pyz');
    execFileSync('python3', ['-m', 'zipapp', scratch(files), '-c', '-o', output, ...flags]);
    return output;
  }

  test.each([
    ['zipapp', { '__main__.py': 'from shop.cli import main\nmain()\n', 'shop/__init__.py': '', 'shop/cli.py': CLI }],
    [
      'shiv',
      {
        '__main__.py': BOOTSTRAP,
        'environment.json': '{"entry_point": "shop.cli:main", "script": null}',
        'site-packages/shop/__init__.py': '',
        'site-packages/shop/cli.py': CLI,
      },
    ],
    [
      'pex',
      {
        '__main__.py': BOOTSTRAP,
        'PEX-INFO': '{"script": "shop"}',
        '.deps/shop-1.whl/shop.py': CLI,
        '.deps/shop-1.whl/shop-1.dist-info/entry_points.txt': '[console_scripts]\nshop = shop:main\n',
      },
    ],
  ])('of %s is read, with a first line and without', async (_, files) => {
    expect(await read(zipped(files, '-p', '/usr/bin/env python3'))).toEqual({ names: '--night' });
    expect(await read(zipped(files))).toEqual({ names: '--night' });
  });

  test('whose member unpacks to more than the limit is refused, also if it lies about its size', async () => {
    const path = zipped({ '__main__.py': `${CLI}main()\n${'#'.repeat(33 * 2 ** 20)}` });
    expect(await read(path)).toEqual({ names: '', problem: expect.stringContaining('limit of 32 MiB') });
    const archive = readFileSync(path);
    archive.writeUInt32LE(1000, archive.lastIndexOf('PK\x01\x02') + 24);
    writeFileSync(path, archive);
    expect(await read(path)).toEqual({ names: '', problem: expect.stringContaining('is not read') });
  });
});
