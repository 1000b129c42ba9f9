import type { ElfImage } from '../elf/image.js';
import type { Module } from '../machine/program/module.js';
import type { Reference } from '../machine/program/references.js';
import type { OptionSpec } from '../spec/model.js';

/** How far apart the instructions that set up one call's arguments can be. */
const SETUP_BYTES = 96;
const MAX_SEARCHED_BYTES = 2 << 20;
const MAX_VALUES = 200;
const VALUE_SHAPE = /^[\w+][\w+./-]*$/;

/**
 * gnulib's argmatch is given an option's name, for its error message, and the list of words that the option takes.
 * The function has no symbol, so we look for a call whose set-up mentions both.
 */
export function addArgmatchValues(module: Module, options: readonly OptionSpec[]): void {
  const byName = new Map(
    options.flatMap((option) =>
      option.argument === 'none' ? [] : option.names.map((name) => [name, option] as const),
    ),
  );
  const literals = findLiterals(module.image, byName);
  for (const { site, target } of literals.size > 0 ? module.references.to(new Set(literals.keys())) : []) {
    const option = literals.get(target) as OptionSpec;
    const around = module.references.from({ start: site - SETUP_BYTES, end: site + SETUP_BYTES });
    const lists = sameCall(around, site).map((each) => wordList(module.image, each.target));
    option.values ??= lists.find((words) => words.length > 1);
  }
}

/** The addresses of the strings that are exactly one of these long names. */
function findLiterals(image: ElfImage, byName: ReadonlyMap<string, OptionSpec>): Map<number, OptionSpec> {
  const literals = new Map<number, OptionSpec>();
  for (const { start, end } of byName.size > 0 ? image.readOnlyRanges() : []) {
    for (const { address, bytes } of image.memory.chunks({ start, end: Math.min(end, start + MAX_SEARCHED_BYTES) })) {
      for (const match of bytes.toString('latin1').matchAll(/--[\w-]+(?=\0)/g)) {
        const option = byName.get(match[0]);
        if (option) literals.set(address + match.index, option);
      }
    }
  }
  return literals;
}

/** The addresses taken with no call between them and the site, nearest first. */
function sameCall(references: readonly Reference[], site: number): Reference[] {
  const calls = references.filter(({ use }) => use === 'call').map((each) => each.site);
  const isCutOff = (other: number): boolean =>
    calls.some((call) => call > Math.min(site, other) && call < Math.max(site, other));
  return references
    .filter((each) => each.use === 'address' && !isCutOff(each.site))
    .sort((a, b) => Math.abs(a.site - site) - Math.abs(b.site - site));
}

/** A null-terminated array of words; empty for anything else. */
function wordList({ memory }: ElfImage, array: number): string[] {
  const words: string[] = [];
  while (words.length < MAX_VALUES) {
    const pointer = memory.integer(array + 8 * words.length, 8);
    if (pointer === 0) return words;
    const word = pointer === undefined ? undefined : memory.string(pointer);
    if (word === undefined || !VALUE_SHAPE.test(word)) break;
    words.push(word);
  }
  return [];
}
