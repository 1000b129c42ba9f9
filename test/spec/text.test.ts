import { expect, test } from 'vitest';
import { cleanLine, firstSentence, summarize } from '../../src/spec/text.js';

test.each([
  ['two\n\t lines ', 'two lines'],
  ['\x1b[1mbold\x1b[0m \x1b]0;title\x07text', 'bold text'],
  ['b\bbo\bol\bld\bd _\bu', 'bold u'],
  ['half \ud83d, reversed \u202e, bell \x07, whole é😀', 'half , reversed , bell , whole é😀'],
])('cleanLine(%j)', (text, line) => expect(cleanLine(text)).toBe(line));

test.each([
  ['Be quiet. Really.', 'Be quiet.'],
  ['EXPERIMENTAL. Be quiet. Really.', 'EXPERIMENTAL. Be quiet.'],
  ['Linux only. Optional. Be quiet. Really.', 'Linux only. Optional. Be quiet.'],
  ['Use a unit, e.g. K or M. More.', 'Use a unit, e.g. K or M.'],
  ['Sort (slowly. Very) by name. More.', 'Sort (slowly. Very) by name.'],
  ['Skip . and .. in listings. More.', 'Skip . and .. in listings.'],
])('firstSentence(%j)', (text, sentence) => expect(firstSentence(text)).toBe(sentence));

test('a short description is kept whole, and a long one is cut at a sentence, a clause or a word', () => {
  const clause = 'Read the named file and every file that it includes';
  expect(summarize('Be quiet. Really.')).toBe('Be quiet. Really.');
  expect(summarize(`${clause}. ${clause}.`)).toBe(`${clause}.`);
  expect(summarize(`${clause}; ${'and so on '.repeat(20)}`)).toBe(clause);
  expect(summarize('word '.repeat(50))).toBe(`${'word '.repeat(30)}word...`);
  expect(summarize('😀'.repeat(100))).toBe(`${'😀'.repeat(78)}...`);
});

test('a long sentence loses its asides and its opening condition before its point', () => {
  const link = `[https://example.org/${'x'.repeat(140)}]`;
  expect(summarize(`Lets classes use previews ${link} of the release.`)).toBe(
    'Lets classes use previews of the release.',
  );
  const condition = `When the tree is ${'very '.repeat(30)}large`;
  expect(summarize(`${condition}, skip the files that are unchanged.`)).toBe('...skip the files that are unchanged.');
});
