import type { ParameterExpansionPart, Word, WordPart } from 'unbash';
import { HOLE, isKnownText } from '../text.js';
import { ANY_MARK, MAX_NUMBER, mark, markOf, positionalAt, shifted } from './marks.js';
import type { Shell } from './state.js';
import { substitute } from './walk.js';

/** Parts a field from the next, in the expansion of an array or an unquoted variable. */
const BREAK = '\ue004';
/** Of an expanded word. It stops a script that keeps doubling a text. */
const MAX_LENGTH = 20_000;
/** `${x#pattern}` is tried at every length of the text, which is too slow for a long one. */
const MAX_REMOVAL_LENGTH = 300;

export function expandFields(word: Word, shell: Shell): string[] {
  const text = expandParts(word, shell, true);
  return text === '' && !/["']/.test(word.text) ? [] : text.split(BREAK);
}

export function expandWord(word: Word, shell: Shell): string {
  return expandParts(word, shell, false).replaceAll(BREAK, ' ');
}

/** As a pattern, with a backslash before what was quoted. */
export function expandPattern(word: Word, shell: Shell): string {
  if (!word.parts) return word.text;
  return word.parts
    .map((part) => {
      if (part.type === 'Literal' || part.type === 'Glob' || part.type === 'ExtendedGlob')
        return part.text.replace(/["']/g, '');
      const text = expandPart(part, shell, false);
      return /Quoted$/.test(part.type) ? text.replace(/[^\w\ue000-]/g, '\\$&') : text;
    })
    .join('');
}

/** Whether a known text matches a pattern of literals, `*` and `?`. */
export function matchesPattern(text: string, pattern: string): boolean {
  // Each round holds the lengths of the text's prefixes that the pattern so far can match.
  let ends = [0];
  for (const token of pattern.match(/\\.|\[[^\]]+\]|./gs) ?? []) {
    const accepts = (character: string) =>
      token === '?' ||
      (token.length > 2
        ? token.slice(1, -1).includes(character) !== /^\[[!^]/.test(token)
        : token.at(-1) === character);
    const [shortest] = ends;
    if (shortest === undefined) return false;
    ends =
      token === '*'
        ? Array.from({ length: text.length - shortest + 1 }, (_, more) => shortest + more)
        : ends.filter((end) => end < text.length && accepts(text.charAt(end))).map((end) => end + 1);
  }
  return ends.includes(text.length);
}

function expandParts(word: Word, shell: Shell, splits: boolean): string {
  const text = word.parts ? word.parts.map((part) => expandPart(part, shell, splits)).join('') : word.value;
  if (text.length > MAX_LENGTH) return HOLE;
  return word.text.startsWith('~/') ? readVariable('HOME', shell).join('') + text.slice(1) : text;
}

function expandPart(part: WordPart, shell: Shell, splits: boolean): string {
  const fields = (text: string) => (splits ? text.trim().replace(/\s+/g, BREAK) : text);
  switch (part.type) {
    case 'Literal':
    case 'Glob':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return part.value;
    case 'DoubleQuoted':
    case 'LocaleString':
      return part.parts.map((child) => expandPart(child, shell, false)).join('');
    case 'SimpleExpansion':
      return fields(readVariable(part.text.slice(1), shell).join(BREAK));
    case 'ParameterExpansion':
      return fields(expandParameter(part, shell));
    case 'CommandExpansion':
      return part.script ? fields(substitute(part.script, shell)) : HOLE;
    case 'BraceExpansion':
    case 'ExtendedGlob':
      return part.text;
    default:
      return HOLE;
  }
}

function readVariable(name: string, shell: Shell): string[] {
  if (name === '@' || name === '*' || name === 'argv') return shell.positional;
  if (name === '0') return [shell.invokedAs];
  if (name === 'BASH_SOURCE') return [shell.visited.has(shell.path) ? shell.path : shell.invokedAs];
  if (/^\d+$/.test(name)) return [noticeValue(positionalAt(shell.positional, Number(name)), shell)];
  const words = shell.variables.get(name);
  if (words) return words.map((word) => noticeValue(word, shell));
  return [(name === 'HOME' && shell.host.variable('HOME')) || HOLE];
}

/** In the branch for an option, the argument after it is its value, and reading that shows that it takes one. */
function noticeValue(word: string, shell: Shell): string {
  const read = markOf(word);
  const { branch } = shell;
  if (!branch || read?.kind !== 'argument' || read.number !== branch.position + 1) return word;
  branch.takesNext = true;
  return valueMark(shell);
}

export function valueMark({ branch, branches }: Shell): string {
  const number = branch ? branches.lastIndexOf(branch) : -1;
  return number >= 0 && number < MAX_NUMBER ? mark('value', number) : HOLE;
}

function expandParameter(
  { parameter, prefix, index, operation, text: written }: ParameterExpansionPart,
  shell: Shell,
): string {
  // `${!i}` walks through the arguments by number.
  if (prefix === '!' && !index && !operation)
    return shell.branch ? nextArgument(shell) : positionalAt(shell.positional, 1);
  if (prefix) return HOLE;
  // zsh's modifiers: `${0:A:h}`.
  const modifiers = /^\$\{0((?::[aAPht])+)\}$/.exec(written)?.[1];
  if (modifiers)
    return modifiers
      .split(':')
      .reduce(
        (path, each) => (each === 'h' ? path.replace(/\/[^/]*$/, '') : each === 't' ? path.replace(/.*\//, '') : path),
        shell.path,
      );
  let words = readVariable(parameter, shell);
  if (index && !/^[@*]$/.test(index.text)) {
    const isNumber = /^\d+$/.test(index.text);
    if (markOf(words[0])?.kind === 'rest' && !isNumber && shell.branch) return nextArgument(shell);
    words = [noticeValue(positionalAt(words, isNumber ? Number(index.text) + 1 : 1), shell)];
  }
  const value = words.join(BREAK);
  switch (operation?.type) {
    case undefined:
    case 'CaseModification':
    case 'Transform':
      return value;
    case 'Default': {
      const isSet = value !== '' && value !== HOLE;
      if (operation.operator.endsWith('+')) return isSet ? expandParts(operation.operand, shell, false) : '';
      if (isSet || operation.operator.endsWith('?')) return value;
      const fallback = expandWord(operation.operand, shell);
      if (operation.operator.endsWith('=')) shell.set(parameter, [fallback]);
      return fallback || value;
    }
    case 'Remove':
      return remove(value, operation.operator, expandPattern(operation.operand, shell), shell);
    case 'Replace':
      return operation.pattern.text === '=*' ? remove(value, '%%', '=*', shell) : remove(value, '#', HOLE, shell);
    case 'Slice': {
      const offset = Number(operation.offset.text);
      // `${1:2}` is the option's name without its dashes.
      if (shell.branch && offset === 2 && value === mark('argument', shell.branch.position))
        shell.branch.tellsApart = true;
      if (markOf(value)?.kind !== 'rest' || !Number.isInteger(offset) || offset < 0) return HOLE;
      return shifted(words, parameter === '@' ? Math.max(0, offset - 1) : offset).join(BREAK);
    }
    default:
      return HOLE;
  }
}

function nextArgument(shell: Shell): string {
  return noticeValue(mark('argument', (shell.branch?.position ?? 0) + 1), shell);
}

function remove(value: string, operator: string, pattern: string, shell: Shell): string {
  const source = markOf(value);
  const fromStart = operator.startsWith('#');
  const plain = pattern.replaceAll('\\', '');
  if (source && source.kind !== 'value') {
    if (!fromStart)
      return plain === '=*' && source.kind === 'argument' ? mark('key', source.number) : plain === '=*' ? value : HOLE;
    if (plain === '-' || plain === '--') return mark(plain === '-' ? 'undashed' : 'bare', source.number);
    if (!plain.endsWith('=')) return HOLE;
    // Outside a branch, this is the value of whichever option is then matched.
    return shell.branch ? valueMark(shell) : mark('argument', source.number + 1);
  }
  if (source) return pattern.includes('*') ? HOLE : value;
  if (
    !isKnownText(value) ||
    !isKnownText(pattern) ||
    ANY_MARK.test(value) ||
    value.length + pattern.length > MAX_REMOVAL_LENGTH
  )
    return HOLE;
  shell.budget.spend(value.length);
  const lengths = Array.from({ length: value.length + 1 }, (_, length) => length);
  const length = (operator.length === 2 ? lengths.reverse() : lengths).find((each) =>
    matchesPattern(fromStart ? value.slice(0, each) : value.slice(value.length - each), pattern),
  );
  return length === undefined ? value : fromStart ? value.slice(length) : value.slice(0, value.length - length);
}
