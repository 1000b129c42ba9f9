import type { Name } from '../names/search.js';
import type { LiveSource } from '../spec/live-sources.js';
import type { OperandSpec, OptionSpec, ValueSpec } from '../spec/model.js';
import { cleanLine, summarize } from '../spec/text.js';
import { argumentKindOf, type OfferedKind, operandKindOf } from './argument-kind.js';
import { besideFiles, type Candidate, type Completion, OPERAND } from './completion.js';
import { isPathLike, type Matching, matches } from './matching.js';
import { isOfferable } from './option-table.js';

/** What can stand in one place of the line, safe to show. */
export interface Choices {
  values: Candidate[];
  live: readonly LiveSource[];
  /** What those sources hold, once they have been read. Not yet safe to show. */
  names: readonly Name[];
  kind: OfferedKind | undefined;
  /** The files that it takes end in one of these. Empty if any will do. */
  extensions: readonly string[];
  /** The word is a list, with this between its members. */
  separator: string | undefined;
  /** What the program calls it; empty if nothing. */
  label: string;
}

function valuesOf(specs: readonly ValueSpec[]): Candidate[] {
  const values = specs.flatMap(({ values = [], valueDescriptions = {} }) =>
    values.filter(isOfferable).map((text): [string, Candidate] => {
      const description = Object.hasOwn(valueDescriptions, text) ? cleanLine(valueDescriptions[text] as string) : '';
      return [text, text.endsWith('=') ? { text, description, unfinished: true } : { text, description }];
    }),
  );
  return [...new Map(values).values()];
}

function separatorOf({ separator }: ValueSpec): string | undefined {
  return separator && isOfferable(separator) ? separator : undefined;
}

function sharedChoices(specs: readonly ValueSpec[]): Pick<Choices, 'values' | 'live' | 'names' | 'extensions'> {
  const areAllNarrowed = specs.every(({ extensions }) => extensions?.length);
  return {
    values: valuesOf(specs),
    live: [...new Set(specs.flatMap(({ live = [] }) => live))],
    names: [],
    extensions: areAllNarrowed ? specs.flatMap(({ extensions = [] }) => extensions) : [],
  };
}

/** `taken` is how many values the option has already. */
export function argumentChoices(whole: OptionSpec, taken = 0): Choices {
  const place = whole.places?.[taken];
  const option = place ? { ...whole, values: undefined, valueKind: undefined, ...place } : whole;
  const label = cleanLine(option.argumentName ?? '');
  return { ...sharedChoices([option]), kind: argumentKindOf(option), separator: separatorOf(option), label };
}

/** For a word that can be any of these operands. One of which nothing is known may be a file. */
export function operandChoices(operands: readonly OperandSpec[]): Choices {
  const isListed = ({ values, live }: OperandSpec): boolean => Boolean(values?.length || live?.length);
  const kinds = new Set(operands.flatMap((each) => operandKindOf(each) ?? (isListed(each) ? [] : 'file')));
  if (kinds.size > 1) kinds.delete('none');
  const only = operands.length === 1 ? operands[0] : undefined;
  return {
    ...sharedChoices(operands),
    kind: kinds.size > 1 ? 'file' : [...kinds][0],
    separator: only && separatorOf(only),
    label: cleanLine(only?.name ?? ''),
  };
}

/** Each name once, with the first description that it has. */
function safeToShow(names: readonly Candidate[]): Candidate[] {
  const byText = new Map<string, Candidate>();
  for (const { text, description, unfinished } of names) {
    if (byText.get(text)?.description || !isOfferable(text)) continue;
    byText.set(text, { text, description: description && summarize(description), ...(unfinished && { unfinished }) });
  }
  return [...byText.values()];
}

/** `start` is what was typed after `stem`. */
export function completeValue(choices: Choices, stem: string, start: string, matching: Matching): Completion {
  const { values, names, kind, separator, label } = choices;
  const narrowed = kind === 'file' && choices.extensions.length > 0 && { extensions: choices.extensions };
  const given = separator ? start.split(separator) : [start];
  const typed = given.pop() as string;
  const memberStem = stem + start.slice(0, start.length - typed.length);
  const left = values.concat(names).filter(({ text }) => !given.includes(text));
  const matched = matches(left, ({ text }) => text, typed, matching);
  const found = names.length > 0 ? safeToShow(matched) : matched;
  if (found.length > 0) {
    const candidates = separator && left.length > 1 ? found.map((each) => ({ ...each, unfinished: true })) : found;
    const completion: Completion = { kind: 'value', stem: memberStem, candidates, label, ...narrowed };
    if (kind === 'file' || kind === 'directory') return besideFiles(completion);
    return kind && kind !== 'none' ? { ...completion, withKind: kind } : completion;
  }
  if (kind && (kind !== 'none' || !isPathLike(start)))
    return { kind, stem: memberStem, candidates: [], label, ...narrowed };
  // A shell finds the files after `--name=` by itself, but takes `-oname` for the start of one.
  return stem === '' || stem.endsWith('=') ? OPERAND : { kind: 'file', stem, candidates: [] };
}
