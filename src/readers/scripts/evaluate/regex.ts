import type { Run } from './run.js';

/** Far more than matching a name or a help text takes, and far less than backtracking without end. */
const MAX_TRIES = 200_000;
const TRIES_PER_STEP = 4;

const TOKEN =
  /\((?:\?(?:[:=!]|<[=!]|<[^>]*>))?|[)|]|(?:[*+?]|\{\d+(?:,\d*)?\})\??|\[(?:\\.|[^\]\\])*\]|\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)|./gsu;
const QUANTIFIER = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)$/;

/** A character, class, anchor or back reference; or, with `branches`, a group that opens with `token`. */
interface Term {
  token: string;
  branches?: Term[][];
  capture?: number;
  repeat?: { min: number; max: number; isLazy: boolean };
  /** For one that is no group. It cannot backtrack, so the engine's own matcher is safe. */
  test?: RegExp;
}

interface Pattern {
  root: Term;
  /** The name of each capturing group, or '' if it has none. The whole match is the first. */
  names: string[];
}

/** Matches the rest of the pattern from a position. */
type Rest = (at: number) => boolean;

function parsePattern(source: string): Pattern {
  const root: Term = { token: '(', branches: [[]], capture: 0 };
  const [open, names] = [[root], ['']];
  for (const [token] of source.matchAll(TOKEN)) {
    const branches = open.at(-1)?.branches ?? [];
    const terms = branches.at(-1) ?? [];
    const [isQuantifier, sign, least, comma, most, lazy] = QUANTIFIER.exec(token) ?? [];
    if (token === '|') branches.push([]);
    else if (token === ')') open.pop();
    else if (isQuantifier) {
      const min = sign ? Number(sign === '+') : Number(least);
      const max = sign === '?' ? 1 : sign || (comma && !most) ? Number.POSITIVE_INFINITY : Number(most || least);
      Object.assign(terms.at(-1) ?? {}, { repeat: { min, max, isLazy: lazy === '?' } });
    } else if (token.startsWith('(')) {
      const isCapturing = !/[:=!]$/.test(token);
      const group = { token, branches: [[]], capture: isCapturing ? names.push(token.slice(3, -1)) - 1 : undefined };
      terms.push(group);
      open.push(group);
    } else terms.push({ token });
  }
  return { root, names };
}

/** One search of a text, by backtracking. */
class Search {
  readonly captures: (string | undefined)[] = [];

  constructor(
    private readonly pattern: Pattern,
    private readonly flags: string,
    private readonly text: string,
    private readonly noteTry: () => void,
  ) {}

  once(term: Term, at: number, rest: Rest): boolean {
    const { token, branches, capture } = term;
    if (!branches) {
      const end = this.endOf(term, at);
      return end >= 0 && rest(end);
    }
    this.noteTry();
    const enter = (from: number, then: Rest) => branches.some((terms) => this.sequence(terms, 0, from, then));
    if (token === '(?=' || token === '(?!') return enter(at, () => true) === (token === '(?=') && rest(at);
    if (token === '(?<=' || token === '(?<!') {
      let from = at;
      while (from >= 0 && !enter(from, (end) => end === at)) from--;
      return from >= 0 === (token === '(?<=') && rest(at);
    }
    if (capture === undefined) return enter(at, rest);
    return enter(at, (end) => {
      const before = this.captures[capture];
      this.captures[capture] = this.text.slice(at, end);
      if (rest(end)) return true;
      this.captures[capture] = before;
      return false;
    });
  }

  private sequence(terms: Term[], index: number, at: number, rest: Rest): boolean {
    const term = terms[index];
    if (!term) return rest(at);
    const next: Rest = (end) => this.sequence(terms, index + 1, end, rest);
    return term.repeat ? this.repeated(term, term.repeat, 0, at, next) : this.once(term, at, next);
  }

  private repeated(term: Term, repeat: NonNullable<Term['repeat']>, count: number, at: number, rest: Rest): boolean {
    const { min, max, isLazy } = repeat;
    this.noteTry();
    if (!term.branches && !isLazy) {
      // A loop, since `.*` would otherwise take a stack frame for each character.
      const ends = [at];
      for (let end = this.endOf(term, at); end > at && ends.length <= max; end = this.endOf(term, end)) ends.push(end);
      return ends.slice(min).findLast(rest) !== undefined;
    }
    const again = () =>
      count < max &&
      this.once(term, at, (end) => (end > at || count < min) && this.repeated(term, repeat, count + 1, end, rest));
    if (count < min) return again();
    return isLazy ? rest(at) || again() : again() || rest(at);
  }

  /** -1 if the term does not match there. */
  private endOf(term: Term, at: number): number {
    const { token } = term;
    this.noteTry();
    if (/^\\[1-9k]/.test(token)) {
      const group = token[1] === 'k' ? this.pattern.names.indexOf(token.slice(3, -1)) : Number(token.slice(1));
      const earlier = this.captures[group] ?? '';
      return this.text.startsWith(earlier, at) ? at + earlier.length : -1;
    }
    term.test ??= new RegExp(token, `${this.flags.replace(/[dgy]/g, '')}y`);
    term.test.lastIndex = at;
    return term.test.test(this.text) ? term.test.lastIndex : -1;
  }
}

/**
 * Lets `use` work with a program's regular expression, in JavaScript's syntax, through any method of a string or of
 * the expression. The matching is charged to the run. Undefined if the pattern is invalid or backtracks too much.
 */
export function withRegExp<T>(source: string, flags: string, run: Run, use: (regExp: RegExp) => T): T | undefined {
  let tries = 0;
  const noteTry = (): void => {
    if (++tries > MAX_TRIES) throw new RangeError('too much backtracking');
  };
  run.spend(source.length);
  try {
    return use(new MeteredRegExp(source, flags, noteTry));
  } catch (error) {
    if (error instanceof RangeError || error instanceof SyntaxError) return undefined;
    throw error;
  } finally {
    run.spend(tries / TRIES_PER_STEP);
  }
}

/** The methods of strings do all their matching through `exec`. Some first copy the expression, with other flags. */
class MeteredRegExp extends RegExp {
  private readonly pattern: Pattern;
  private readonly noteTry: () => void;

  constructor(source: string | MeteredRegExp, flags: string, noteTry: () => void) {
    super(source, flags);
    this.pattern = typeof source === 'string' ? parsePattern(source) : source.pattern;
    this.noteTry = typeof source === 'string' ? noteTry : source.noteTry;
  }

  override exec(text: string): RegExpExecArray | null {
    const { pattern, sticky } = this;
    const search = new Search(pattern, this.flags, text, this.noteTry);
    const first = this.global || sticky ? this.lastIndex : 0;
    for (let index = first; index <= (sticky ? Math.min(first, text.length) : text.length); index++) {
      if (!search.once(pattern.root, index, () => true)) continue;
      const parts = pattern.names.map((_, group) => search.captures[group]);
      const named = pattern.names.flatMap((name, group) => (name ? [[name, parts[group]]] : []));
      const groups = named.length > 0 ? Object.fromEntries(named) : undefined;
      this.lastIndex = index + (parts[0]?.length ?? 0);
      return Object.assign(parts, { index, input: text, groups }) as RegExpExecArray;
    }
    this.lastIndex = 0;
    return null;
  }
}
