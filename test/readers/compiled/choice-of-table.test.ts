import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BUILDS, build, offered } from './builds.js';

function runAs(name, program) {
  const link = join(dirname(program), name);
  symlinkSync(program, link);
  return offered(link);
}

describe.each(Object.entries(BUILDS))('built with %s', (_, how) => {
  test('a constant picks the table', async () => {
    expect(await offered(build('two-tools', how, ['-DCHOICE=0']))).toBe('--level= -l=');
    expect(await offered(build('two-tools', how, ['-DCHOICE=1']))).toBe('--keep -k');
  });

  test.each([-1, -2])("the program's name picks the table (%i)", async (choice) => {
    const program = build('two-tools', how, [`-DCHOICE=${choice}`]);
    expect(await runAs('pack', program)).toBe('--level= -l=');
    expect(await runAs('unpack', program)).toBe('--keep -k');
  });

  test('a multi-call program gives the options of one applet, or none', async () => {
    const program = build('applets', how);
    expect(await runAs('green', program)).toBe('-g=');
    expect(await runAs('blue', program)).toBe('-b');
    expect(await runAs('purple', program)).toBe('');
  });
});

test('a test of one bit in a mask picks the table', async () => {
  const program = build('bit-test', BUILDS['gcc -O2']);
  expect([await runAs('echoes', program), await runAs('doubles', program)]).toEqual(['-v', '-c']);
});
