import type { ArgumentKind } from '../../spec/model.js';
import { ITALIC, withoutMarks } from './outline.js';
import { isPlaceholder } from './placeholders.js';

export interface Argument {
  kind: Exclude<ArgumentKind, 'none'>;
  /** As written: `FILE`, `<when>`, `{a,b}`. */
  text: string;
  /** Written as a word of its own. */
  separate: boolean;
}

export interface Spelling {
  name: string;
  argument?: Argument;
}

/** The start of an entry in a list of options, such as `-w, --width=COLS`. */
export interface Heading {
  /** The spellings of each option named. */
  options: Spelling[][];
  /** What follows on the line. */
  rest: string;
  /** The end is plain to see: the line ends, or wide space or punctuation follows. A sentence has no such gap. */
  delimited: boolean;
}

/** Dashes, a bracketed negation with its hyphen, and the word or the one sign of punctuation. */
const NAME =
  /\x01?(--?)\x01?(?:\[((?:no|dont|un)-?)\](-?))?([A-Za-z0-9](?:\w|(?:-@|[-.+]+)(?=[A-Za-z0-9])|\+\+)*|[?#@!%~"$&*+/:;^=](?=[ \t,|\]]|$))/y;
const BRACKETED = String.raw`<[^<>]{1,200}>|\{[^{}]{1,400}\}|\[(?:[^\][]|\[(?:[^\][]|\[[^\][]{0,80}\]){0,80}\]){0,200}\]`;
/** One word of an argument. Brackets keep spaces inside it. */
const WORD = new RegExp(
  String.raw`(?:${BRACKETED}|\([^ ()]{1,200}\)|\([^()]{1,60}\|[^()]{1,200}\)|"[^"]{1,40}"|[^\s,|:<[\]{}()]|[,|:](?=[^\s-]))+`,
  'y',
);
/** What comes between two spellings. The group is set if that is white space alone. */
const ALIAS_SEPARATOR =
  /(?:\s*[,|/;]\s*(?:or\s+)?|\s+(?:or|OR|and)\s+|\s+\(| \[ (?=--)|\s+\.{2,}\s+|(\s+))(?=\x01?--?[\w?#@[\x01])/y;
const OPTION_IN_DESCRIPTION = / {2,}--[\w-]+ [a-z]+ [a-z]/y;
const RANGE = /\s*(?:\.{2,3}|to)\s*-(\d)\b/y;
const BEFORE_LONG_NAME = /,? (?=\x01?--\w)/y;
/** What comes between a heading and its description. */
const GAP = /\)?(?:\s*$|(?:[ \t]*(?::|=|\.{3,}|[–—])|[ \t]+(?:--?|#))\s+|:?(?: *[\t\n]| {2})\s*|(?:[,:]|\.{3})$)/y;
const SPACE = /[ \t]+/y;
const SURE_PLACEHOLDER = /^(?:[\x01<{#]|\[(?!-)|\([^ ]*\||[A-Z][A-Z\d_-]*s?(?:$|[^a-zA-Z])|\.\.\.|\w+(?:\|\w+)+$)/;
const PRONOUNCEABLE = /^-(?:[A-Za-z][aeiouy]|[aeiou]|s[cklhnmpt]|[bcdfgpt][hlr])/;
const MAX_SPELLINGS = 40;
const MAX_ARGUMENT_WORDS = 4;

export function startsWithOption(text: string): boolean {
  return /^[\s\x01]*--?[^\s-]/.test(text);
}

/** Undefined unless the text starts with an option. `isTag` says that markup sets the text apart from a description. */
export function parseHeading(text: string, isTag = false): Heading | undefined {
  if (!startsWithOption(text)) return undefined;
  const scanner = new HeadingScanner(text.replace(/\x01(\s+)/g, `$1${ITALIC}`).trim(), isTag);
  return scanner.heading();
}

/** True if the option is the subject of what follows: "-v overrides -q". */
export function startsSentence({ delimited, rest }: Heading): boolean {
  return !delimited && /^(?:are|and|or|can|may|must|will|also|only|option|flag|[a-z]*[a-rt-z]s)\b/.test(rest);
}

class HeadingScanner {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly isTag: boolean,
  ) {}

  heading(): Heading | undefined {
    const options: Spelling[][] = [];
    let current: Spelling[] | undefined;
    let onlySpaceBefore = false;
    let end = 0;
    for (let count = 0; count < MAX_SPELLINGS; count++) {
      const [spelling, ...variants] = this.spellings();
      if (!spelling) break;
      end = this.at;
      if (current && isAlias(current, spelling, onlySpaceBefore)) current.push(spelling);
      else {
        current = [spelling];
        options.push(current);
      }
      for (const variant of variants) options.push([variant]);
      const separator =
        spelling.name.length > 2 && this.peek(OPTION_IN_DESCRIPTION) ? null : this.take(ALIAS_SEPARATOR);
      if (!separator) break;
      onlySpaceBefore = separator[1] !== undefined;
    }
    if (options.length === 0) return undefined;
    this.at = end;
    const delimited = this.take(GAP) !== null;
    // `--count;` and `-n--` are code.
    if (!delimited && !this.isTag && !this.peek(SPACE)) return undefined;
    return { options, rest: this.text.slice(this.at).trim(), delimited };
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at += match[0].length;
    return match;
  }

  private peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  /** One name with its argument, then the other options that the same words stand for: `--[no-]x`, `-1..-9`. */
  private spellings(): Spelling[] {
    const [, dashes = '', negation, hyphen, word = ''] = this.name() ?? [];
    if (word === '') return [];
    const last = /^\d$/.test(word) ? Number(this.take(RANGE)?.[1] ?? 0) : 0;
    if (last > Number(word)) {
      return Array.from({ length: last - Number(word) + 1 }, (_, step) => ({ name: `-${Number(word) + step}` }));
    }
    const spelling = this.withArgument(dashes + word);
    if (negation) return [spelling, { name: dashes + negation + hyphen + word }];
    const isAbbreviated = word.length === 1 && spelling.name.length > 2;
    return isAbbreviated ? [spelling, { ...spelling, name: dashes + word }] : [spelling];
  }

  /** Passes over a family of options if a long spelling follows it: `-NUM, --context=NUM`. */
  private name(): RegExpExecArray | null {
    const start = this.at;
    for (let name = this.take(NAME); name; name = this.take(BEFORE_LONG_NAME) && this.take(NAME)) {
      if (!this.isFamily(name[0], name[4] as string)) return name;
    }
    this.at = start;
    return null;
  }

  /** `--force-<thing>`, `--no-OPTION`, `-SIGNAL` and `-#` each stand for a family of options. */
  private isFamily(written: string, word: string): boolean {
    const after = this.text.slice(this.at, this.at + 4);
    // Constants that run together, as Rust's do: `-n--number--base`.
    if (/\w--\w/.test(word)) return true;
    if (word === '#') return after !== ', --';
    const isItalic = !written.startsWith(ITALIC) && written.includes(ITALIC);
    const capitals = /(?:^|[a-z]-|^no)([A-Z]{3,})$/.exec(word)?.[1];
    // Whatever sign follows a hyphen, the name so far is only a fragment.
    return /^-[^\s-]/.test(after) || isPlaceholder(capitals ?? (isItalic && word.length > 1 ? word : ''));
  }

  private withArgument(written: string): Spelling {
    let name = written;
    const ending = /^\[([a-z][a-z-]*|-[a-z][a-z-]*)\]/.exec(this.text.slice(this.at, this.at + 40));
    if (ending && this.isAbbreviation(name, ending[1] as string, this.at + ending[0].length)) {
      name += ending[1];
      this.at += ending[0].length;
    }
    const [, letter, tail] = /^(-[A-Z])([a-z]{3,})$/.exec(name) ?? /^(-[a-zA-Z])([A-Z]{3,})$/.exec(name) ?? [];
    if (letter && tail && isPlaceholder(tail)) {
      return { name: letter, argument: { kind: 'required', text: tail, separate: false } };
    }
    if (this.take(/\[-\]/y)) return { name };
    // Boost writes `-o [ --output ] arg`.
    this.take(/ \](?= |$)/y);
    const attached = /[=[<{#\x01]|:[\x01<]/.test(this.text.slice(this.at, this.at + 1)) ? this.take(WORD)?.[0] : '';
    // Go's flag packages show a default in place of a name, and `[=false]` for a switch.
    if (/^\[=(?:false|true)\]$/.test(attached ?? '')) return { name };
    const text = attached && !/^\x01*$/.test(attached) ? attached : this.separateWord();
    if (!text) return { name };
    for (let count = 1; count < MAX_ARGUMENT_WORDS && this.separateWord(true); ) count++;
    const isOptional = /^\x01?\[(?!=\])/.test(text) && /\](?:\.\.\.)?$/.test(text);
    return { name, argument: { kind: isOptional ? 'optional' : 'required', text, separate: text !== attached } };
  }

  /** `-d[isplay] host` and `--col[our]`, but not `-d[file]`. */
  private isAbbreviation(name: string, ending: string, end: number): boolean {
    if (name.length > 2) return ending.length <= 2 || (name.length <= 6 && !isPlaceholder(ending));
    return (
      (ending.length > 1 && PRONOUNCEABLE.test(name + ending) && !isPlaceholder(ending)) ||
      /^ [<\x01]/.test(this.text.slice(end, end + 2))
    );
  }

  /** Takes the next word if it belongs to the argument rather than to the description. */
  private separateWord(isFurther = false): string | undefined {
    const start = this.at;
    const space = this.peek(ALIAS_SEPARATOR) ? undefined : this.take(SPACE)?.[0];
    if (space && !isFurther) this.take(/= (?=[\x01<A-Z])/y);
    const word = space && this.take(WORD)?.[0];
    if (word && /^(?!-)(?:.*[\w#%]|\.\.\.)/.test(word) && this.isArgumentWord(word, space === ' ', isFurther))
      return word;
    this.at = start;
    return undefined;
  }

  private isArgumentWord(word: string, isClose: boolean, isFurther: boolean): boolean {
    const endsLine = this.at === this.text.length;
    const endsHeading = this.peek(GAP) !== null || this.peek(ALIAS_SEPARATOR) !== null;
    if (!isClose) {
      if (/^[<{\x01]/.test(word)) return !isFurther;
      if (endsLine) return !isFurther && (this.isTag || /^[A-Z_]{3,}$/.test(word));
      return !isFurther && /^(?: {2,}|\t| +: )/.test(this.text.slice(this.at, this.at + 3)) && !/[.:]$/.test(word);
    }
    if (word.startsWith('(') && !word.includes('|')) return false;
    if (this.isTag) return true;
    if (SURE_PLACEHOLDER.test(word)) return endsHeading || !/^[AI]$/.test(word);
    if (endsHeading) return !isFurther || !endsLine;
    // Two or three plain words before a wide gap: `-geometry width height   Set the size`.
    return /^(?: [^\s.,]+){1,2}(?: {2,}|\t)\S/.test(withoutMarks(this.text.slice(this.at, this.at + 100)));
  }
}

/** `-h --help` is one option, but `-depth -mount`, `--color, --no-color` and `-a, --all, -b` are two. */
function isAlias(option: Spelling[], { name }: Spelling, onlySpaceBefore: boolean): boolean {
  const previous = (option.at(-1) as Spelling).name;
  if (option.some((other) => name.replace(/^(--?)no-?/, '$1') === other.name && name !== other.name)) return false;
  const shape = (each: string): number => (each.length === 2 ? 0 : each.startsWith('--') ? 2 : 1);
  if (name.length === 2 && option[0]?.name.length === 2 && previous.length > 2) return false;
  return !onlySpaceBefore || shape(previous) !== shape(name) || shape(name) === 2;
}
