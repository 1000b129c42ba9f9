import { asValues, FREE_FORM, MAX_TEXT, VALUE, valuesEnumerated } from '../../spec/enumerations.js';
import type { ValueSpec } from '../../spec/model.js';
import { type Block, withoutMarks } from './outline.js';

/** A list whose items are less often single words is one of remarks, not of values. */
const VALUE_SHARE = 2 / 3;
/** A quoted word that starts a clause, as in "'none' says nothing, 'all' says everything". */
const EXPLAINED = /(?<=[;:,] (?:and |or )?)['"‘“]([\w-]+)['"’”] (?!or |and )[a-z]+s\b[^,;.]*/g;
const BULLET_ITEM = /^(\S+)(?:$| (?:--?|–|—) (.*)| \([^()]*\)$)/s;
/** No name has this many of its letters in both cases. */
const MIN_CASE_PAIRS = 4;

/** The values that an argument's own notation spells out: `{a,b}`, `a|b`, `<a|b>`. */
export function valuesInNotation(notation: string): string[] | undefined {
  const text = withoutMarks(notation)
    .replace(/^\[(=.*)\]$/, '$1')
    .replace(/^=|\.\.\.$/g, '');
  const inner = /^[<{([]{1,2}([^<>{}()[\]]*)[>})\]]{1,2}$/.exec(text)?.[1] ?? text;
  const isSet = text.includes('{');
  const words = inner.split(isSet ? /\s*[,|]\s*/ : /\s*\|\s*/).map((word) => word.replace(/['"]/g, ''));
  const values = words.filter((word) => VALUE.test(word));
  if (isLetterClass(text)) return [...inner];
  if (/[{}()]/.test(inner) || (!isSet && values.every((word) => /^[A-Z_]{3,}$/.test(word)))) return undefined;
  return asValues(values);
}

/** `[bcdpfl]` is a choice of one letter, as in a pattern. It has no letter twice, and cannot be a word. */
export function isLetterClass(notation: string): boolean {
  const letters = /^\[(?=.*[a-z]{3})([A-Za-z]{6,})\]$/.exec(notation)?.[1];
  if (!letters || new Set(letters).size < letters.length) return false;
  return !/[aeiouy]/i.test(letters) || letters.length - new Set(letters.toLowerCase()).size >= MIN_CASE_PAIRS;
}

export function valuesInSentence(marked: string, argumentName: string): string[] | undefined {
  return valuesEnumerated(withoutMarks(marked), argumentName);
}

/** The values that a sentence explains one after the other. */
export function valuesExplained(marked: string, argumentName: string): ValueSpec | undefined {
  if (FREE_FORM.test(argumentName) || !/['"‘“]/.test(marked)) return undefined;
  const clauses = [...withoutMarks(marked.slice(0, MAX_TEXT)).replace(/\s+/g, ' ').matchAll(EXPLAINED)];
  return described(clauses.map(([clause, value = '']) => [value, clause.slice(value.length + 3)]));
}

function described(items: readonly (readonly [value: string, description: string])[]): ValueSpec | undefined {
  const values = asValues(items.map(([value]) => value));
  return values && { values, valueDescriptions: Object.fromEntries(items) };
}

/** The values that a list gives an item each: tagged paragraphs, or lines with a word and then its meaning. */
export function valuesInList(blocks: readonly Block[], argumentName: string): ValueSpec | undefined {
  if (FREE_FORM.test(argumentName)) return undefined;
  const words = blocks.flatMap(itemsOf).flatMap(([tag, meaning]) =>
    withoutMarks(tag)
      .replace(/["'`‘’“”]|\s*\(default\)|:$/g, '')
      .trim()
      .split(/, ?| or | ?\| ?/)
      .map((word) => [word, withoutMarks(meaning)] as const),
  );
  const values = words.filter(([word]) => VALUE.test(word));
  return values.length >= VALUE_SHARE * words.length ? described(values) : undefined;
}

function itemsOf({ kind, text, children }: Block): [tag: string, meaning: string][] {
  const said = children.find((child) => child.kind !== 'entry')?.text ?? '';
  if (kind === 'entry' || (children.length > 0 && /^\S+$/.test(text))) return [[text, said]];
  const bullets = text.endsWith(':') ? children.map((child) => BULLET_ITEM.exec(child.text)) : [];
  if (bullets.length > 0 && bullets.every(Boolean) && children.every((child) => child.kind === 'text'))
    return bullets.map((item) => [item?.[1] ?? '', item?.[2] ?? '']);
  const lines = Array.from(
    text.matchAll(/^ *(?:[-*•] )?([^\s-]\S{0,40}(?:, \S{1,40})?)(?: {2,}|\t| --? |: )(\S.*)/gm),
    ([, tag = '', meaning = '']): [string, string] => [tag, meaning],
  );
  return [...lines, ...children.flatMap(itemsOf)];
}
