import { parseHeading, type Spelling } from './heading.js';
import { allBlocks, type Block, ITALIC, withoutMarks } from './outline.js';

/** One way to call a command. */
export interface Form {
  /** As written, without its directory. */
  command: string;
  /** The plain words after the command and its options, which may be subcommands. */
  keywords: string[];
  text: string;
}

/** How help text writes a name that is filled in when it is printed. */
export const OWN_NAME = '%s';

const FORM_START = /^\s*(?:(?:usage|or)\s*:?\s+|\$ )?\x01?(?:\S*\/)?([\w%][\w.+-]*|\[(?= ))(?=\s|$|\[)/i;
const LEADING_GROUP =
  /^\s*(?:\[(?:[^\][]|\[[^\][]*\]){0,400}\]|[\x01<]?(?:global[ _-])?(?:options?|flags)>?(?= ))(?:\s*\.\.\.)?/i;
const OPTION_START = /(?<=^|[\s[({|])\x01?--?(?=\x01?[\w?#@[])/g;
const OPTIONS_PLACEHOLDER = /^--?(?:\w*-)?(?:options?|opts?|flags?|switch(?:es)?|args?)$/i;
const MAX_FORM_LENGTH = 8000;

/** Splits a synopsis where a line starts with the command that its first line starts with, or with one of `names`. */
export function formsOf(synopsis: Block, names: readonly string[]): Form[] {
  const forms: Form[] = [];
  const lines = allBlocks(synopsis.children).flatMap(({ kind, text }) => (kind === 'section' ? [] : text.split('\n')));
  for (const line of lines) {
    const [start = '', command] = FORM_START.exec(line) ?? [];
    const last = forms.at(-1);
    if (command && (!last || command === forms[0]?.command || names.includes(command))) {
      forms.push({ command, keywords: [], text: line.slice(start.length) });
    } else if (last && last.text.length < MAX_FORM_LENGTH) last.text += `\n${line}`;
  }
  for (const form of forms) form.keywords = keywordsOf(form.text);
  return forms;
}

function keywordsOf(text: string): string[] {
  let rest = text.slice(0, MAX_FORM_LENGTH);
  for (let group = LEADING_GROUP.exec(rest); group; group = LEADING_GROUP.exec(rest))
    rest = rest.slice(group[0].length);
  return /^(?:\s+[a-z][a-z\d_-]*(?=\s|$))+/.exec(rest.replace(/\n.*/s, ''))?.[0].trim().split(/\s+/) ?? [];
}

/** The options in one form, such as `[-46A] [-b address] [--color[=WHEN]]`. `listed` has names described elsewhere. */
export function optionsInForm(form: Form, listed: ReadonlySet<string>): Spelling[] {
  const text = form.text.slice(0, MAX_FORM_LENGTH).replace(/\s+/g, ' ');
  const spellings: Spelling[] = [];
  for (const { index } of text.matchAll(OPTION_START)) {
    const spelling = parseHeading(elementAt(text, index), true)?.options;
    const [first] = spelling?.[0] ?? [];
    if (!first || OPTIONS_PLACEHOLDER.test(first.name) || text[index] === ITALIC) continue;
    // Outside brackets, the word after an option is as likely to be an operand.
    if (first.argument?.separate && !/[[({|] ?$/.test(text.slice(Math.max(0, index - 2), index))) {
      if (first.argument.kind === 'optional') delete first.argument;
    }
    spellings.push(first, ...(spelling ?? []).slice(1).flatMap((each) => each.slice(0, 1)));
  }
  const hasWords = spellings.some(({ name, argument }) => /^-[a-z]{3}/.test(name) && argument?.separate);
  return spellings.flatMap((spelling) =>
    isCluster(spelling, listed, hasWords)
      ? [...spelling.name.slice(1)].map((letter) => ({ name: `-${letter}` }))
      : spelling,
  );
}

/** From an option up to the bracket that closes around it, or to the next option or alternative. */
function elementAt(text: string, start: number): string {
  let depth = 0;
  let end = start + 1;
  for (; end < text.length && end < start + 300; end++) {
    const character = text[end] as string;
    if ('[({<'.includes(character)) {
      if (depth === 0 && /^.\s?\x01?-/.test(text.slice(end, end + 4))) break;
      depth++;
    } else if ('])}>'.includes(character) && --depth < 0) break;
    else if (depth === 0 && /^[ |,]\s?\x01?-/.test(text.slice(end, end + 4))) break;
  }
  return text.slice(start, end);
}

/** Tells `[-aCv]` from `[-help]`. */
function isCluster({ name, argument }: Spelling, listed: ReadonlySet<string>, hasWords: boolean): boolean {
  const letters = [...withoutMarks(name).slice(1)];
  if (!/^-[A-Za-z\d]{2,}$/.test(name) || listed.has(name) || (argument && !argument.separate)) return false;
  if (new Set(letters).size < letters.length) return letters.length > 12 && !/^-[a-z]+$/.test(name);
  if (letters.every((letter) => listed.has(`-${letter}`))) return true;
  if (argument || (hasWords && /^-[a-z]+\d*$/.test(name))) return false;
  const isSorted = (each: string[]): boolean => each.join('') === each.toSorted().join('');
  return (
    isSorted(letters.map((letter) => letter.toLowerCase())) ||
    !/^-[A-Z]?[a-z]*[aeiouy][a-z]*(?:[A-Z][a-z]{2,})*\d*$/.test(name)
  );
}
