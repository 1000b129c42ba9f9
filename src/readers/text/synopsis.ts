import type { Entry } from './entries.js';
import { parseHeading, type Spelling } from './heading.js';
import { allBlocks, type Block, isSynopsis, sectionsOf, withoutMarks } from './outline.js';

/** Keeps a bracket that never closes from making each option a search to the end. */
const MAX_ELEMENT_LENGTH = 300;
/** A cluster repeats a letter only by a slip in a long list, so a short run that does is a word: `-ssl`. */
const SHORT_WORD_LETTERS = 4;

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
const OPTION_START = /(?<=^|[\s({|]|(?<!\w)\[|-\w\[)\x01?--?(?=\x01?[\w?#@[])/g;
const OPTIONS_PLACEHOLDER = /^--?(?:\w*-|short|long)?(?:options?|opts?|flags?|switch(?:es)?|args?)$/i;
const PROSE = /^[^[<]*(?: [a-z]+,?){2} (?:the|a|an|is|are|of|to|and|in|for)(?: [a-z]+,?){2}/;
const EQUIVALENCE = /^[^[<]* is (?:equivalent to|the same as|short for|an alias (?:for|of)) /;
const MAX_FORM_LENGTH = 8000;

/** Splits each synopsis where a line starts with one of `names`; if none does, with the word that the first does. */
export function formsIn(blocks: readonly Block[], names: readonly string[]): Form[] {
  const sections = sectionsOf(blocks).filter(isSynopsis);
  // Beside a synopsis, "syntax" is about the program's own language, and "usage" is the title of a guide.
  const byTitle = [/synopsis/i, /syntax/i, /usage/i].map((title) => sections.filter(({ text }) => title.test(text)));
  return (byTitle.find(({ length }) => length > 0) ?? []).flatMap((synopsis) => formsOf(synopsis, names));
}

/** The first of `words` that, with the command before them, spell one of `names`: `stash` for `git-stash`. */
export function leadingWords(command: string, words: readonly string[], names: readonly string[]): string[] {
  const wanted = names.map((name) => name.replaceAll('_', '-'));
  let spelled = command;
  for (const [index, word] of words.entries()) {
    spelled = `${spelled}-${word}`.replaceAll('_', '-');
    if (wanted.includes(spelled)) return words.slice(0, index + 1);
  }
  return [];
}

/** `git stash list` in a text about `git stash`, or about `git-stash`, is the form `list`. */
export function withoutPath(form: Form, names: readonly string[], path: readonly string[]): Form {
  const { command, keywords, text } = form;
  const own = leadingWords(
    command,
    keywords,
    names.map((name) => [name, ...path].join('-')),
  );
  const last = own.at(-1);
  return last
    ? { command, keywords: keywords.slice(own.length), text: text.slice(text.indexOf(last) + last.length) }
    : form;
}

function formsOf(synopsis: Block, names: readonly string[]): Form[] {
  const forms: Form[] = [];
  const lines = allBlocks(synopsis.children).flatMap(({ kind, text }) => (kind === 'section' ? [] : text.split('\n')));
  const isNamed = lines.some((line) => names.includes(FORM_START.exec(line)?.[1] ?? ''));
  for (const line of lines) {
    if (PROSE.test(line) || EQUIVALENCE.test(line)) continue;
    const [start = '', command] = FORM_START.exec(line) ?? [];
    const last = forms.at(-1);
    if (command && (isNamed ? names.includes(command) : !last || command === forms[0]?.command)) {
      forms.push({ command, keywords: [], text: line.slice(start.length) });
    } else if (last && last.text.length < MAX_FORM_LENGTH) last.text += `\n${line}`;
  }
  for (const form of forms) form.keywords = keywordsOf(form.text);
  return forms;
}

/** True if a form has a placeholder for options that it does not show. */
export function isOpenEnded({ text }: Form): boolean {
  return /(?<!-\w+ \W?\w{0,20})\b(?:options?|flags?|switches)\b/i.test(text);
}

/** What follows the options in a form. */
export function operandsOf(text: string): string {
  let rest = text.slice(0, MAX_FORM_LENGTH);
  for (let group = LEADING_GROUP.exec(rest); group; group = LEADING_GROUP.exec(rest))
    rest = rest.slice(group[0].length);
  return rest;
}

function keywordsOf(text: string): string[] {
  const rest = operandsOf(text);
  return /^(?:\s+[a-z](?:[\w-]*\w)?(?=\s|$))+/.exec(rest.replace(/\n.*/s, ''))?.[0].trim().split(/\s+/) ?? [];
}

/** The options in one form, such as `[-46A] [-b address] [--color[=WHEN]]`. `listed` has names described elsewhere. */
export function optionsInSynopsis(form: string, listed: ReadonlySet<string>): Entry[] {
  const text = form.slice(0, MAX_FORM_LENGTH).replace(/\s+/g, ' ');
  const spellings: Spelling[] = [];
  for (const { index } of text.matchAll(OPTION_START)) {
    const element = elementAt(text, index).replace(/(?<=^-\w{4,60})[#?@]+/, '');
    const isBracketed = /[[({|] ?$/.test(text.slice(Math.max(0, index - 2), index));
    for (const [spelling] of parseHeading(element, true)?.options ?? []) {
      if (!spelling || OPTIONS_PLACEHOLDER.test(spelling.name)) continue;
      // Outside brackets, an optional word after an option is an operand.
      const isOperand = !isBracketed && spelling.argument?.separate && spelling.argument.kind === 'optional';
      spellings.push(isOperand ? { name: spelling.name } : spelling);
    }
  }
  const hasWords = spellings.some(({ name, argument }) => /^-[a-z]{3}/.test(name) && argument?.separate);
  const letters = ({ name }: Spelling): Spelling[] => [...name.slice(1)].map((letter) => ({ name: `-${letter}` }));
  return spellings
    .flatMap((spelling) => (isCluster(spelling, listed, hasWords) ? letters(spelling) : spelling))
    .map((spelling) => ({ spellings: [spelling], body: [] }));
}

/** From an option up to the bracket that closes around it, or to the next option or alternative. */
function elementAt(text: string, start: number): string {
  let depth = 0;
  let end = start + 1;
  for (; end < text.length && end < start + MAX_ELEMENT_LENGTH; end++) {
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
  const isWordLike = /^-[A-Z]?[a-z]*[aeiouy][a-z]*(?:[A-Z][a-z]{3,})*\d*$/.test(name);
  if (new Set(letters).size < letters.length) return letters.length > SHORT_WORD_LETTERS && !isWordLike;
  if (letters.every((letter) => listed.has(`-${letter}`))) return true;
  if (argument || (hasWords && /^-[a-z]+\d*$/.test(name))) return false;
  const folded = letters.map((letter) => letter.toLowerCase());
  return !isWordLike || folded.join('') === folded.toSorted().join('');
}
