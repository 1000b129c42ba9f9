import type { Language } from '../../scripts/model.js';
import { POD } from '../pod.js';
import { OWN_NAME } from '../synopsis.js';
import { continuesHelp, isHelp, isTitle } from './help-strings.js';

/** fish quotes as sh does. */
type Quoting = Exclude<Language, 'fish'>;

/** Two strings with more code than a line's worth between them are not being joined. */
const MAX_JOINING_CODE = 80;
const HERE_DOCUMENT = String.raw`<<(?<indented>[-~]?) ?\\?(?<quoted>["']?)(?<end>[A-Za-z_!][\w-]*)\k<quoted>`;
const MOST_LANGUAGES = new RegExp(String.raw`\\[^]|(?<=^|\s)#.*|${HERE_DOCUMENT}|(?<quote>["'])`, 'gm');
const TOKENS: Record<Quoting, RegExp> = {
  sh: new RegExp(String.raw`\\[^]|(?<=^|\s)#.*|(?<!<)${HERE_DOCUMENT}|(?<quote>["'])`, 'gm'),
  perl: new RegExp(
    String.raw`[\\$][^]|(?<=^|[\s;])#.*|[=!]~.*|${HERE_DOCUMENT}|(?<quote>["'])|\bqq?\s?(?<bracket>[{([|!/])`,
    'gm',
  ),
  python: /#.*|(?<quote>"""|'''|["'])/g,
  node: /\\[\s\S]|\/\/.*|\/\*[\s\S]{0,20000}?\*\/|(?<quote>["'`])/g,
  ruby: MOST_LANGUAGES,
  other: MOST_LANGUAGES,
};
const CLOSERS: Record<string, string> = { '{': '}', '(': ')', '[': ']' };
/** A string that spans lines is believed only after one of these. Elsewhere its quote is more likely part of a pattern. */
const BEFORE_LONG_STRING =
  /(?:^|[=>(,.+[]|\b(?:echo|printf?|say|die|warn|return|STDERR|STDOUT|puts)(?: -\w+)?|\w |>&2)\s*[$rfu]?$/;
const SUBSTITUTION =
  /\\(.)|\$\{[^}\n]{1,80}\}|\$\((?:[^()\n]|\([^()\n]*\)){1,80}\)|`[^`'\n]{1,80}`|\$(?:\d|[A-Za-z_]\w*(?:::\w+)*)|#\{[^}\n]{1,80}\}/gs;
const PROGRAM_FIELD = /%\(prog\w*\)s|%prog\b|\{(?:0?|prog\w*|name|sys\.argv\[0\])\}/g;
/** What shows that two strings are not printed one after the other: an assignment, or the end of a block. */
const OTHER_CODE = /\w ?= ?$|^}/m;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\n': '', e: '\x1b' };
const MAX_STRING_LENGTH = 200_000;
/** Each string that never ends costs a long search. */
const MAX_UNCLOSED = 200;
const MAX_LINE_LENGTH = 1000;

interface Literal {
  text: string;
  start: number;
  end: number;
}

/** The strings and here-documents of a script that look like help. Each run holds those that follow each other. */
export function helpRunsIn(script: string, written: Language): string[][] {
  const language = written === 'fish' ? 'sh' : written;
  const code = language === 'perl' ? script.replace(POD, '') : script;
  const runs: string[][] = [];
  let run: string[] | undefined;
  let previous = '';
  let previousEnd = 0;
  for (const { text, start, end } of joinedByLine(code, literalsIn(code, language))) {
    if (OTHER_CODE.test(code.slice(previousEnd, start))) run = undefined;
    previousEnd = end;
    if (text.trim() === '') continue;
    if (!run && isHelp(text)) {
      run = isTitle(previous) ? [previous] : [];
      runs.push(run);
    } else if (!isHelp(text) && !continuesHelp(text)) run = undefined;
    run?.push(text);
    previous = text;
  }
  return runs;
}

/** The comment at the top, which many scripts print as their help. */
export function leadingComment(script: string): string {
  const comment = /^(?:(?:#.*)?\n){1,400}/.exec(script)?.[0] ?? '';
  return comment.replace(/^#!.*|^#+[/:]? ?/gm, '').replace(/\$0|\$\{0[^}\n]*\}/g, OWN_NAME);
}

function* literalsIn(code: string, language: Quoting): Generator<Literal> {
  const tokens = new RegExp(TOKENS[language]);
  let unclosed = 0;
  for (let token = tokens.exec(code); token && unclosed < MAX_UNCLOSED; token = tokens.exec(code)) {
    const { quote, bracket, end } = token.groups ?? {};
    const opener = quote ?? bracket;
    if (!opener && !end) continue;
    const isLong = !opener || canSpanLines(code, token.index, opener, language);
    const literal = opener ? stringAt(code, token, opener, language, isLong) : hereDocumentAt(code, token, language);
    if (literal) {
      tokens.lastIndex = literal.end;
      yield literal;
    } else if (isLong) unclosed++;
  }
}

function hereDocumentAt(code: string, token: RegExpExecArray, language: Quoting): Literal | undefined {
  const { end, indented, quoted } = token.groups ?? {};
  const body = code.indexOf('\n', token.index) + 1;
  const stop = new RegExp(`^[ \\t]*${end}[ \\t]*$`, 'm').exec(code.slice(body, body + MAX_STRING_LENGTH));
  if (body === 0 || !stop) return undefined;
  const raw = code.slice(body, body + stop.index);
  const text = indented === '-' ? raw.replace(/^\t+/gm, '') : raw;
  return {
    text: quoted === "'" ? text : substituted(text, language),
    start: token.index,
    end: body + stop.index + stop[0].length,
  };
}

function stringAt(
  code: string,
  token: RegExpExecArray,
  opener: string,
  language: Quoting,
  isLong: boolean,
): Literal | undefined {
  const start = token.index + token[0].length;
  const closer = CLOSERS[opener] ?? opener;
  const hasEscapes = language !== 'sh' || opener !== "'" || code[token.index - 1] === '$';
  const interpolates = language === 'node' ? opener === '`' : language !== 'python' && opener !== "'";
  let depth = 0;
  for (
    let at = start;
    at < code.length && at < start + (isLong ? MAX_STRING_LENGTH : MAX_LINE_LENGTH) && (isLong || code[at] !== '\n');
    at++
  ) {
    if (code[at] === '\\' && hasEscapes) at++;
    else if (code.startsWith(closer, at) && depth-- === 0) {
      return {
        text: substituted(code.slice(start, at), language, interpolates),
        start: token.index,
        end: at + closer.length,
      };
    } else if (code[at] === opener) depth++;
    // A command substitution has quotes of its own.
    else if (opener === '"' && code.startsWith('$(', at))
      at += /^\([^()\n]*\)/.exec(code.slice(at + 1, at + 200))?.[0].length ?? 0;
  }
  return undefined;
}

function canSpanLines(code: string, index: number, opener: string, language: Quoting): boolean {
  if (language === 'python' || language === 'node') return opener.length === 3 || opener === '`';
  return language === 'sh' || BEFORE_LONG_STRING.test(code.slice(Math.max(0, index - 40), index).replace(/.*\n/s, ''));
}

/** Resolves escapes, and leaves a printf directive where the script fills something in. */
function substituted(raw: string, language: Quoting, interpolates = true): string {
  const text = raw.replace(SUBSTITUTION, (whole, escaped?: string) => {
    if (escaped !== undefined) return ESCAPES[escaped] ?? (/[\w]/.test(escaped) ? whole : escaped);
    return interpolates && (language === 'sh' || !whole.startsWith('`')) ? OWN_NAME : whole;
  });
  return language === 'python' ? text.replace(PROGRAM_FIELD, OWN_NAME) : text;
}

/** `"Usage: " . $0 . " [-v]"` is one text, and so are the columns in `printf '%-9s %s\n' "-v" "be verbose"`. */
function* joinedByLine(code: string, literals: Iterable<Literal>): Generator<Literal> {
  let open: Literal | undefined;
  for (const literal of literals) {
    const between = open && literal.start - open.end < MAX_JOINING_CODE ? code.slice(open.end, literal.start) : ';';
    const operand = /^\s*[.+]\s*(?:([^\n;]+?)\s*[.+]\s*)??(?:\w+\(\s*)?$/.exec(between.replace(/^\)/, ''));
    if (open && operand)
      open = { ...open, text: open.text + (operand[1] ? OWN_NAME : '') + literal.text, end: literal.end };
    else if (open && /^ +$/.test(between) && /^[^\n]*%-?\d*s/.test(open.text) && !/usage/i.test(open.text)) {
      open = {
        ...open,
        text: open.text.replace(/%-?(\d*)s/, (_, width) => `${literal.text.replaceAll('%', '')}${width ? '  ' : ''}`),
        end: literal.end,
      };
    } else {
      if (open) yield open;
      open = literal;
    }
  }
  if (open) yield open;
}
