/** Where shells differ in how they split a line into words. */
export interface Syntax {
  /** `$'...'` is a quote. */
  dollarQuotes: boolean;
  /** A command between backticks is substituted. */
  backticks: boolean;
  /** `<(...)` is a word, and no redirection. */
  processSubstitution: boolean;
  /** A backslash escapes `'` and itself between single quotes. */
  escapesInSingleQuotes: boolean;
  /** Backticks and `r#'...'#` are quotes too. Only between double quotes does a backslash escape, and `$` is plain there. */
  quotesAsNushell?: true;
}

export const SH_SYNTAX: Syntax = {
  dollarQuotes: true,
  backticks: true,
  processSubstitution: true,
  escapesInSingleQuotes: false,
};

export interface Word {
  /** With quotes and escapes removed. An expansion stays as it was typed. */
  text: string;
  /** The offsets in `text` of the characters that were neither quoted nor escaped. */
  bare: number[];
  /** Holds a variable or a substitution, so its value is not known. */
  expands: boolean;
  /** The quote that the line ends in, and the offset in `text` at which it opened. */
  openQuote?: { mark: string; offset: number };
}

/** The innermost command that the line ends in, without its redirections. */
export interface SimpleCommand {
  before: Word[];
  /** The word that the line ends in; empty after a blank. */
  current: Word;
  /** The commands that come before it in the same list, such as `cd web` in `cd web && make`. */
  earlier: Word[][];
}

const REDIRECTION = /&?(?:<<<|<<-?|<[&>]?|>>?[&|!?]?)/y;
const RAW_STRING = /r(#+)'(.*?)'\1/sy;
const DESCRIPTOR = /^(?:\d+|\{\w+\})$/;

/** One level of nesting: the line itself, or a substitution in it. */
class Level {
  words: Word[] = [];
  earlier: Word[][] = [];
  word: Word | undefined;
  inRedirection = false;

  constructor(readonly closer?: string) {}

  openWord(): Word {
    this.word ??= { text: '', bare: [], expands: false };
    return this.word;
  }

  add(text: string): void {
    this.openWord().text += text;
  }

  addBare(character: string): void {
    const word = this.openWord();
    word.bare.push(word.text.length);
    word.text += character;
  }

  endWord(): void {
    if (!this.word) return;
    if (!this.inRedirection) this.words.push(this.word);
    this.word = undefined;
    this.inRedirection = false;
  }

  endCommand(): void {
    this.endWord();
    if (this.words.length > 0) this.earlier.push(this.words);
    this.words = [];
    this.inRedirection = false;
  }
}

class LineReader {
  private readonly outer: Level[] = [];
  private level = new Level();
  private position = 0;

  constructor(
    private readonly line: string,
    private readonly syntax: Syntax,
  ) {}

  read(): SimpleCommand | undefined {
    while (this.position < this.line.length) {
      const character = this.line.charAt(this.position++);
      const quote = this.level.word?.openQuote?.mark;
      if (character === '#' && !this.level.word) {
        this.position = this.line.indexOf('\n', this.position);
        if (this.position < 0) return undefined;
      } else if (quote) this.readQuoted(character, quote);
      else this.readUnquoted(character);
    }
    const { inRedirection, words, earlier } = this.level;
    return inRedirection ? undefined : { before: words, current: this.level.openWord(), earlier };
  }

  private readQuoted(character: string, quote: string): void {
    const next = this.line.charAt(this.position);
    if (character === quote.at(-1)) delete this.level.openWord().openQuote;
    else if (character === '\\' && next !== '' && this.escapedWithin(quote).includes(next)) this.readEscaped();
    else if (quote !== '"' || this.syntax.quotesAsNushell || !this.readExpansion(character)) this.level.add(character);
  }

  private escapedWithin(quote: string): string {
    if (quote === '"' && this.syntax.quotesAsNushell) return '"\'\\/(){}$^#|~';
    if (quote === '"') return '"\\$`\n';
    return quote === "$'" || this.syntax.escapesInSingleQuotes ? "'\\" : '';
  }

  private readUnquoted(character: string): void {
    const { level } = this;
    const next = this.line.charAt(this.position);
    if (this.syntax.quotesAsNushell && this.readAsNushell(character)) return;
    if (character === '\\') this.readEscaped();
    else if (character === ' ' || character === '\t') level.endWord();
    else if (character === "'" || character === '"') this.openQuote(character);
    else if (character === '$' && next === "'" && this.syntax.dollarQuotes) {
      this.position++;
      this.openQuote("$'");
    } else if (character === level.closer) this.level = this.outer.pop() as Level;
    else if (character === '(') this.nest(')');
    else if ((character === '<' || character === '>') && next === '(' && this.syntax.processSubstitution)
      level.endWord();
    else if (this.readExpansion(character) || this.readRedirection()) return;
    else if (';&|)\n'.includes(character)) level.endCommand();
    else level.addBare(character);
  }

  private readAsNushell(character: string): boolean {
    RAW_STRING.lastIndex = this.position - 1;
    const raw = this.level.word ? null : RAW_STRING.exec(this.line);
    if (raw) {
      this.level.add(raw[2] as string);
      this.position = RAW_STRING.lastIndex;
    } else if (character === '`') this.openQuote(character);
    else if ('\\&<>'.includes(character)) this.level.addBare(character);
    else return false;
    return true;
  }

  private readEscaped(): void {
    const escaped = this.line.charAt(this.position++);
    if (escaped !== '\n') this.level.add(escaped);
  }

  private openQuote(mark: string): void {
    const word = this.level.openWord();
    word.openQuote = { mark, offset: word.text.length };
  }

  private readExpansion(character: string): boolean {
    if (character === '`' && this.syntax.backticks) this.nest('`');
    else if (character !== '$') return false;
    else if (this.line[this.position] === '(') {
      this.position++;
      this.nest(')');
    } else {
      this.level.add('$');
      this.level.openWord().expands = true;
    }
    return true;
  }

  private readRedirection(): boolean {
    REDIRECTION.lastIndex = this.position - 1;
    if (!REDIRECTION.test(this.line)) return false;
    this.position = REDIRECTION.lastIndex;
    if (DESCRIPTOR.test(this.level.word?.text ?? '')) this.level.word = undefined;
    this.level.endWord();
    this.level.inRedirection = true;
    return true;
  }

  private nest(closer: string): void {
    this.level.add('$()');
    this.level.openWord().expands = true;
    this.outer.push(this.level);
    this.level = new Level(closer);
  }
}

/**
 * Reads a command line up to the cursor. Nothing in it is evaluated. Undefined where the cursor is not in a word of a
 * command: in a comment, or in the target of a redirection.
 */
export function readLine(line: string, syntax: Syntax = SH_SYNTAX): SimpleCommand | undefined {
  return new LineReader(line, syntax).read();
}

export function isUnquoted(word: Word): boolean {
  return word.bare.length === word.text.length;
}
