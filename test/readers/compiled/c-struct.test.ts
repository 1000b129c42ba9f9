import { expect, test } from 'vitest';
import { cStruct } from '../../../src/readers/compiled/tables/c-struct.js';

test.each([
  [8, { name: 0, letter: 8, flags: 12, target: 16, key: 24 }, 32],
  [4, { name: 0, letter: 4, flags: 8, target: 12, key: 16 }, 20],
])('pads a struct as C does, with pointers of %i bytes', (wordBytes, offsets, bytes) => {
  const fields = { name: 'pointer', letter: 'char', flags: 'int', target: 'pointer', key: 'int' };
  expect(cStruct(fields, wordBytes)).toMatchObject({ offsets, bytes });
});
