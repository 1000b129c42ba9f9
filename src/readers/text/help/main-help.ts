import { agreesWith, type Known, optionNames } from '../../../spec/known.js';

import { allBlocks } from '../outline.js';
import { isOpenEnded, OWN_NAME } from '../synopsis.js';
import type { Reading } from './passages.js';
import { hasHelpOption, isMixture, rivalsAmong, winnerOf } from './rival-help.js';

export interface Circumstances {
  known: Known;
  /** The program is run by another name than its file's. */
  isLink: boolean;
  /** The file also holds help for subcommands or for other commands. */
  hasOtherHelp: boolean;
}

/** With this many described options, the passages that are surely the help show what the rest of it looks like. */
const ENOUGH_TO_COMPARE = 5;
/** A passage with this many described options, or twice as many bare ones, is a list of them and no accident. */
const A_LIST = 3;
/** A synopsis that spells out this many options, and has no placeholder for more, has them all. */
const A_FULL_SYNOPSIS = 20;

/** The passages that make up the program's own help. */
export function chooseMainHelp(
  readings: readonly Reading[],
  { known, isLink, hasOtherHelp }: Circumstances,
): Reading[] {
  const usages = readings.filter(({ passage, spec }) => passage.hasUsage && spec.options.length > 0);
  const byName = usages.filter(({ passage }) => passage.forms.some(({ command }) => command !== OWN_NAME));
  if (isMixture(readings)) {
    if (byName.length > 0) return byName;
    const winner = winnerOf(
      usages.length > 0 && known.options.size + known.subcommands.length === 0 ? usages : readings,
      known,
      isLink,
    );
    return winner && !isMixture([winner]) ? [winner] : [];
  }
  const rivals = rivalsAmong(usages);
  const winner = winnerOf(rivals, known, isLink);
  const losers = new Set(rivals.filter((rival) => rival !== winner && !byName.includes(rival)));
  const rest = readings.filter((reading) => !losers.has(reading));
  return withScatteredPieces(rest, known, hasOtherHelp || losers.size > 0 || usages.some(isFullSynopsis));
}

/** Linkers scatter the strings of a help text. Its pieces are known by their layout, or by naming known options. */
function withScatteredPieces(readings: readonly Reading[], known: Known, isStrict: boolean): Reading[] {
  const sure = readings.filter((each) => each.passage.hasUsage || hasHelpOption(each) || agreesWith(each.spec, known));
  const hasModel = sure.reduce((sum, each) => sum + describedCount(each), 0) >= ENOUGH_TO_COMPARE;
  if (!hasModel && !isStrict) sure.push(...readings.filter(isList));
  const layouts = new Set(sure.flatMap((each) => layoutsOf(each, isStrict)));
  const inSynopsis = optionNames(sure.filter(isFullSynopsis).map(({ spec }) => spec));
  const isKnown = (name: string): boolean =>
    inSynopsis.has(name) || (known.options.has(name) && (name.length > 2 || !isStrict));
  const belongs = (reading: Reading): boolean =>
    mostly(layoutsOf(reading, isStrict), (layout) => layouts.has(layout)) ||
    mostly([...optionNames([reading.spec])], isKnown) ||
    (!isStrict && describedCount(reading) >= (hasModel || sure.length === 0 ? A_LIST : 1));
  return [...new Set([...sure, ...readings.filter(belongs)])];
}

function mostly<Item>(items: readonly Item[], holds: (item: Item) => boolean): boolean {
  return items.filter(holds).length * 2 > items.length;
}

function describedCount({ spec }: Reading): number {
  return spec.options.filter(({ description }) => /\w \w/.test(description ?? '')).length;
}

function isList(reading: Reading): boolean {
  return describedCount(reading) >= A_LIST || reading.spec.options.length >= 2 * A_LIST;
}

function isFullSynopsis(reading: Reading): boolean {
  const { forms } = reading.passage;
  const isClosed = forms.length > 0 && !forms.some(isOpenEnded);
  return isClosed && reading.spec.options.length >= A_FULL_SYNOPSIS && describedCount(reading) === 0;
}

/** Where entries and their descriptions start. An entry with no letter is often indented more than the rest. */
function layoutsOf({ passage }: Reading, isStrict: boolean): string[] {
  return allBlocks(passage.blocks).flatMap(({ text, layout }) => {
    if (!layout || !text.startsWith('-')) return [];
    const { indent, column } = layout;
    if (isStrict) return `${indent} ${column} ${text.startsWith('--')}`;
    return column === undefined ? `indent ${indent} ${indent > 0 || text.includes(', -')}` : `column ${column}`;
  });
}
