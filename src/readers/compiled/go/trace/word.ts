/** A value that is not known, though something about it is. It can be moved and stored, but not computed with. */
export abstract class Note {}

/** The pointer of a string that is not known, with what that was made from: its format, or its untranslated text. */
export class Draft extends Note {
  constructor(readonly text: string) {
    super();
  }
}

/** A bigint only where a number would lose bits. Undefined is a value of which nothing is known. */
export type Word = number | bigint | Note | undefined;

export function isKnown(word: Word): word is number | bigint {
  return typeof word === 'number' || typeof word === 'bigint';
}

/** A string is a pointer and a length, and an interface a type and a pointer. */
export const PAIR_BYTES = 16;

/** What instructions load from and store to. */
export interface Storage {
  load(address: number, size: number): Word;
  store(address: number, size: number, value: Word): void;
  copy(target: Word, source: Word, length: Word): void;
  fill(target: Word, byte: Word, length: Word): void;
}
