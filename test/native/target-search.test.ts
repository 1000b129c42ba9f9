import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TargetSearch } from '../../src/native/program/target-search.js';

// Far apart, addresses share a bucket.
const address = fc.tuple(fc.nat(100), fc.nat(3)).map(([low, high]) => low + high * 2 ** 30);
const length = fc.constantFrom(1, 40, 2 ** 31);

test('finds what a filter does', () => {
  const property = fc.property(fc.array(address, { maxLength: 200 }), address, length, (all, from, bytes) => {
    const ranges = [
      { start: from - 50, end: from - 20 },
      { start: from, end: from + bytes },
    ];
    const expected = [...all.keys()].filter((at) => ranges.some(({ start, end }) => all[at] >= start && all[at] < end));
    expect(new TargetSearch(Uint32Array.from(all)).within(ranges)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
