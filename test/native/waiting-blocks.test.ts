import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WaitingBlocks } from '../../src/native/flow/waiting-blocks.js';

test('waiting blocks come in the order that a search of all of them gives', () => {
  const action = fc.tuple(fc.constantFrom('add', 'add', 'next', 'oldest'), fc.integer({ min: 0, max: 3000 }));
  const agrees = fc.property(fc.array(action, { maxLength: 200, size: 'max' }), (actions) => {
    const waiting = new WaitingBlocks();
    let all = [];
    for (const [kind, address] of actions) {
      if (kind === 'add') {
        const block = all.find((each) => each.address === address) ?? { address };
        waiting.add(block);
        all = [...new Set([...all, block])];
        continue;
      }
      const sorted = all.toSorted((a, b) => a.address - b.address);
      const expected = kind === 'oldest' ? all[0] : (sorted.find((each) => each.address > address) ?? sorted[0]);
      expect(kind === 'oldest' ? waiting.oldest : waiting.after(address)).toBe(expected);
      if (expected) waiting.delete(expected);
      all = all.filter((each) => each !== expected);
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 50) });
});
