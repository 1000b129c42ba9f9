import { linkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Host } from '../../src/host/host.js';
import { areCurrent } from '../../src/host/inputs.js';
import { stampOf } from '../../src/host/stamps.js';
import { scratch } from '../support/scratch.js';

const EVEN_SECOND_MS = 1_700_000_000_000;

afterEach(() => vi.restoreAllMocks());

test.each([
  ['nanoseconds', 123_456_789n, 15],
  ['hundredths', 120_000_000n, 25],
  ['seconds', 1_000_000_000n, 1015],
  ['two seconds', 0n, 2015],
])('where file times count %s, a stamp lasts once the tick is over', (_, pastEvenSecondNs, spanMs) => {
  const ctimeNs = BigInt(EVEN_SECOND_MS) * 1_000_000n + pastEvenSecondNs;
  const stats = { ino: 1n, size: 2n, mtimeNs: 0n, ctimeNs, ctimeMs: ctimeNs / 1_000_000n };
  const lastsAt = (ageMs) => {
    vi.spyOn(Date, 'now').mockReturnValue(Number(stats.ctimeMs) + ageMs);
    return stampOf(stats) === stampOf({ ...stats });
  };
  expect([0, spanMs - 1, spanMs].map(lastsAt)).toEqual([false, false, true]);
});

test('two names of a file that has just changed have one stamp within an analysis, which does not last', () => {
  const environment = { cwd: scratch({ first: '' }), variables: {} };
  const [first, second] = ['first', 'second'].map((name) => join(environment.cwd, name));
  linkSync(first, second);
  vi.spyOn(Date, 'now').mockReturnValue(Math.floor(statSync(first).ctimeMs));
  const host = new Host(environment);
  expect(host.stamp(first)).toBe(host.stamp(second));
  expect(areCurrent(host.inputs, environment)).toBe(false);
});
