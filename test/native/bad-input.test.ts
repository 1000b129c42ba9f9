import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/host/limits.js';
import { analyze } from '../../src/index.js';
import { ARCHITECTURES } from '../../src/native/arch/architectures.js';
import { openImage } from '../../src/native/image/open-image.js';
import { slotsHolding } from '../../src/readers/compiled/by-hand/struct-array.js';
import { BUILDS, build } from '../readers/compiled/builds.js';
import { compile } from '../support/compile.js';
import { compileForMac, universal } from '../support/macos.js';
import { spellings } from '../support/options.js';
import { scratch } from '../support/scratch.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 150);
const directory = scratch();
const whole = readFileSync(build('loop', BUILDS['gcc -O2']));

const FOR_MAC = {
  'Mach-O with chained fixups': (source) => compileForMac(source, { isChained: true }),
  'universal Mach-O with binds': (source) => universal(compileForMac(source, { arch: 'x86_64' })),
};

function analyzeBytes(bytes) {
  writeFileSync(join(directory, 'program'), bytes);
  return analyze(join(directory, 'program'), { man: false });
}

const patched = (offset, ...bytes) =>
  Buffer.concat([whole.subarray(0, offset), Buffer.from(bytes), whole.subarray(offset + bytes.length)]);

test.each([
  ['nothing', Buffer.alloc(0), /^empty file$/],
  ['part of a header', whole.subarray(0, 20), /^truncated ELF file: it ends inside its header$/],
  ['a header alone', whole.subarray(0, 100), /^truncated ELF file: it ends before its program headers/],
  ['half a program', whole.subarray(0, 5000), /^truncated ELF file: it has 5000 bytes/],
  ['an unknown class', patched(4, 9), /^damaged ELF file/],
  ['an object file', patched(16, 1), /not a program/],
  ['another machine', patched(18, 243), /^unsupported architecture: RISC-V \(64-bit, little-endian\)$/],
  ['another format', Buffer.from('MZ\x90\0\x03\0\0\0', 'latin1'), /^neither an ELF program nor a script$/],
])('names the cause for %s', async (_, bytes, cause) => {
  expect((await analyzeBytes(bytes)).error).toMatch(cause);
});

test('another architecture still gives what its text says', async () => {
  const source = scratch({
    'old.c':
      'const char help[] = "Usage: old [OPTION]...\\n  -a, --all   show all\\n  -b, --bare  show little\\n  -c, --cut   show less\\n"; const char *_start(void) { return help; }',
  });
  const program = compile(`${source}/old.c`, {
    compiler: 'clang',
    flags: ['--target=i386-linux-gnu', '-nostdlib', '-static', '-fuse-ld=lld'],
  });
  const { spec, warning, error } = await analyze(program, { man: false });
  expect([warning, error]).toEqual(['unsupported architecture: i386 (32-bit, little-endian)', undefined]);
  expect(spellings(spec)).toContain('--bare');
});

test('never opens a FIFO or a device', async () => {
  execFileSync('mkfifo', [join(directory, 'fifo')]);
  for (const path of [join(directory, 'fifo'), '/dev/zero'])
    expect((await analyze(path)).error).toBe('not a regular file');
});

test('reads a file of over 1 GB, and refuses one over the limit by name', async () => {
  const path = join(directory, 'sparse');
  writeFileSync(path, whole);
  truncateSync(path, 1.5e9);
  expect(spellings((await analyze(path, { man: false })).spec)).toContain('--width=');
  truncateSync(path, LIMITS.fileBytes + 1);
  expect((await analyze(path)).error).toBe('larger than the file size limit of 4 GiB');
});

test('refuses a table over the limit by name', async () => {
  const rows = '{"x", 0, 0, 1},'.repeat(LIMITS.tableRows + 1);
  const source = scratch({
    'long.c': `#include <getopt.h>\nstatic const struct option o[] = {${rows} {0}};\nint main(int c, char **v) { return getopt_long(c, v, "", o, 0); }`,
  });
  expect((await analyze(compile(`${source}/long.c`), { man: false })).error).toBe(
    'an option table is over the limit of 20000 rows',
  );
});

test.each([
  ['loop', 'gcc -O2', []],
  ['converted', 'AArch64 gcc -O2', []],
  ['argp', 'gcc -O3, no PIE', ['-DFLAGS=0']],
  ['commands', 'gcc -O0', ['-DGLOBAL_OPTIONS']],
  ['compare', 'AArch64 clang -O2', []],
  ['struct-array', 'gcc -O2', []],
  ['popt', 'clang -O2', ['-lpopt']],
  ['loop', 'Mach-O with chained fixups', []],
  ['commands', 'universal Mach-O with binds', []],
])(
  'damage to %s (%s) gives a result or a named error',
  { timeout: 120_000 + 200 * RUNS },
  async (fixture, how, flags) => {
    const original = readFileSync(FOR_MAC[how]?.(`binary/${fixture}.c`) ?? build(fixture, BUILDS[how], flags));
    // Most of a small program is padding, where damage tests nothing.
    const used = [...original.keys()].filter((at) => original.subarray(Math.max(0, at - 7), at + 1).some(Boolean));
    const change = fc.tuple(
      fc.nat(used.length - 1),
      fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255)),
      fc.integer({ min: 1, max: 8 }),
    );
    const property = fc.asyncProperty(
      fc.array(change, { minLength: 1, maxLength: 30 }),
      fc.nat(10 * original.length),
      async (changes, length) => {
        const bytes = Buffer.from(original);
        for (const [index, value, count] of changes)
          bytes.fill(value, used[index], Math.min(bytes.length, used[index] + count));
        const { spec, error } = await analyzeBytes(bytes.subarray(0, length));
        expect(error ?? '').not.toMatch(/\n/);
        for (const name of spec.options.flatMap(({ names }) => names)) expect(name).toMatch(/^-\P{C}+$/u);
      },
    );
    await fc.assert(property, { seed: 20_261, numRuns: RUNS });
  },
);

test('a function that damage puts below address zero is in no table', () => {
  const image = openImage(
    { size: whole.length, read: (offset, length) => whole.subarray(offset, offset + length) },
    ARCHITECTURES,
  );
  expect(slotsHolding(image, -(2 ** 30))).toEqual([]);
});
