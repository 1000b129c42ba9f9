import type { Account } from './evidence.js';
import { isWhole } from './evidence.js';
import type { CommandSpec, SubcommandSpec } from './model.js';

/** Any two programs have letters in common, so letters count only where there are many. */
const MIN_SHARED = { words: 2, letters: 6 };
/** Leaves room for a text about an earlier version, and for undocumented options. */
const AGREEING_SHARE = 2 / 3;

export function optionNames(specs: readonly CommandSpec[]): Set<string> {
  return new Set(specs.flatMap(({ options }) => options.flatMap(({ names }) => names)));
}

export function subcommandNames(specs: readonly CommandSpec[]): string[] {
  return specs.flatMap(({ subcommands }) => subcommands.map(({ name }) => name));
}

/** True if a text that may be about another program has most of the options that this one is known to have. */
export function agreesWith(spec: CommandSpec, known: readonly CommandSpec[]): boolean {
  const documented = optionNames([spec]);
  const names = [...optionNames(known)].filter((name) => !/^(?:--help|--version|-h|-V)$/.test(name));
  const long = names.filter((name) => name.length > 2);
  const [telling, needed] = long.length > 0 ? [long, MIN_SHARED.words] : [names, MIN_SHARED.letters];
  const shared = telling.filter((name) => documented.has(name)).length;
  return shared >= needed && shared >= AGREEING_SHARE * telling.length;
}

/** True if a parser's table leaves help text nothing to add: the program prints its help from that table. */
export function isFullyDescribed(known: readonly Account[]): boolean {
  const offered = known.filter(isWhole).flatMap(({ options }) => options.filter(({ hidden }) => !hidden));
  return offered.length > 0 && offered.every(({ description }) => description);
}

/** What a text about another copy of the program says of the options and subcommands that this one has. */
export function onlyKnown({ options, subcommands }: CommandSpec, known: readonly CommandSpec[]): CommandSpec {
  const [knownOptions, knownSubcommands] = [optionNames(known), new Set(subcommandNames(known))];
  return {
    options: options
      .map((option) => ({ ...option, names: option.names.filter((name) => knownOptions.has(name)) }))
      .filter(({ names }) => names.length > 0),
    subcommands: subcommands.filter(({ name }) => knownSubcommands.has(name)),
  };
}

export function subcommandNamed({ subcommands }: CommandSpec, word: string): SubcommandSpec | undefined {
  return subcommands.find(({ name }) => name === word) ?? subcommands.find(({ aliases }) => aliases?.includes(word));
}

/** Adds one if there is none, so that a path such as `state list` makes `state` a command too. */
export function childNamed(parent: CommandSpec, name: string): SubcommandSpec {
  const known = parent.subcommands.find((each) => each.name === name);
  const child = known ?? { name, options: [], subcommands: [] };
  if (!known) parent.subcommands.push(child);
  return child;
}
