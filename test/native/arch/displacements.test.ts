import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { displacementsIn, displacementsOneByOne } from '../../../src/native/arch/x86/displacements.js';

const [NOP, CALL] = [0x90, 0xe8];

test('finds calls, conditional jumps and operands whose target is in range', () => {
  const code = Buffer.from(
    [
      [CALL, 16, 0, 0, 0],
      [0x0f, 0x84, 0xf5, 0xff, 0xff, 0xff],
      // The same byte with no prefix, and a call that leaves the range.
      [NOP, 0x84, 1, 0, 0, 0],
      [CALL, 0, 0, 1, 0],
      [0x48, 0x8d, 0x3d, 2, 0, 0, 0],
      // Cut short.
      [CALL, 0, 0, 0],
    ].flat(),
  );
  expect([...displacementsIn(code, 'relative', 0, 100)]).toEqual([0, 6, 24]);
});

test.each([0, 4, 5, 16, 21, 1000, 100_003])('agrees with the plain search on %i bytes of a program', (length) => {
  const code = readFileSync('/usr/bin/bash').subarray(300_000, 300_000 + length);
  for (const range of [
    ['relative', -300_000, 900_000],
    ['absolute', 0x400000, 0x2800000],
  ] as const) {
    expect([...displacementsIn(code, ...range)]).toEqual([...displacementsOneByOne(code, ...range)]);
  }
});
