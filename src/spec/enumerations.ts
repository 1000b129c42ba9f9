import { isPlaceholder } from './placeholders.js';

/** Room for the words before a list that say what it is: an argument's name, or "for example". */
const LEAD_IN_LENGTH = 40;
export const VALUE =
  /^(?!\d+\.\d+\.|NOTE$|WARNING$|Note$|Number$|Examples?$|Default$)[A-Za-z0-9][\w.+-]{0,39}(?<![.-])$/;
const STRONG_CUE = String.raw`(?:one|any) of(?: the following| these)?(?: \w+(?=:))?|(?:possible|valid|allowed|supported|available|accepted|acceptable|legal|permitted|recogni[sz]ed|known)(?: [\w-]+){1,4}?(?: are| is| include|(?=:))|choices(?: are)?|choose from|(?:values|options) are`;
const VERB_CUE = '(?:can|may|must|should)(?: also)? be(?: set to)?(?: either)?|either';
const CUE = new RegExp(String.raw`\b(?:(${STRONG_CUE})|(${VERB_CUE})|(is)):? [[({]?|: [[{]?|[([{]`, 'gi');
const ITEM =
  /(?:(["'`‘“]{1,2})([^\s"'`’”,]{1,40}),?["'`’”]{1,2}|(\+?[\w](?:[\w+-]|\.(?=\w))*))(?: for (?:[\w-]+ ){0,3}?[\w-]+(?=[,.;)]|$| or | and | \())?(?: ?(?:\([^()]{1,120}\)|\[default\]))?/y;
const SEPARATOR = /(?:[,;]? (?:or|and) |, ?| ?([|/]) ?|(?<=,["'’”]) )/y;
const LIST_END = /\s*(?:$|[.;)\]}]|,? ?\(?default|, also known)/y;
/** As Go prints a list, `[a b c]`, or four or more words that end the text. */
const SPACED_LIST = /^(?:((?:[a-z][\w-]* ){3,}[a-z][\w-]*)\.?$|((?:[a-z][\w-]* )+[a-z][\w-]*)\])/;
/** Three or more words between bars, or in quotes, are a list with no word to say so. */
const PLAIN_LIST =
  /(?<=^|[\s<[({])[a-z][\w.-]*(?:\| ?[a-z\d][\w.-]*){2,}(?=$|[\s>\])}.,])|(?<=, )"[\w.-]+"(?:,? (?:or )?"[\w.-]+"){2,}\.?$/;
const COMMA_LIST = /comma[- ](?:separated|delimited)|(?:separated|delimited) (?:by|with) (?:a )?commas?/i;
const EXAMPLE_BEFORE =
  /(?:e\.g\.|i\.e\.|example|such as|like|see|see also|implies|same as|default|defaults to|note)[,:]? ?\(?$/i;
const NOT_A_VALUE =
  /^(?:an?|the|etc|e\.g|i\.e|it|is|be|to|of|if|see|this|that|which|but|or|and|not|larger|greater|higher|later|newer)$/;
/** Such a word more often carries the sentence on, unless it is plainly an item. */
const PARTICIPLE = /^(?!fixed$)\w{2,}[^e]ed$/;
export const FREE_FORM =
  /^(?:.*(?:file|dir|directory|path|pattern|regexp?|command|cmd|url|host|user)(?:name)?|num|number|byte|size|length|second|count|port)s?$|^n$|[=:,]/i;
const TYPE_NAME = /^(?:boolean|string|number)$/;
const NEVER_LITERAL = /^(?:(?:file|dir|path|host|user)[-_]?name|path|url|duration|timeout|octal)$/i;
/** Letters that are listed after these words go at the end of a number. */
const ABOUT_UNITS = /\b(?:suffix|multiplier|followed by)|\bnumber\b.*\bunit/i;
export const MAX_TEXT = 1200;

/** The values that a sentence enumerates: "WHEN is 'always', 'never' or 'auto'", "[possible values: a, b]". */
export function valuesEnumerated(sentence: string, argumentName: string): string[] | undefined {
  if (!/[,|/:[]| or | and /.test(sentence)) return undefined;
  const isFreeForm = FREE_FORM.test(argumentName);
  const text = sentence.slice(0, MAX_TEXT).replace(/\s+/g, ' ');
  for (const { 0: cue, 1: strong, 2: verb, 3: is, index } of text.matchAll(CUE)) {
    const before = text.slice(Math.max(0, index - LEAD_IN_LENGTH), index);
    const namesArgument = before.replace(/[<>]/g, '').trimEnd().toLowerCase().endsWith(argumentName.toLowerCase());
    if ((isFreeForm && !/^valid/i.test(cue)) || (is && !namesArgument) || (!strong && EXAMPLE_BEFORE.test(before)))
      continue;
    const [, bare, bracketed] = (strong && SPACED_LIST.exec(text.slice(index + cue.length).trim())) || [];
    const spaced = (cue.endsWith(': ') ? bare : cue.endsWith('[') ? bracketed : undefined)?.split(' ');
    if (spaced?.every((word) => !NOT_A_VALUE.test(word) && (bracketed || !PARTICIPLE.test(word))))
      return asValues(spaced);
    const { values, quoted, piped, ended } = readList(text, index + cue.length, strong !== undefined);
    if (values.length < 2 || !(ended || quoted || (strong && values.length > 2))) continue;
    if (values.every(({ length }) => length === 1) && ABOUT_UNITS.test(text.slice(0, index) + cue)) continue;
    const isCued = strong || verb || is || namesArgument;
    // A bare list needs more to show for itself, and must be in the first sentence.
    if (!isCued && (!(quoted || piped || values.length > 2) || /\. /.test(text.slice(0, index)))) continue;
    // "('a' and 'b' depend on...)" is a remark about some of the values.
    if (cue === '(' && !ended) continue;
    // `[boolean | inline]` has a type among its values.
    if (cue === '[') return asValues(values.filter((value) => !TYPE_NAME.test(value)));
    const usual = /defaults to ['"`]?([\w-]+)['"]? and $/.exec(before)?.[1];
    return asValues(usual ? [usual, ...values] : values);
  }
  return isFreeForm ? undefined : plainList(text);
}

function plainList(text: string): string[] | undefined {
  const list = PLAIN_LIST.exec(text);
  const before = text.slice(0, list?.index);
  if (!list || ABOUT_UNITS.test(before) || EXAMPLE_BEFORE.test(before.replace(/[\s<[{]+$/, ''))) return undefined;
  return asValues(
    list[0]
      .replace(/\.$/, '')
      .split(/\| ?|,? (?:or )?/)
      .map((word) => word.replaceAll('"', '')),
  );
}

/** True if the notation or the description says that one word holds several values, with commas between them. */
export function isCommaList(notation: string, description: string): boolean {
  return /\[,[^\]]*\.\.\.|\[,[^\]]*\]\.\.\.|,\.\.\./.test(notation) || COMMA_LIST.test(description.slice(0, MAX_TEXT));
}

/** `<file|dir>` and `<data|filename>` offer two kinds of argument, and no two values. */
export function asValues(words: string[]): string[] | undefined {
  if (words.length === 2 && words.some((word) => NEVER_LITERAL.test(word))) return undefined;
  return words.length >= 2 && words.filter(isPlaceholder).length * 2 <= words.length ? words : undefined;
}

interface List {
  values: string[];
  quoted: boolean;
  piped: boolean;
  ended: boolean;
}

function readList(text: string, start: number, isAnnounced: boolean): List {
  const list: List = { values: [], quoted: true, piped: false, ended: false };
  for (let at = start; ; ) {
    const item = matchAt(ITEM, text, at);
    const value = item?.[2] ?? item?.[3];
    if (!item || !value || (!item[1] && NOT_A_VALUE.test(value))) return list;
    at += item[0].length;
    const separator = matchAt(SEPARATOR, text, at);
    list.ended = matchAt(LIST_END, text, at) !== null;
    // A bare word that runs on into a sentence is the start of that sentence.
    if (!item[1] && !separator && !list.ended) return list;
    const isItem = isAnnounced || list.piped || separator?.[1] === '|' || (list.ended && list.values.length > 1);
    if (!item[1] && PARTICIPLE.test(value) && !isItem) return { ...list, ended: false };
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
