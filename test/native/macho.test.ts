import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze } from '../../src/index.js';
import { compileForMac } from '../support/macos.js';
import { specOf, spellings } from '../support/options.js';
import { openProgram } from '../support/process.js';
import { scratch } from '../support/scratch.js';

test.each([false, true])('lists initializers, with chained fixups: %s', async (isChained) => {
  const { image, addressOf } = await openProgram(compileForMac('macho/habits.c', { isChained }));
  expect(image.initializers(9)).toEqual([addressOf('start')]);
  expect(image.main).toBe(addressOf('main'));
});

test('a call to an outlined fragment does the work of the fragment', async () => {
  const { module, addressOf } = await openProgram(compileForMac('macho/outlined.s', { flags: [] }));
  const main = module.functionAt(addressOf('main'));
  const uses = module.usesOf(new Set([module.addressOf('getopt')]));
  expect(uses.map(({ site }) => module.functionAt(site))).toEqual([main]);
  expect(spellings(await specOf(module.realPath))).toEqual(['-a', '-b=']);
});

test('finds the script of Node’s single executable in its section', async () => {
  const script = "require('util').parseArgs({ options: { [process.platform]: { type: 'boolean' } } });";
  const sized = (text) =>
    Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(text.length)).buffer), Buffer.from(text)]);
  const blob = join(scratch(), 'blob');
  const head = Buffer.from([0x20, 0xda, 0x43, 0x01, 0, 0, 0, 0]);
  writeFileSync(blob, Buffer.concat([head, sized('main.js'), sized(script), Buffer.alloc(2 ** 20)]));
  const linkFlags = ['-sectcreate', 'NODE_SEA', '__NODE_SEA_BLOB', blob];
  expect(spellings(await specOf(compileForMac('binary/loop.c', { linkFlags })))).toEqual(['--darwin']);
});

const whole = readFileSync(compileForMac('binary/loop.c'));
const patched = (offset, ...bytes) => Buffer.from(whole).fill(Buffer.from(bytes), offset, offset + bytes.length);

test.each([
  ['part of a header', whole.subarray(0, 20), /^truncated Mach-O file: it ends inside its header$/],
  ['a header alone', whole.subarray(0, 100), /^truncated Mach-O file: it ends before its load commands do$/],
  ['half a program', whole.subarray(0, 5000), /^truncated Mach-O file: it has 5000 bytes/],
  ['a command of no size', patched(36, 0), /^damaged Mach-O file: a load command/],
  ['an object file', patched(12, 1), /not a program$/],
  ['another machine', patched(4, 18), /^unsupported architecture/],
  ['32 bits', patched(0, 0xce), /^unsupported architecture/],
  ['a cut universal file', Buffer.from('cafebabe00000002', 'hex'), /^truncated Mach-O file/],
  ['a Java class', Buffer.from('cafebabe0000003d0000', 'hex'), /^neither an ELF program nor a script$/],
])('names the cause for %s', async (_, bytes, cause) => {
  const path = join(scratch(), 'program');
  writeFileSync(path, bytes);
  expect((await analyze(path, { man: false })).error).toMatch(cause);
});
