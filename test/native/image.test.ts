import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { OpenFile } from '../../src/host/open-file.js';
import { ARCHITECTURES } from '../../src/native/arch/architectures.js';
import { openImage } from '../../src/native/image/open-image.js';
import { offered } from '../readers/compiled/builds.js';
import { compile } from '../support/compile.js';
import { scratch } from '../support/scratch.js';

function readelf(program, flag, pattern) {
  const text = execFileSync('readelf', ['-W', flag, program], { encoding: 'utf8', maxBuffer: 1 << 26 });
  return [...text.matchAll(pattern)].map((match) => match.slice(1));
}
const hex = (digits) => Number.parseInt(digits, 16);

describe.each([
  ['gcc', []],
  ['gcc', ['-no-pie']],
  ['clang', ['-fuse-ld=lld', '-Wl,--hash-style=sysv']],
  ['aarch64-linux-gnu-gcc', []],
])('%s %s, against readelf', (compiler, flags) => {
  const program = compile('binary/loop.c', { compiler, flags: ['-O2', '-rdynamic', ...flags] });
  const image = openImage(new OpenFile(program), ARCHITECTURES);

  test('segments', () => {
    const expected = readelf(program, '-l', /LOAD +\S+ (\S+) \S+ \S+ (\S+)/g).map((fields) => fields.map(hex));
    expect(image.memory.segments.map(({ start, end }) => [start - image.bias, end - start])).toEqual(expected);
  });

  test('needed libraries', () => {
    expect(image.libraries).toEqual(readelf(program, '-d', /NEEDED.*\[(.*)\]/g).flat());
  });

  test('the library that an import comes from', () => {
    const { relocations } = image;
    const versioned = readelf(program, '--dyn-syms', / UND (\w+)@GLIBC_/g).flat();
    expect(versioned).toContain('getopt_long');
    expect(relocations.libraryOf(relocations.imports.get('getopt_long'))).toBe('libc.so.6');
    for (const [name, address] of relocations.imports)
      expect(relocations.libraryOf(address) !== undefined, name).toBe(versioned.includes(name));
  });

  test('function bounds and exported symbols', () => {
    const [[address, size]] = readelf(program, '--dyn-syms', /: (\w+) +(\d+) FUNC .* main$/gm);
    const start = hex(address) + image.bias;
    expect(image.symbols.find('main')).toBe(start);
    expect(image.symbols.find('getopt_long')).toBeUndefined();
    expect(image.unwindTable.preceding(start + 8)).toEqual({ start, end: start + Number(size) });
  });

  test('a GOT slot reads as a pointer to its import', () => {
    const [[slot]] = readelf(program, '-r', /^(\w+) .*JUMP_SLOT.* getopt_long@/gm);
    const pointer = image.memory.integer(hex(slot) + image.bias, 8);
    expect(image.relocations.importAt(pointer)).toEqual({ name: 'getopt_long', offset: 0 });
  });

  // Only ld 2.42 and later have the flag, so the addends are written here.
  test('the addends that `ld -z mark-plt` gives to JUMP_SLOTs change nothing', async () => {
    const [[table, count]] = readelf(program, '-r', /'\.rela\.plt' at offset 0x(\w+) contains (\d+)/g);
    const [[plt]] = readelf(program, '-S', / \.plt +PROGBITS +(\w+)/g);
    const bytes = readFileSync(program);
    for (let index = 0; index < Number(count); index++)
      bytes.writeUInt32LE(hex(plt) + 16 * (index + 1), hex(table) + 24 * index + 16);
    const marked = `${scratch()}/marked`;
    writeFileSync(marked, bytes);
    expect(await offered(marked)).toContain('--width=');
    expect(await offered(marked)).toBe(await offered(program));
  });
});

test.each([[[]], [['-Wl,-z,pack-relative-relocs']], [['-fuse-ld=lld']]])(
  'relocates a table of many pages: %s',
  (flags) => {
    const words = Array.from({ length: 50_000 }, (_, index) => `"w${index % 100}"`);
    const directory = scratch({ 'many.c': `const char *words[] = {${words}}; int main(void) { return 0; }` });
    const program = compile(`${directory}/many.c`, { flags: ['-rdynamic', ...flags] });
    const { memory, symbols } = openImage(new OpenFile(program), ARCHITECTURES);
    for (const index of [0, 1, 32_767, 32_768, 49_999]) {
      expect(memory.string(memory.integer(symbols.find('words') + 8 * index, 8))).toBe(`w${index % 100}`);
    }
  },
);
