import type { ParserTraits } from './model.js';

/** getopt_long's ways, which most libraries copy. A reader states how its own parser differs. */
export const GNU_TRAITS: Readonly<ParserTraits> = {
  clusters: true,
  attachedValue: true,
  longValue: 'either',
  optionalFromNextWord: false,
  abbreviations: true,
};

/** A parser that compares each word with its names as it stands. */
export const WHOLE_WORD_TRAITS: Readonly<ParserTraits> = { clusters: false, abbreviations: false };
