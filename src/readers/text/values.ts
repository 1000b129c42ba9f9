import { type Block, withoutMarks } from './outline.js';
import { isPlaceholder } from './placeholders.js';

/** Room for the words before a list that say what it is: an argument's name, or "for example". */
const LEAD_IN_LENGTH = 40;
/** A list whose items are less often single words is one of remarks, not of values. */
const VALUE_SHARE = 2 / 3;
const VALUE = /^(?!\d+\.\d+\.|NOTE$|WARNING$|Note$|Examples?$|Default$)[A-Za-z0-9][\w.+-]{0,39}(?<!\.)$/;
const STRONG_CUE = String.raw`(?:one|any) of(?: the following| these)?(?: \w+(?=:))?|(?:possible|valid|allowed|supported|available|accepted|acceptable|legal|permitted|recogni[sz]ed|known)(?: [\w-]+){1,4}?(?: are| is| include|(?=:))|choices(?: are)?|choose from|(?:values|options) are`;
const VERB_CUE = '(?:can|may|must|should)(?: also)? be(?: set to)?(?: either)?|either';
const CUE = new RegExp(String.raw`\b(?:(${STRONG_CUE})|(${VERB_CUE})|(is)):? [[({]?|: [[{]?|[([{]`, 'gi');
const ITEM =
  /(?:(["'`‘“]{1,2})([^\s"'`’”,]{1,40}),?["'`’”]{1,2}|(\+?[\w](?:[\w+-]|\.(?=\w))*))(?: ?(?:\([^()]{1,120}\)|\[default\]))?/y;
const SEPARATOR = /(?:[,;]? (?:or|and) |, ?| ?([|/]) ?|(?<=,["'’”]) )/y;
const LIST_END = /\s*(?:$|[.;)\]}]|,? ?\(?default)/y;
const EXAMPLE_BEFORE =
  /(?:e\.g\.|i\.e\.|example|such as|like|see|see also|implies|same as|default|defaults to|note)[,:]? ?\(?$/i;
const NOT_A_VALUE = /^(?:an?|the|etc|e\.g|i\.e|it|is|be|to|of|if|see|this|that|which|but|or|and|\w{2,}[^e]ed)$/;
const FREE_FORM =
  /^(?:.*(?:file|dir|directory|path|pattern|regexp?|command|cmd|url|host|user)(?:name)?|n|num|number|byte|size|length|second|count|port)s?$|[=:,]/i;
const NEVER_LITERAL = /^(?:(?:file|dir|path|host|user)[-_]?name|path|url)$/i;
const MAX_TEXT = 1200;

/** The values that an argument's own notation spells out: `{a,b}`, `a|b`, `<a|b>`. */
export function valuesInNotation(notation: string): string[] | undefined {
  const text = withoutMarks(notation)
    .replace(/^\[(=.*)\]$/, '$1')
    .replace(/^=|\.\.\.$/g, '');
  const inner = /^[<{([]{1,2}([^<>{}()[\]]*)[>})\]]{1,2}$/.exec(text)?.[1] ?? text;
  const isSet = text.includes('{');
  const words = inner.split(isSet ? /\s*[,|]\s*/ : /\s*\|\s*/).map((word) => word.replace(/['"]/g, ''));
  const values = words.filter((word) => VALUE.test(word));
  if (/[{}()]/.test(inner) || (!isSet && values.every((word) => /^[A-Z_]{3,}$/.test(word)))) return undefined;
  return asValues(values);
}

/** `<file|dir>` and `<data|filename>` offer two kinds of argument, and no two values. */
function asValues(words: string[]): string[] | undefined {
  if (words.length === 2 && words.some((word) => NEVER_LITERAL.test(word))) return undefined;
  return words.length >= 2 && words.filter(isPlaceholder).length * 2 <= words.length ? words : undefined;
}

/** The values that a sentence enumerates: "WHEN is 'always', 'never' or 'auto'", "[possible values: a, b]". */
export function valuesInSentence(marked: string, argumentName: string): string[] | undefined {
  if (FREE_FORM.test(argumentName) || !/[,|/]| or /.test(marked)) return undefined;
  const text = withoutMarks(marked.slice(0, MAX_TEXT)).replace(/\s+/g, ' ');
  for (const { 0: cue, 1: strong, 2: verb, 3: is, index } of text.matchAll(CUE)) {
    const before = text.slice(Math.max(0, index - LEAD_IN_LENGTH), index);
    const namesArgument = before.replace(/[<>]/g, '').trimEnd().toLowerCase().endsWith(argumentName.toLowerCase());
    if ((is && !namesArgument) || (!strong && EXAMPLE_BEFORE.test(before))) continue;
    const { values, quoted, piped, ended } = readList(text, index + cue.length);
    if (values.length < 2 || !(ended || quoted || (strong && values.length > 2))) continue;
    const isCued = strong || verb || is || namesArgument;
    // A bare list needs more to show for itself, and must be in the first sentence.
    if (!isCued && (!(quoted || piped || values.length > 2) || /\. /.test(text.slice(0, index)))) continue;
    const usual = /defaults to ['"`]?([\w-]+)['"]? and $/.exec(before)?.[1];
    return asValues(usual ? [usual, ...values] : values);
  }
  return undefined;
}

interface List {
  values: string[];
  quoted: boolean;
  piped: boolean;
  ended: boolean;
}

function readList(text: string, start: number): List {
  const list: List = { values: [], quoted: true, piped: false, ended: false };
  for (let at = start; ; ) {
    const item = matchAt(ITEM, text, at);
    const value = item?.[2] ?? item?.[3];
    if (!item || !value || (!item[1] && NOT_A_VALUE.test(value) && value !== 'fixed')) return list;
    at += item[0].length;
    const separator = matchAt(SEPARATOR, text, at);
    list.ended = matchAt(LIST_END, text, at) !== null;
    // A bare word that runs on into a sentence is the start of that sentence.
    if (!item[1] && !separator && !list.ended) return list;
    if (VALUE.test(value)) list.values.push(value);
    list.quoted &&= item[1] !== undefined;
    if (!separator || list.ended) return list;
    list.piped ||= separator[1] === '|';
    at += separator[0].length;
  }
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The values that a list gives an item each: tagged paragraphs, or lines with a word and then its meaning. */
export function valuesInList(blocks: readonly Block[], argumentName: string): string[] | undefined {
  if (FREE_FORM.test(argumentName)) return undefined;
  const tags = blocks.flatMap(itemTags).map((tag) => withoutMarks(tag).replace(/["'`‘’“”]|\s*\(default\)|:$/g, ''));
  const words = tags.flatMap((tag) => tag.trim().split(/, ?| or | ?\| ?/));
  const values = words.filter((word) => VALUE.test(word));
  return values.length >= VALUE_SHARE * words.length ? asValues(values) : undefined;
}

function itemTags({ kind, text, children }: Block): string[] {
  if (kind === 'entry' || (children.length > 0 && /^\S+$/.test(text))) return [text];
  const lines = Array.from(
    text.matchAll(/^ *(?:[-*•] )?([^\s-]\S{0,40}(?:, \S{1,40})?)(?: {2,}|\t| --? |: )\S/gm),
    ([, tag]) => tag as string,
  );
  return [...lines, ...children.flatMap(itemTags)];
}
