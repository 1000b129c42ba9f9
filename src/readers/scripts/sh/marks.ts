/**
 * While a script is followed, a word is a string in which private-use characters stand for what comes from the command
 * line. They pass through assignments, concatenation and `eval` as any text does.
 */
const KINDS = {
  /** The argument at a position. */
  argument: 0xe100,
  /** All the arguments from a position on. */
  rest: 0xe200,
  /** The argument at a position, up to its `=`. */
  key: 0xe300,
  /** The argument at a position, less one dash, or two. */
  undashed: 0xe400,
  bare: 0xe500,
  /** The letter that `getopts` found. */
  letter: 0xe600,
  /** The value given to the option of a numbered branch. */
  value: 0xe700,
} as const;
/** Each kind of mark has 256 characters, one for each number. */
export const MAX_NUMBER = 0xff;

export interface Mark {
  kind: keyof typeof KINDS;
  number: number;
}

export const ANY_MARK = /[\ue100-\ue7ff]/;
export const REST_MARK = /[\ue200-\ue2ff]/;

export function mark(kind: Mark['kind'], number = 0): string {
  return String.fromCharCode(KINDS[kind] + Math.min(number, MAX_NUMBER));
}

/** The mark that a word consists of. */
export function markOf(word: string | undefined): Mark | undefined {
  if (word?.length !== 1 || !ANY_MARK.test(word)) return undefined;
  const code = word.charCodeAt(0);
  const kind = (Object.keys(KINDS) as Mark['kind'][]).find((each) => KINDS[each] === code - (code & MAX_NUMBER));
  return kind && { kind, number: code & MAX_NUMBER };
}

/** `$n` of a list of positional parameters. */
export function positionalAt(words: string[], n: number): string {
  const restAt = words.findIndex((word) => markOf(word)?.kind === 'rest');
  if (restAt < 0 || n <= restAt) return words[n - 1] ?? '';
  return mark('argument', (markOf(words[restAt]) as Mark).number + n - 1 - restAt);
}

export function shifted(words: string[], count: number): string[] {
  const restAt = words.findIndex((word) => markOf(word)?.kind === 'rest');
  if (restAt < 0 || count <= restAt) return words.slice(count);
  return [mark('rest', (markOf(words[restAt]) as Mark).number + count - restAt)];
}
