import { type Known, optionNames } from '../../../spec/known.js';

import type { Reading } from './passages.js';

/** A program's short and long help give a letter two wordings, so a third shows another command. */
const MANY_MEANINGS = 3;
/** A few such letters also come from a program's own modes or prompt. */
const MIXED_SHARE = 0.25;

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
  return counts.filter((count) => count >= MANY_MEANINGS).length > MIXED_SHARE * counts.length;
}

/** Usage texts that disagree on what a letter means are those of different commands, and at most one is ours. */
export function rivalsAmong(usages: readonly Reading[]): Reading[] {
  if (usages.length < 2 || isShortAndLongHelp(usages)) return [];
  const all = meaningsOf(usages);
  return usages.filter((usage) => [...meaningsOf([usage])].some(([letter, own]) => all.get(letter)?.size !== own.size));
}

/** These word things differently, but the long one has all the options of the short one. */
function isShortAndLongHelp(usages: readonly Reading[]): boolean {
  const [short, long, third] = usages.map(({ spec }) => optionNames([spec])).sort((a, b) => a.size - b.size);
  if (!short || !long || third || short.size === long.size) return false;
  return [...short].filter((name) => !long.has(name)).length * 10 <= short.size;
}

/**
 * The rival that fits the options known from code best. Where none are known, a program that is run by its file's own
 * name is taken to be the command with by far the longest help, or the only one that has `--help`.
 */
export function winnerOf(rivals: readonly Reading[], known: Known, isLink: boolean): Reading | undefined {
  const knownNames = known.options;
  const agreement = ({ spec }: Reading): number => {
    const names = [...optionNames([spec])];
    const shared = names.filter((name) => knownNames.has(name)).length;
    return shared / (names.length + knownNames.size - shared || 1);
  };
  const clearBest = (score: (reading: Reading) => number, lead: number): Reading | undefined => {
    const [best, second] = rivals
      .map((reading) => ({ reading, score: score(reading) }))
      .sort((a, b) => b.score - a.score);
    return best && best.score > (second?.score ?? 0) * lead ? best.reading : undefined;
  };
  if (knownNames.size > 0) return clearBest(agreement, 1);
  if (isLink) return undefined;
  return clearBest(({ spec }) => spec.options.length, 3) ?? clearBest((reading) => Number(hasHelpOption(reading)), 1);
}

export function hasHelpOption({ spec }: Reading): boolean {
  return spec.options.some(({ names }) => names.some((name) => /^--?(?:help|version)$/.test(name)));
}
