import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withRegExp } from '../../../src/readers/scripts/evaluate/regex.js';
import { Run } from '../../../src/readers/scripts/evaluate/run.js';

const nothing = (): undefined => undefined;
const newRun = (): Run => new Run({ pythonic: false, builtin: nothing, importModule: nothing, follow: nothing }, {});

const { pattern } = fc.letrec<{ term: string; pattern: string }>((tie) => ({
  term: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(
        fc.constantFrom('a', 'B', '.', '[a-]', '[^a]', '\\w', '(a|B-)'),
        fc.constantFrom('', '*', '+', '?', '*?', '{2}', '{1,2}'),
      )
      .map((parts) => parts.join('')),
    fc.constantFrom('^', '$', '\\b'),
    fc
      .tuple(fc.constantFrom('(', '(?:', '(?=', '(?!', '(?<=', '(?<!'), tie('pattern'))
      .map(([open, inner]) => `${open}${inner})`),
  ),
  pattern: fc
    .array(fc.array(tie('term'), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.map((terms) => terms.join('')).join('|')),
}));

test('finds what the engine’s own matcher finds', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'b', 'B', '-'), maxLength: 8 });
  fc.assert(
    fc.property(pattern, fc.constantFrom('', 'g', 'gi'), texts, (source, flags, text) => {
      const use = (regExp: RegExp): string => text.replace(regExp, '<$&>');
      expect(withRegExp(source, flags, newRun(), use)).toBe(use(new RegExp(source, flags)));
    }),
    { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 500) },
  );
});

test.each([
  ['(\\w)\\1', 'abccd'],
  ['(?<first>[a-z]+)(\\d)?-\\k<first>', 'x ab-ab'],
  ['\\p{Lu}(.)', 'aÉ😀'],
])('captures as it does: /%s/', (source, text) => {
  const use = (regExp: RegExp) => ({ parts: [...(regExp.exec(text) ?? [])], pieces: text.split(regExp) });
  expect(withRegExp(source, 'u', newRun(), use)).toEqual(use(new RegExp(source, 'u')));
});

test.each([
  ['backtracks without end', '(a*)*b'],
  ['is invalid', '(a'],
])('gives up on a pattern that %s', (_, source) => {
  expect(withRegExp(source, '', newRun(), (regExp) => regExp.test('a'.repeat(50)))).toBeUndefined();
});
