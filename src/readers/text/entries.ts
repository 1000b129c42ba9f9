import { isCommaList } from '../../spec/enumerations.js';
import type { OptionSpec } from '../../spec/model.js';
import { cleanLine, firstSentence } from '../../spec/text.js';
import type { Glossary } from './glossary.js';
import type { Argument, Spelling } from './heading.js';
import { type Block, withoutMarks } from './outline.js';
import { isPlaceholder } from './placeholders.js';
import { isLetterClass, valuesExplained, valuesInList, valuesInNotation, valuesInSentence } from './values.js';

/** One option as a text presents it. */
export interface Entry {
  spellings: Spelling[];
  /** What is said about it. The first block starts with the description. */
  body: Block[];
}

const MAX_DESCRIPTION_SOURCE = 600;
const MAX_LITERALS = 500;
const PLAIN_WORD = /^=[a-z\d][a-z\d,.+-]*$/;
const NAMES_A_FILE = /[-_](?:file|dir|directory|path)(?:name)?$/;
const PRINTF_DIRECTIVE = String.raw`%(?:\d+\$)?[-+#0]?[\d*]*(?:\.[\d*]+)?(?:hh?|ll?|[zjt])?[sdiuxXofgcv](?![a-zA-Z])`;
const LEAD_IN = /^(?:[-:–—]|\(=\S*\)|(?:This|The --?\S+) (?:option|flag|switch)(?= [a-z]{3,}s )) /;
const UNFILLED = new RegExp(`%(%)|${PRINTF_DIRECTIVE}`, 'g');
const UNFILLED_ASIDE = new RegExp(
  String.raw`\s*[([][^()[\]]{0,80}${PRINTF_DIRECTIVE}[^()[\]]{0,80}[)\]]|[,;] default\W.{0,20}${PRINTF_DIRECTIVE}\S*`,
  'g',
);

/** The first sentence of a body, without what only a running program could fill in. */
export function describe(body: readonly Block[]): string | undefined {
  const paragraph = body.find(({ kind, text }) => kind !== 'entry' && /\w/.test(text));
  let text = paragraph?.text.slice(0, MAX_DESCRIPTION_SOURCE).trim().split('\n\n', 1)[0] ?? '';
  // A list or a remark that follows on a line of its own, and a word that is split over two lines.
  if (text.includes('\n')) text = text.replace(/\n *\S+(?: {2}| - |: ).*/s, '').replace(/(?<=[a-z]-)\n(?=[a-z])/g, '');
  let sentence = firstSentence(
    cleanLine(text)
      .replace(LEAD_IN, '')
      .replace(/^\(([^()]* [^()]*)\)$/, '$1'),
  ).replace(/(?<![. ])[.:;,]$/, '');
  if (sentence.includes('%'))
    sentence = sentence.replace(UNFILLED_ASIDE, '').replace(UNFILLED, (_, sign) => sign ?? '...');
  return /\p{L}{2}/u.test(sentence) ? sentence : undefined;
}

export function namesIn(entries: readonly Entry[]): Set<string> {
  return new Set(entries.flatMap(({ spellings }) => spellings.map(({ name }) => name)));
}

/** Turns the entries of one command into options. */
export function optionsOf(entries: readonly Entry[], source: string, glossary: Glossary): OptionSpec[] {
  const literals = literalValues(entries);
  const isLiteral = ({ name, argument }: Spelling): boolean =>
    !!argument && !!literals.get(name)?.includes(argument.text.slice(1));
  const general: OptionSpec[] = [];
  const particular: OptionSpec[] = [];
  let description: string | undefined;
  for (const entry of entries.flatMap(apartIfBare)) {
    const own = describe(entry.body);
    description = /^(?:ditto|likewise|same as above)$/i.test(own ?? '') ? description : own;
    for (const { name } of entry.spellings.filter(isLiteral)) {
      particular.push({ names: [name], argument: 'required', values: literals.get(name), description, source });
    }
    for (const [names, argument] of byArgumentKind(entry.spellings.filter((spelling) => !isLiteral(spelling)))) {
      const details = argument && argumentDetails(argument, entry.body, glossary);
      const separate = argument?.separate && names.some((name) => name.length > 2) ? true : undefined;
      general.push({ names, argument: argument?.kind ?? 'none', ...details, separate, description, source });
    }
  }
  // What is said of `--color=never` describes `--color` only if nothing else does.
  return [...general, ...particular];
}

