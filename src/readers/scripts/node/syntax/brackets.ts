const [TAB, NEWLINE, RETURN, SPACE, QUOTE, DOLLAR, APOSTROPHE, OPEN_PAREN, CLOSE_PAREN, STAR, SLASH] =
  codes('\t\n\r "$\'()*/');
const [OPEN_SQUARE, BACKSLASH, CLOSE_SQUARE, BACKTICK, OPEN_BRACE, CLOSE_BRACE] = codes('[\\]`{}');

/** A shorter block is scanned again faster than it is remembered. */
const MIN_REMEMBERED_LENGTH = 200;
/** How far back the word before a slash or a parenthesis is looked for. */
const KEYWORD_REACH = 12;
const ENDS_OPERAND = /(?:[\w$\]'"`\u0080-\uffff]|\+\+|--)$/;
const KEYWORD_BEFORE_OPERAND =
  /(?<![\w$.#])(?:return|typeof|case|in|of|void|delete|throw|else|do|yield|await|instanceof)$/;
const KEYWORD_BEFORE_CONDITION = /(?<![\w$.#])(?:if|while|for|with)\s*$/;

function codes(characters: string): number[] {
  return [...characters].map((character) => character.charCodeAt(0));
}

/** Finds where a block of JavaScript ends, many times faster than parsing it would. */
export class Brackets {
  /** How many characters have been looked at. */
  scanned = 0;
  private readonly closers = new Map<number, number>();

  constructor(private readonly text: string) {}

  /** The position of the bracket that closes the `{` or `[` at `start`, or -1 if the text is damaged. */
  closerOf(start: number): number {
    const known = this.closers.get(start);
    if (known !== undefined) return known;
    const end = this.scan(start);
    this.scanned += (end < 0 ? this.text.length : end) - start;
    return end;
  }

  private scan(start: number): number {
    const { text } = this;
    /** Where each open brace or square bracket is, or -1 for the `${` of a template. */
    const braces: number[] = [];
    const parentheses: number[] = [];
    let lastOpened = start;
    /** The last character that is neither space nor comment. */
    let previous = start;
    for (let at = start; at >= 0 && at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === NEWLINE || code === TAB || code === RETURN) continue;
      if (code === OPEN_BRACE || code === OPEN_SQUARE) braces.push(at);
      else if (code === OPEN_PAREN) parentheses.push(at);
      else if (code === CLOSE_PAREN) lastOpened = parentheses.pop() ?? start;
      else if (code === QUOTE || code === APOSTROPHE) at = this.endOfQuoted(at, code);
      else if (code === BACKTICK) at = this.endOfTemplatePart(at, braces);
      else if (code === CLOSE_BRACE || code === CLOSE_SQUARE) {
        const opener = braces.pop() ?? start;
        if (opener < 0) at = this.endOfTemplatePart(at, braces);
        else if (at - opener >= MIN_REMEMBERED_LENGTH) this.closers.set(opener, at);
        if (opener === start) return at;
      } else if (code === SLASH) {
        const next = text.charCodeAt(at + 1);
        if (next === SLASH || next === STAR) {
          const end = next === SLASH ? text.indexOf('\n', at) : text.indexOf('*/', at + 2);
          if (end < 0) return -1;
          at = next === SLASH ? end : end + 1;
          continue;
        }
        if (this.expectsOperand(previous, lastOpened)) at = this.endOfQuoted(at, code);
      }
      previous = at;
    }
    return -1;
  }

  /** Whether a slash after the character at `previous` starts a regular expression, and does not divide. */
  private expectsOperand(previous: number, lastOpened: number): boolean {
    const before = (end: number) => this.text.slice(Math.max(0, end - KEYWORD_REACH), end);
    if (this.text.charCodeAt(previous) === CLOSE_PAREN) return KEYWORD_BEFORE_CONDITION.test(before(lastOpened));
    const tail = before(previous + 1);
    return !ENDS_OPERAND.test(tail) || KEYWORD_BEFORE_OPERAND.test(tail);
  }

  /** Of a string or a regular expression. */
  private endOfQuoted(start: number, quote: number): number {
    const { text } = this;
    let isInClass = false;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH) at++;
      else if (code === quote && !isInClass) return at;
      else if (quote === SLASH && (code === OPEN_SQUARE || code === CLOSE_SQUARE)) isInClass = code === OPEN_SQUARE;
    }
    return text.length;
  }

  private endOfTemplatePart(start: number, braces: number[]): number {
    const { text } = this;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === BACKSLASH) at++;
      else if (code === BACKTICK) return at;
      else if (code === DOLLAR && text.charCodeAt(at + 1) === OPEN_BRACE) {
        braces.push(-1);
        return at + 1;
      }
    }
    return text.length;
  }
}
