/** One logical line, or the header of a compound statement with the lines under it. */
export interface Line {
  text: string;
  /** Present for a header, whose text then stops before the colon. */
  body?: Line[];
}

const SIGNIFICANT = /[\n#"'()[\]{}:;\\]/g;
const FORMAT_PREFIX = /(?<!\w)(?:[ft]r?|r[ft])$/i;
const INDENTATION = /[ \t\f]*/y;
const COMPOUND =
  /(?:async\s+)?(?:if|elif|else|for|while|try|except|finally|with|def|class)\b|case\s+(?:["']|_:)|(?:match|case)\b[^=\n]*:\s*(?:#.*)?$/my;
/** These cannot start a line inside brackets, so one that does shows that a bracket was left open. */
const FRESH_START = /(?:def|class|import|from \S+ import|if __name__)\b/y;

/**
 * Splits a module into logical lines, nested by indentation. This is many times faster than parsing, which is left
 * for the lines that get evaluated, and it confines a syntax error to its own line.
 */
export function outline(source: string): Line[] {
  const top: Line[] = [];
  const open = [{ indent: -1, lines: top }];
  for (let at = 0; at < source.length; ) {
    const start = endOfMatch(INDENTATION, source, at);
    const indent = source.slice(at, start).replaceAll('\t', '        ').length;
    const scanned = scanLine(source, start);
    at = scanned.next;
    if (scanned.end === start) continue;
    while (indent <= (open.at(-1)?.indent ?? -1)) open.pop();
    let lines = open.at(-1)?.lines ?? top;
    let from = start;
    if (scanned.colon !== undefined) {
      const body: Line[] = [];
      lines.push({ text: source.slice(start, scanned.colon), body });
      open.push({ indent, lines: body });
      lines = body;
      from = scanned.colon + 1;
    }
    for (const end of [...scanned.semicolons, scanned.end]) {
      const text = source.slice(from, end).trim();
      if (text !== '') lines.push({ text });
      from = end + 1;
    }
  }
  return top;
}

interface Scanned {
  end: number;
  next: number;
  colon: number | undefined;
  semicolons: number[];
}

function scanLine(source: string, start: number): Scanned {
  const isCompound = endOfMatch(COMPOUND, source, start) > start;
  const scanned: Scanned = { end: source.length, next: source.length, colon: undefined, semicolons: [] };
  let depth = 0;
  SIGNIFICANT.lastIndex = start;
  while (SIGNIFICANT.test(source)) {
    const after = SIGNIFICANT.lastIndex;
    const character = source.charAt(after - 1);
    if (character === '\n' || character === '#') {
      const next = endOfLine(source, after - 1) + 1;
      if (depth <= 0 || endOfMatch(FRESH_START, source, next) > next) return { ...scanned, end: after - 1, next };
      SIGNIFICANT.lastIndex = next;
    } else if (character === '"' || character === "'") SIGNIFICANT.lastIndex = endOfString(source, after - 1);
    else if (character === '\\') SIGNIFICANT.lastIndex++;
    else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    else if (depth > 0) continue;
    else if (character === ';') scanned.semicolons.push(after - 1);
    else if (isCompound && source[after] !== '=') scanned.colon ??= after - 1;
  }
  return scanned;
}

/** A string that is open, with the brackets that are open in its replacement field, the field's own first. */
interface OpenString {
  quote: string;
  isFormat: boolean;
  /** A `:` stands for a field's format, which is text again, as in `{n:#x}`. */
  brackets: string[];
}

function openString(source: string, at: number): OpenString {
  const mark = source.charAt(at);
  const quote = source.startsWith(mark.repeat(3), at) ? mark.repeat(3) : mark;
  return { quote, isFormat: FORMAT_PREFIX.test(source.slice(Math.max(at - 3, 0), at)), brackets: [] };
}

/** From Python 3.12 on, the fields of an f-string may hold any string, also one with the same quote, and comments. */
function endOfString(source: string, start: number): number {
  let current = openString(source, start);
  const outer: OpenString[] = [];
  for (let at = start + current.quote.length; at < source.length; at++) {
    const character = source.charAt(at);
    const { quote, isFormat, brackets } = current;
    if (brackets.length > 0 && brackets.at(-1) !== ':') {
      if (character === '"' || character === "'") {
        outer.push(current);
        current = openString(source, at);
        at += current.quote.length - 1;
      } else if (character === '\n' && endOfMatch(FRESH_START, source, at + 1) > at + 1) return at;
      else if (character === '#') at = endOfLine(source, at) - 1;
      else if ('([{'.includes(character)) brackets.push(character === '{' && brackets.length > 0 ? '(' : character);
      else if (')]}'.includes(character)) brackets.pop();
      else if (character === ':' && brackets.at(-1) === '{') brackets[brackets.length - 1] = ':';
    } else if (character === '\\') at += isFormat && /[{}]/.test(source.charAt(at + 1)) ? 0 : 1;
    else if (character === quote[0] && source.startsWith(quote, at)) {
      at += quote.length - 1;
      const enclosing = outer.pop();
      if (!enclosing) return at + 1;
      current = enclosing;
    } else if (character === '\n' && quote.length === 1) return at;
    else if (character === '}') brackets.pop();
    else if (character === '{' && isFormat) {
      if (source[at + 1] === '{' && brackets.length === 0) at++;
      else brackets.push('{');
    }
  }
  return source.length;
}

/** The position of the `=` that ends an annotation, which may itself hold one, as in `x: Annotated[int, arg(n=1)] = 0`. */
export function endOfAnnotation(text: string): number {
  for (let [at, depth] = [0, 0]; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '"' || character === "'") at = endOfString(text, at) - 1;
    else if (character === '#') at = endOfLine(text, at);
    else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    else if (character === '=' && depth === 0) return at;
  }
  return text.length;
}

function endOfLine(source: string, from: number): number {
  const end = source.indexOf('\n', from);
  return end < 0 ? source.length : end;
}

function endOfMatch(pattern: RegExp, source: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(source) ? pattern.lastIndex : at;
}
