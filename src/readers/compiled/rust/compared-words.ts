import type { OnCompare } from '../../../native/trace/tracer.js';

/**
 * Characters that are in no name, each of which stands for one place in a word. They are not letters, so a change of
 * case leaves them, and the small ones come last, since a count can look like those.
 */
const BLANKS = `~|{}^\`@?<>;*&%$#!${String.fromCharCode(31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14)}`;
const LENGTHS = [...BLANKS].map((_, index) => index + 1);
const NAME_PART = /^[\w.+-]+$/;
/**
 * For one length. A word takes one try, or one for each letter where it is compared in a loop. Code that leads to more
 * scans a text for kinds of characters, and has no words.
 */
const MAX_TRIES = 200;
/** What such code gives if it asks for one character only. */
const REPEATED = /^(.)\1\1+$/;

/** It is in no list, so a parser that takes it takes any word. */
export const NO_WORD = 'qzx';
const FREE_FORMS = [NO_WORD, `/${NO_WORD}`];
/** One word that a text is compared with is a special case, such as `auto`. More are a list. */
export const MIN_LISTED = 2;

/** Evaluates the code under study on a text. */
export type Attempt = (text: string, onCompare: OnCompare) => void;

/** Letters that the code held against some of the blanks. */
interface Hint {
  offset: number;
  letters: string;
  block: number;
}

export function blankWord(length: number): string {
  return BLANKS.slice(0, length);
}

/**
 * The words that some code compares a text with, after a prefix. A compiler turns a `match` on a text into
 * comparisons of integers, so there is no table to read. The code is given blanks, which are filled in with what they are
 * compared with, until none is left.
 */
export function comparedWords(attempt: Attempt, prefix = '', lengths = LENGTHS): string[] {
  const words: string[] = [];
  // Code that scans shows that soonest in a long text.
  for (const length of lengths.toReversed()) {
    const found = wordsOfLength(attempt, prefix, length);
    if (!found) return [];
    words.push(...found.filter((word) => !REPEATED.test(word.slice(prefix.length))));
  }
  return words.sort();
}

/** The values of a parser that `takes` only some words. Empty if it takes any, or any path. */
export function takenWords(attempt: Attempt, takes: (text: string) => boolean): string[] {
  const words = FREE_FORMS.some(takes) ? [] : comparedWords(attempt).filter(takes);
  if (words.length < MIN_LISTED) return [];
  // A parser that ignores case has compared each word in lower case too.
  const spelled = words.filter((word) => word !== word.toLowerCase()).map((word) => word.toLowerCase());
  const distinct = words.filter((word) => !spelled.includes(word) || !takes(word.toUpperCase()));
  const digits = words.every((word) => /^\d+$/.test(word)) ? [...'0123456789'].filter(takes) : [];
  return [...digits, ...distinct];
}

function wordsOfLength(attempt: Attempt, prefix: string, length: number): string[] | undefined {
  const words = new Set<string>();
  const waiting = new Map([[prefix + blankWord(length), new Set<string>()]]);
  let tries = 0;
  for (const [text, known] of waiting) {
    if (++tries > MAX_TRIES) return undefined;
    const hints = hintsFor(attempt, text, length);
    // What was compared before these letters were filled in belongs to other words.
    const fresh = [...hints].flatMap(([key, hint]) => (known.has(key) ? [] : hint));
    for (const filled of fillings(text, fresh)) {
      if (/^[-_.+]/.test(filled.slice(prefix.length))) continue;
      if (!hasBlank(filled)) words.add(filled);
      else if (!waiting.has(filled)) waiting.set(filled, new Set([...known, ...hints.keys()]));
    }
  }
  return [...words];
}

function hasBlank(text: string): boolean {
  return [...text].some((character) => BLANKS.includes(character));
}

function hintsFor(attempt: Attempt, text: string, length: number): Map<string, Hint> {
  const hints = new Map<string, Hint>();
  const isBlank = new Uint8Array(256);
  for (const character of text) isBlank[character.charCodeAt(0)] = Number(hasBlank(character));
  const isOurs = (byte: number): boolean => isBlank[byte] === 1;
  const note = (ours: Buffer, theirs: Buffer, block: number): void => {
    if (!ours.some(isOurs)) return;
    const [piece, letters] = [withoutPadding(ours), withoutPadding(theirs)];
    const offset = text.indexOf(piece);
    // A lone letter is also what a search among several is steered by, and need not be one of them.
    if (offset < 0 || letters.length !== piece.length || (length === 1 && piece.length === 1)) return;
    const fits = [...piece].every((character, at) => hasBlank(character) || character === letters[at]);
    if (fits && NAME_PART.test(letters)) hints.set(`${offset} ${letters} ${block}`, { offset, letters, block });
  };
  attempt(text, (left, right, block) => {
    note(left, right, block);
    note(right, left, block);
  });
  return hints;
}

function withoutPadding(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/\0+$/, '');
}

/**
 * The pieces of one word are compared in one block of code, and may overlap. Single letters are compared from left to
 * right. Those that all places are held against, as in a change of case, then lead nowhere.
 */
function fillings(text: string, hints: readonly Hint[]): string[] {
  const firstBlank = [...text].findIndex(hasBlank);
  const inPieces = new Set(hints.flatMap(({ letters, block }) => (letters.length > 1 ? block : [])));
  const filled: { text: string; block: number }[] = [];
  for (const { offset, letters, block } of hints) {
    if (!inPieces.has(block) && offset !== firstBlank) continue;
    const last = filled.at(-1);
    const agrees = (character: string, at: number): boolean => {
      const present = last?.text[offset + at] ?? '';
      return present === character || hasBlank(present);
    };
    const continues = last?.block === block && hasBlank(last.text) && [...letters].every(agrees);
    const before = continues ? (filled.pop()?.text ?? text) : text;
    filled.push({ text: before.slice(0, offset) + letters + before.slice(offset + letters.length), block });
  }
  return filled.map((each) => each.text);
}
