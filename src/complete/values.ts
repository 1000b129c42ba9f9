import type { OperandSpec, OptionSpec, ValueSpec } from '../spec/model.js';
import { cleanLine } from '../spec/text.js';
import { argumentKindOf, type OfferedKind, operandKindOf } from './argument-kind.js';
import { besideFiles, type Candidate, type Completion, OPERAND } from './completion.js';
import { isPathLike, type Matching, matches } from './matching.js';
import { isOfferable } from './option-table.js';

/** What can stand in one place of the line, safe to show. */
export interface Choices {
  values: Candidate[];
  kind: OfferedKind | undefined;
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

export function argumentChoices(option: OptionSpec): Choices {
  const label = cleanLine(option.argumentName ?? '');
  return { values: valuesOf([option]), kind: argumentKindOf(option), separator: separatorOf(option), label };
}

/** For a word that can be any of these operands. One of which nothing is known may be a file. */
export function operandChoices(operands: readonly OperandSpec[]): Choices {
  const kinds = new Set(operands.flatMap((each) => operandKindOf(each) ?? (each.values?.length ? [] : 'file')));
  if (kinds.size > 1) kinds.delete('none');
  const only = operands.length === 1 ? operands[0] : undefined;
  return {
    values: valuesOf(operands),
    kind: kinds.size > 1 ? 'file' : [...kinds][0],
    separator: only && separatorOf(only),
    label: cleanLine(only?.name ?? ''),
  };
}

/** `start` is what was typed after `stem`. */
export function completeValue(choices: Choices, stem: string, start: string, matching: Matching): Completion {
  const { values, kind, separator, label } = choices;
  const given = separator ? start.split(separator) : [start];
  const typed = given.pop() as string;
  const memberStem = stem + start.slice(0, start.length - typed.length);
  const left = values.filter(({ text }) => !given.includes(text));
  const found = matches(left, ({ text }) => text, typed, matching);
  if (found.length > 0) {
    const candidates = separator && left.length > 1 ? found.map((each) => ({ ...each, unfinished: true })) : found;
    const completion: Completion = { kind: 'value', stem: memberStem, candidates, label };
    if (kind === 'file' || kind === 'directory') return besideFiles(completion);
    return kind && kind !== 'none' ? { ...completion, withKind: kind } : completion;
  }
  if (kind && (kind !== 'none' || !isPathLike(start))) return { kind, stem: memberStem, candidates: [], label };
  // A shell finds the files after `--name=` by itself, but takes `-oname` for the start of one.
  return stem === '' || stem.endsWith('=') ? OPERAND : { kind: 'file', stem, candidates: [] };
}
