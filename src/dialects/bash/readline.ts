import type { Candidate, Completion } from '../../complete/completion.js';
import type { Word } from '../../complete/line.js';
import { escapeForBash } from './quote.js';

/** The state of bash's line editor at a TAB. */
export interface Readline {
  /** COMP_WORDBREAKS */
  wordBreaks: string;
  /** COMP_TYPE, as a character. */
  type: string;
  columns: number;
}

export interface ReadlineMatches {
  /** The part of the stem that readline will replace, and that a match therefore has to start with. */
  lead: string;
  /** Ready for COMPREPLY. */
  matches: string[];
  /** Whether readline should put a space after the match that it inserts. */
  addsSpace: boolean;
}

const ONLY_LISTS = '?';
const INSERTS_COMMON_START = '\t';
const CYCLES = '%';
const INSERTS_COMMON_START_AND_LISTS = '!@';
const UNLIKE_ANY_ESCAPE = '.';
const MAX_NAME_COLUMN = 32;
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;

/** Readline replaces only the end of a word, inserts a match as it is, and knows nothing of descriptions. */
export function toReadline({ stem, candidates }: Completion, word: Word, readline: Readline): ReadlineMatches {
  const kept = keptLength(word, readline.wordBreaks);
  const quote = word.openQuote?.mark;
  const lead = escapeForBash(stem.slice(kept), quote);
  const addsSpace = !candidates.some(({ unfinished }) => unfinished);
  if (readline.type === ONLY_LISTS) return { lead, matches: describe(candidates, readline.columns), addsSpace };
  const typed = candidates
    .map((each) => ({ ...each, text: escapeForBash((stem + each.text).slice(kept), quote) }))
    .filter(({ text }) => text !== '');
  // menu-complete inserts each match in turn, with one setting for all, so those that want a space bring their own.
  if (readline.type === CYCLES && !addsSpace && !quote) {
    return { lead, matches: typed.map(({ text, unfinished }) => (unfinished ? text : `${text} `)), addsSpace };
  }
  // What is inserted stays clear of the descriptions only if the names differ, and readline may ignore case.
  const lists =
    INSERTS_COMMON_START_AND_LISTS.includes(readline.type) &&
    new Set(typed.map(({ text }) => text.toLowerCase())).size > 1;
  if (lists) return { lead, matches: describe(typed, readline.columns), addsSpace };
  const matches = typed.map(({ text }) => (quote ? withinQuote(text, quote.at(-1) as string) : text));
  if (readline.type === INSERTS_COMMON_START && candidates.length > 1) {
    // Readline would stop in the middle of an escape: `a\` is common to `a\$` and `a\"`. A shorter match holds it back.
    const common = escapeForBash(commonStart(candidates.map(({ text }) => stem + text)).slice(kept), quote);
    if (commonStart(typed.map(({ text }) => text)).length > common.length) matches.push(common || UNLIKE_ANY_ESCAPE);
  }
  return { lead, matches, addsSpace };
}

/** Readline takes a match's first `mark` for the opening one, and drops that. It takes a last one for the closing one. */
function withinQuote(text: string, mark: string): string {
  return (text.startsWith(mark) ? mark : '') + text + (text.endsWith(mark) ? mark : '');
}

function commonStart([first = '', ...others]: readonly string[]): string {
  let length = first.length;
  for (const text of others) while (!text.startsWith(first.slice(0, length))) length--;
  return first.slice(0, length);
}

function keptLength({ text, bare, openQuote }: Word, wordBreaks: string): number {
  if (openQuote) return openQuote.offset;
  const last = bare.findLast((offset) => wordBreaks.includes(text.charAt(offset)));
  if (last === undefined) return 0;
  // bash counts `@` as part of the word that it starts.
  return text[last] === '@' ? last : last + 1;
}

function describe(candidates: readonly Candidate[], columns: number): string[] {
  const nameColumn = candidates.reduce((width, { text }) => Math.max(width, Math.min(text.length, MAX_NAME_COLUMN)), 0);
  return candidates.map(({ text, description }) => {
    const head = `${text.padEnd(nameColumn)}  -- `;
    const room = columns - 1 - head.length;
    return description && room > 3 ? head + shorten(description, room) : text;
  });
}

function shorten(text: string, room: number): string {
  if (text.length * 2 <= room) return text;
  if (/^[ -~]*$/.test(text)) return text.length <= room ? text : `${text.slice(0, room - 3)}...`;
  let fitting = '';
  let width = 0;
  for (const character of text) {
    width += WIDE.test(character) ? 2 : 1;
    if (width > room) return `${fitting}...`;
    if (width <= room - 3) fitting += character;
  }
  return text;
}
