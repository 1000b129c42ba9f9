import { isWithin } from '../../../gaps/budget.js';

/** How much text beside a token is looked at to tell its kind. Matching against all the rest would be quadratic. */
const CONTEXT_LENGTH = 80;
/** `text` is the content of a string, regex or `qw`, the opening bracket of a group, and otherwise the token itself. */
export interface Token {
  type: 'word' | 'variable' | 'operator' | 'number' | 'string' | 'template' | 'words' | 'regex' | 'other' | 'group';
  text: string;
  /** The tokens inside a group. */
  inside: Token[];
}

const NONE: Token[] = [];
/** Of brackets. What reads the tokens recurses, and has to stay within our own stack. */
const MAX_DEPTH = 200;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
const BLANK = /(?:[ \t]+|#.*)*/y;
const WORD = /[A-Za-z_]\w*(?:::\w+)*(?:::)?/y;
const PROTOTYPE = /\([$@%&*;\\[\]_+]*\$\)/y;
const NUMBER = /\d[\w.]*/y;
const VARIABLE = /(?:\$#|[$@%&])\$*(?:(?:::)?\w+(?:::\w+)*|\^\w|(?=\{))|\$[^\s\w{]/y;
const OPERATOR = /=>|->|[=!]~|[<>=!]=|&&=?|\|\|=?|\/\/=?|\+\+|--|\.\.\.?|[-+*/.]=|[^\s]/y;
const HEREDOC = /<<(~?)(?:[ \t]*"([^"\n]*)"|[ \t]*'([^'\n]*)'|\\?([A-Za-z_]\w*))/y;
const QUOTING: Record<string, Token['type']> = {
  q: 'string',
  qq: 'template',
  qw: 'words',
  m: 'regex',
  qr: 'regex',
  qx: 'other',
  s: 'other',
  tr: 'other',
  y: 'other',
};
const BEFORE_TERM = /^(?:if|elsif|unless|while|until|and|or|not|return|split|grep|map|when|join|push|print|x|eq|ne)$/;

/** Splits Perl into tokens, nested by their brackets. Perl has no grammar short of perl itself, and this needs none. */
export function tokenize(source: string): Token[] {
  return new Tokenizer(source).run();
}

class Tokenizer {
  private at = 0;
  private readonly open: Token[][] = [[]];
  private readonly heredocs: string[] = [];

  constructor(private readonly source: string) {}

  run(): Token[] {
    this.skipPod();
    for (this.take(BLANK); this.at < this.source.length; this.take(BLANK)) {
      const character = this.source.charAt(this.at);
      if (character === '\n') this.startLine();
      else if (character === '(' && this.take(PROTOTYPE))
        this.open.at(-1)?.push({ type: 'group', text: '(', inside: NONE });
      else if ('([{'.includes(character)) {
        const inside: Token[] = [];
        this.open.at(-1)?.push({ type: 'group', text: this.source.charAt(this.at++), inside });
        if (isWithin(this.open.length + 1, MAX_DEPTH, { doing: 'reading the script', unit: 'nested brackets' }))
          this.open.push(inside);
      } else if (')]}'.includes(character)) {
        this.at++;
        if (this.open.length > 1) this.open.pop();
      } else {
        const [type, text] = this.next(character);
        if (type === 'word' && (text === '__END__' || text === '__DATA__')) break;
        this.open.at(-1)?.push({ type, text, inside: NONE });
      }
    }
    return this.open[0] ?? [];
  }

  private next(character: string): [Token['type'], string] {
    const previous = this.open.at(-1)?.at(-1);
    const wantsTerm =
      !previous ||
      (previous.type === 'operator' && !/^(?:\+\+|--)$/.test(previous.text)) ||
      (previous.type === 'word' && BEFORE_TERM.test(previous.text)) ||
      (previous.text === '{' &&
        previous.type === 'group' &&
        /\n\s*$/.test(this.source.slice(Math.max(0, this.at - CONTEXT_LENGTH), this.at)));
    if (character === "'") return ['string', this.delimited().replace(/\\(['\\])/g, '$1')];
    if (character === '"') return ['template', this.delimited()];
    if (character === '`') return ['other', this.delimited()];
    if (character === '/' && wantsTerm) return this.quoted('m');
    const word = this.take(WORD);
    if (word) {
      const following = this.source.slice(this.at, this.at + CONTEXT_LENGTH);
      const isName = /^(?:->|sub|-)$/.test(previous?.text ?? '') || /^\s*(?:=>|[,;)}])|^\s+=/.test(following);
      const quotes =
        Object.hasOwn(QUOTING, word) && (!isName || is(previous, 'operator', /^[=!]~$/) || /^,\S/.test(following));
      if (word === 'format' && /^[ \t]+\w*[ \t]*=[ \t]*\n/.test(this.source.slice(this.at, this.at + CONTEXT_LENGTH)))
        this.heredocs.push('.');
      return quotes ? this.quoted(word) : ['word', word];
    }
    HEREDOC.lastIndex = this.at;
    const heredoc = character === '<' ? HEREDOC.exec(this.source) : null;
    if (heredoc) {
      this.at = HEREDOC.lastIndex;
      this.heredocs.push(heredoc[2] ?? heredoc[3] ?? heredoc[4] ?? '');
      return ['other', ''];
    }
    const variable = this.take(VARIABLE);
    if (variable) return ['variable', variable];
    const number = this.take(NUMBER);
    return number ? ['number', number] : ['operator', this.take(OPERATOR) || this.source.charAt(this.at++)];
  }

  private quoted(operator: string): [Token['type'], string] {
    const type = QUOTING[operator] as Token['type'];
    this.take(/\s*/y);
    const isBracketed = this.source.charAt(this.at) in CLOSERS;
    const text = this.delimited();
    if (/^(?:s|tr|y)$/.test(operator)) {
      if (isBracketed) this.take(/\s*/y);
      else this.at--;
      this.delimited();
    }
    if (operator[0] === 'q' && operator !== 'qr') return [type, text];
    const flags = this.take(/[a-z]*/y);
    // A substitution that strips an option off is a test for it too.
    if (operator === 's') return ['regex', `${text}.`];
    return [type, flags.includes('x') ? text.replace(/\\.|\s+|#.*/g, (part) => (part[0] === '\\' ? part : '')) : text];
  }

  private delimited(): string {
    const { source } = this;
    const opener = source.charAt(this.at);
    const closer = CLOSERS[opener] ?? opener;
    const start = ++this.at;
    for (let depth = 1; this.at < source.length; this.at++) {
      const character = source[this.at];
      if (character === '\\') this.at++;
      else if (character === closer && --depth === 0) break;
      else if (character === opener) depth++;
    }
    return source.slice(start, this.at++);
  }

  private startLine(): void {
    this.at++;
    for (const terminator of this.heredocs.splice(0)) {
      while (this.at < this.source.length && this.take(/[^\n]*\n?/y).trim() !== terminator.trim());
    }
    this.skipPod();
  }

  private skipPod(): void {
    while (this.source[this.at] === '=' && /[a-z]/.test(this.source.charAt(this.at + 1))) {
      const end = this.source.indexOf('\n=cut', this.at - 1);
      this.at = end < 0 ? this.source.length : end + 1;
      this.take(/[^\n]*\n?/y);
    }
  }

  private take(pattern: RegExp): string {
    const start = this.at;
    pattern.lastIndex = start;
    if (pattern.test(this.source)) this.at = pattern.lastIndex;
    return this.source.slice(start, this.at);
  }
}

/** The brand keeps a failed test from narrowing the token's type to nothing. */
export function is(
  token: Token | undefined,
  type: Token['type'],
  text?: string | RegExp,
): token is Token & { passed: true } {
  return (
    token?.type === type &&
    (text === undefined || (typeof text === 'string' ? token.text === text : text.test(token.text)))
  );
}

/** Whether any token passes, at any depth. */
export function contains(tokens: Token[], test: (token: Token, at: number, siblings: Token[]) => boolean): boolean {
  return tokens.some(
    (token, at) => test(token, at, tokens) || (token.type === 'group' && contains(token.inside, test)),
  );
}

/** The runs of tokens between the operators that match. */
export function splitAt(tokens: Token[], separator: RegExp): Token[][] {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if ((token.type === 'operator' || token.type === 'word') && separator.test(token.text)) runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs.filter((run) => run.length > 0);
}

/** The statements of a block. Each part of an `if` chain is one, ending in its own block. */
export function statementsOf(tokens: Token[]): Token[][] {
  const statements: Token[][] = [[]];
  for (const token of tokens) {
    const current = statements.at(-1) as Token[];
    const isLabel = is(token, 'operator', ':') && current.length === 1 && is(current[0], 'word', /^[A-Z_\d]+$/);
    if (isLabel) current.pop();
    else if (is(token, 'operator', ';')) statements.push([]);
    else {
      current.push(token);
      const startsCompound =
        current.length === 1 ||
        is(
          current[0],
          'word',
          /^(?:if|elsif|else|unless|while|until|for|foreach|sub|given|when|default|continue|package|BEGIN|END)$/,
        );
      if (is(token, 'group', '{') && startsCompound) statements.push([]);
    }
  }
  return statements.filter((statement) => statement.length > 0);
}
