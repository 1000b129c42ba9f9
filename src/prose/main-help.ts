import type { CommandSpec, Finding, OptionSpec } from '../spec/model.js';
import { agreesWith, optionNames } from './known.js';
import { allBlocks } from './outline.js';
import type { Passage } from './passages.js';
import { OWN_NAME } from './synopsis.js';

export interface Reading {
  passage: Passage;
  spec: CommandSpec;
}

/** With this many described options, the passages that are surely the help show what the rest of it looks like. */
const ENOUGH_TO_COMPARE = 5;
/** A passage with this many described options is a list of them, and no accident. */
const A_LIST = 3;

/**
 * The passages that make up the program's own help. Linkers scatter its strings, so pieces are recognized by their
 * layout. `hasOtherHelp` says that the file also holds help for subcommands or other commands.
 */
export function chooseMainHelp(
  readings: readonly Reading[],
  known: readonly Finding[],
  hasOtherHelp: boolean,
): Reading[] {
  const agreeing = readings.filter(({ spec }) => agreesWith(spec, known));
  const headed = readings.filter(({ passage, spec }) => passage.hasUsage && spec.options.length > 0);
  const named = headed.filter(({ passage }) => passage.forms.some(({ command }) => command !== OWN_NAME));
  if (isMixture(readings)) {
    if (named.length > 0) return named;
    const sure = [agreeing, headed, readings.filter(hasHelpOption)].find(({ length }) => length === 1) ?? [];
    return isMixture(sure) ? [] : sure;
  }
  const losers = losingRivals(headed, known).filter((rival) => !named.includes(rival));
  const rest = readings.filter((reading) => !losers.includes(reading));
  const sure = rest.filter((each) => agreeing.includes(each) || each.passage.hasUsage || hasHelpOption(each));
  const isStrict = hasOtherHelp || losers.length > 0;
  const hasModel = sure.flatMap(described).length >= ENOUGH_TO_COMPARE;
  if (!hasModel && !isStrict) {
    const largest = rest.reduce<Reading | undefined>(
      (a, b) => (a && a.spec.options.length >= b.spec.options.length ? a : b),
      undefined,
    );
    if (largest && (described(largest).length >= A_LIST || largest.spec.options.length >= 2 * A_LIST))
      sure.push(largest);
  }
  const layouts = new Set(sure.flatMap((each) => layoutsOf(each, isStrict)));
  const knownNames = optionNames(known);
  const belongs = (reading: Reading): boolean =>
    mostly(
      layoutsOf(reading, isStrict),
      (layout) =>
        layouts.has(layout) && (layout !== 'indent 0' || reading.spec.options.every(({ names }) => names.length > 1)),
    ) ||
    mostly([...optionNames([reading.spec])], (name) => knownNames.has(name) && (name.length > 2 || !isStrict)) ||
    (!isStrict && described(reading).length >= (hasModel || sure.length === 0 ? A_LIST : 1));
  return [...new Set([...sure, ...rest.filter(belongs)])];
}

function mostly<Item>(items: readonly Item[], holds: (item: Item) => boolean): boolean {
  return items.filter(holds).length * 2 > items.length;
}

function described({ spec }: Reading): OptionSpec[] {
  return spec.options.filter(({ description }) => /\w \w/.test(description ?? ''));
}

function hasHelpOption({ spec }: Reading): boolean {
  return spec.options.some(({ names }) => names.some((name) => /^--?(?:help|version)$/.test(name)));
}

/** Where entries and their descriptions start. An entry with no letter is often indented more than the rest. */
function layoutsOf({ passage }: Reading, isStrict: boolean): string[] {
  return allBlocks(passage.blocks).flatMap(({ text, layout }) => {
    if (!layout || !text.startsWith('-')) return [];
    if (isStrict) return `${layout.indent} ${layout.column} ${text.startsWith('--')}`;
    return layout.column === undefined ? `indent ${layout.indent}` : `column ${layout.column}`;
  });
}

/** For each letter, the ways in which it is explained. */
function meaningsOf(readings: readonly Reading[]): Map<string, Set<string>> {
  const meanings = new Map<string, Set<string>>();
  for (const { names, description } of readings.flatMap(({ spec }) => spec.options)) {
    const letter = names.find((name) => name.length === 2);
    const meaning = names.find((name) => name.length > 2) ?? description;
    if (letter && description && meaning) meanings.set(letter, (meanings.get(letter) ?? new Set()).add(meaning));
  }
  return meanings;
}

/** Many commands' help in one file shows in the same letters being explained over and over, each time differently. */
export function isMixture(readings: readonly Reading[]): boolean {
  const counts = [...meaningsOf(readings).values()].map(({ size }) => size);
  return counts.filter((count) => count >= 3).length * 4 > counts.length;
}

/** Two usage texts that give one long option's letter to another are those of two commands, and at most one is ours. */
function losingRivals(headed: readonly Reading[], known: readonly Finding[]): Reading[] {
  if (headed.length < 2) return [];
  const all = meaningsOf(headed);
  const rivals = headed.filter((reading) => {
    const own = [...meaningsOf([reading])];
    const disputed = own.filter(([letter, { size }]) => (all.get(letter)?.size ?? 0) > size);
    return disputed.length > 0 && (headed.length > 2 || !isSummary(headed));
  });
  const knownNames = optionNames(known);
  const agreement = ({ spec }: Reading): number => {
    const names = [...optionNames([spec])];
    const shared = names.filter((name) => knownNames.has(name)).length;
    return shared / (names.length + knownNames.size - shared);
  };
  const score = knownNames.size > 0 ? agreement : (reading: Reading): number => Number(hasHelpOption(reading));
  const [best, second] = rivals.toSorted((a, b) => score(b) - score(a));
  return rivals.filter((rival) => rival !== best || (second !== undefined && score(second) === score(rival)));
}

/** A short help and a long one word things differently, but the long one has all the options of the short one. */
function isSummary(pair: readonly Reading[]): boolean {
  const [short, long] = pair.map(({ spec }) => optionNames([spec])).sort((a, b) => a.size - b.size);
  return (
    !!short &&
    !!long &&
    long.size > short.size &&
    [...short].filter((name) => !long.has(name)).length * 10 <= short.size
  );
}