/** A spelling with no argument shown takes that of the others, as in `-w, --width=COLS`. A long one shows it best. */
function byArgumentKind(spellings: readonly Spelling[]): [names: string[], argument: Argument | undefined][] {
  const shown = spellings.toSorted((a, b) => a.name.length - b.name.length).flatMap(({ argument }) => argument ?? []);
  const groups = new Map<string | undefined, string[]>();
  for (const { name, argument = shown.at(-1) } of spellings)
    groups.set(argument?.kind, [...(groups.get(argument?.kind) ?? []), name]);
  return [...groups].map(([kind, names]) => [names, shown.findLast((argument) => argument.kind === kind)]);
}

/** With nothing said about them, a row of names is as likely to be several options as one. */
function apartIfBare(entry: Entry): Entry[] {
  const { spellings, body } = entry;
  return spellings.length > 2 && !describe(body)
    ? spellings.map((spelling) => ({ spellings: [spelling], body }))
    : [entry];
}

/** `--color=never` in one entry and `--color=always` or `--color=WHEN` in another: the plain words are values. */
function literalValues(entries: readonly Entry[]): Map<string, string[]> {
  const written = new Map<string, Set<string>>();
  for (const { name, argument } of entries.flatMap((entry) => entry.spellings)) {
    if (argument && !argument.separate) written.set(name, (written.get(name) ?? new Set()).add(argument.text));
  }
  const literals = new Map<string, string[]>();
  for (const [name, texts] of written) {
    // A word that is in italics or angle brackets in one place is a placeholder in all of them.
    const marked = [...texts].filter((text) => !PLAIN_WORD.test(text)).map((text) => argumentNameOf(text));
    const values = [...texts]
      .filter((text) => PLAIN_WORD.test(text) && !marked.includes(text.slice(1)))
      .map((text) => text.slice(1));
    if (
      texts.size > 1 &&
      !(values.length === 1 && values.some((word) => isPlaceholder(word) || NAMES_A_FILE.test(word)))
    )
      literals.set(name, values.slice(0, MAX_LITERALS));
  }
  return literals;
}

function argumentDetails({ text, separate }: Argument, body: Block[], glossary: Glossary): Partial<OptionSpec> {
  const paragraphs = body.slice(0, 3).filter(({ kind }) => kind === 'text');
  const prose = paragraphs.map((each) => each.text).join(' ');
  const list = isCommaList(text, prose) && { separator: ',' };
  const spelledOut = valuesInNotation(text);
  if (isLetterClass(text)) return { values: spelledOut, ...(separate && { argument: 'required' }) };
  if (spelledOut) return { ...valuesInList(body, ''), values: spelledOut, ...list };
  const name = argumentNameOf(text);
  if (name === undefined) return {};
  const listed = valuesInList(body, name);
  const values = listed ? undefined : valuesInSentence(prose, name);
  const found = listed ?? (values ? { values } : (valuesExplained(prose, name) ?? glossary.valuesOf(name)));
  return { argumentName: name, ...found, ...list };
}

/** `[=<when>]` is `when`, `[+]NUM` is `NUM`, and `USER[:GROUP]` is `USER`. */
function argumentNameOf(notation: string): string | undefined {
  let name = withoutMarks(notation).replace(/^=|[<>"'`(){}]/g, '');
  for (let depth = 0; depth < 3; depth++) {
    const [, whole] = /^\[=?([^[\]]*)\](?:\.\.\.)?$/.exec(name) ?? [];
    name = whole ?? name.replace(/(?<=.)\[[^[\]]*\]|^\[[^[\]]*\]/g, '');
  }
  name = name.replace(/[,\s]*\.\.\.$|[.,;]$/, '').trim();
  return /[\p{L}#]/u.test(name) && !/[%[\]]|^[-/]/.test(name) ? name : undefined;
}
