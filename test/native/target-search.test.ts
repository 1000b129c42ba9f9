import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TargetSearch } from '../../src/native/program/target-search.js';

// Far apart, addresses share a bucket.
const address = fc.tuple(fc.nat(100), fc.nat(3)).map(([low, high]) => low + high * 2 ** 30);

test('the first searches and the later ones, which use a table, find what a filter does', () => {
  fc.assert(
    fc.property(
      fc.array(address, { maxLength: 200 }),
      address,
      fc.constantFrom(1, 40, 2 ** 31),
      (all, from, length) => {
        const search = new TargetSearch(Uint32Array.from(all));
        const ranges = [
          { start: from - 50, end: from - 20 },
          { start: from, end: from + length },
        ];
        const expected = [...all.keys()].filter((at) =>
          ranges.some(({ start, end }) => all[at] >= start && all[at] < end),
        );
        const found = Array.from({ length: 17 }, () => search.within(ranges));
        expect([found[0], found[16]]).toEqual([expected, expected]);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});
