import { type Data, isName, WORD } from './data.js';
import { offsetsIn } from './lists.js';

/** One field of every row. */
export type Column<Cell> = (Cell | undefined)[];

/** This many strings of a row's list show what it holds. Nobody gives a command more aliases. */
const MAX_LISTED = 8;
/** A column of letters has the initial of a word of the name in at least this share of its rows. */
const INITIALS_SHARE = 1 / 3;
/** A field with this share of the fullest one's sentences is preferred if it comes first, as a summary does. */
const SUMMARY_SHARE = 0.8;
const LETTER = /^-?([A-Za-z\d?#@])$/;

export function given<Cell>(column: Column<Cell>): Cell[] {
  return column.filter((cell) => cell !== undefined);
}

export function isSentence(text: string | undefined): text is string {
  return text !== undefined && /^(?!usage:)[^\s<[-]\S*,? +[\w`'"(.-]{1,40}(?: |$|[^\s\]>])/i.test(text.trimStart());
}

/** In how many rows the text has a word of the name, as "delete entries" has for `--delete`. */
export function echoCount(names: Column<string>, texts: Column<string>): number {
  return texts.filter((text, row) =>
    names[row]?.split('-').some((word) => word.length > 2 && text?.toLowerCase().includes(word)),
  ).length;
}

/** The one with the highest score, the first among equals, if that is above zero. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  let [found, highest]: [Item | undefined, number] = [undefined, 0];
  for (const item of items) {
    const value = score(item);
    if (value > highest) [found, highest] = [item, value];
  }
  return found;
}

/**
 * Options with no letter get codes from 256 or 1000 up, one after the other, and the low byte of 353 is an `a`. A letter
 * in one byte with flags in the next looks alike, but does not count up.
 */
function holdsWideCodes(codes: readonly number[]): boolean {
  const wide = new Set(codes.filter((code) => code > 0xff));
  const counted = [...wide].filter((code) => wide.has(code - 1) || wide.has(code + 1));
  const hasPlainLetters = codes.some((code) => code <= 0xff && LETTER.test(String.fromCharCode(code)));
  return hasPlainLetters && (wide.size === 1 || 2 * counted.length > wide.size);
}

/** Structs of one type that is not known. What each field means is told from what all of them hold there. */
export class Records {
  readonly offsets: number[];

  /** `rows` are the addresses where they start. */
  constructor(
    readonly data: Data,
    readonly rows: readonly number[],
    readonly bytes: number,
  ) {
    this.offsets = offsetsIn(bytes).filter((offset) => rows.some((row) => data.word(row + offset) !== 0));
  }

  texts(offset: number): Column<string> {
    return this.rows.map((row) => this.data.text(row + offset));
  }

  /** For each row, the string in a field, or else those in the list that the field points to. */
  textLists(offset: number): string[][] {
    const { data } = this;
    const lists = this.rows.map((row) => data.textList(row + offset, MAX_LISTED));
    const texts = this.texts(offset);
    const isListed = lists.filter((list) => list.length > 0).length >= given(texts).length;
    return isListed ? lists : texts.map((text) => (text === undefined ? [] : [text]));
  }

  /** The fields that hold nothing but names, each as the names in every row. */
  nameColumns(): { offset: number; names: string[][] }[] {
    return this.offsets
      .map((offset) => ({ offset, names: this.textLists(offset) }))
      .filter(({ names }) => names.some((each) => each.length > 0) && names.flat().every(isName));
  }

  /** The field that mostly holds sentences, itself or among the first strings that it leads to. */
  descriptions(isUsage: (text: string) => boolean = () => false): Column<string> {
    const columns = this.offsets.map((offset) =>
      this.textLists(offset).map((texts) => texts.slice(0, 2).find((text) => isSentence(text) && !isUsage(text))),
    );
    const most = Math.max(0, ...columns.map((column) => new Set(given(column)).size));
    const index = columns.findIndex((column) => new Set(given(column)).size >= Math.max(SUMMARY_SHARE * most, 1));
    const column = columns[index];
    if (!column || 4 * given(column).length < this.rows.length) return [];
    const texts = this.texts(this.offsets[index] as number);
    return column.map((text, row) => text ?? (isUsage(texts[row] ?? '') ? undefined : texts[row]));
  }

  /** The field that mostly points to code. */
  functions(): Column<number> {
    const { data, rows } = this;
    const columns = this.offsets.map((offset) =>
      rows.map((row) => (data.kindAt(row + offset) === 'code' ? data.word(row + offset) : undefined)),
    );
    return best(columns, (column) => (2 * given(column).length >= rows.length ? new Set(column).size : 0)) ?? [];
  }

  /** The offsets of the words that hold neither a pointer nor the length that goes with one. */
  numberOffsets(): number[] {
    const { data, rows } = this;
    const holdsPointers = (offset: number): boolean => {
      const filled = rows.filter((row) => data.word(row + offset) !== 0);
      const pointing = filled.filter((row) => data.kindAt(row + offset) !== 'number');
      return 2 * pointing.length > filled.length || rows.some((row) => data.text(row + offset) !== undefined);
    };
    const pointers = new Set(this.offsets.filter(holdsPointers));
    return this.offsets.filter((offset) => !pointers.has(offset) && !(data.isSized && pointers.has(offset - WORD)));
  }

  /** Each byte of the fields that hold numbers. */
  byteColumns(): number[][] {
    return this.numberBytes().map((offset) => this.rows.map((row) => this.data.integer(row + offset, 1)));
  }

  private numberBytes(): number[] {
    return this.numberOffsets().flatMap((offset) => offsetsIn(WORD, 1).map((byte) => offset + byte));
  }

  /** The field of letters, as characters or as strings. It is told from other numbers by matching the initials. */
  letters(names: Column<string>): Column<string> {
    const { data, rows } = this;
    const characters = this.numberBytes().flatMap((offset) => {
      const codes = (size: 1 | 2): number[] => rows.map((row) => data.integer(row + offset, size));
      const sizes = holdsWideCodes(codes(2)) ? ([2] as const) : ([2, 1] as const);
      return sizes.map((size) => codes(size).map((code) => String.fromCharCode(code)));
    });
    const columns = [...characters, ...this.offsets.map((offset) => this.texts(offset))].map((column) =>
      column.map((text) => LETTER.exec(text ?? '')?.[1]),
    );
    const matches = (letters: Column<string>): number => {
      const pairs = letters.flatMap((letter, row) => {
        const name = names[row]?.replace(/^-+/, '');
        return letter && name && name.length > 1 ? letter + name : [];
      });
      const distinct = [...new Set(pairs)].map((pair) => pair.toLowerCase());
      const matching = distinct
        .filter((pair) => pair[0] === pair[1] || pair.includes(`-${pair[0]}`))
        .map((pair) => pair[0]);
      return new Set(matching).size >= 2 && matching.length >= INITIALS_SHARE * distinct.length ? matching.length : 0;
    };
    return best(columns, matches) ?? [];
  }
}
