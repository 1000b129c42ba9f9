import type { CommandSpec, SubcommandSpec } from './model.js';
import { isCourtesyOption } from './text.js';

/** What is settled of a program so far. It tells a reader of text which passage or page is about this program. */
export interface Known {
  options: ReadonlySet<string>;
  subcommands: readonly string[];
  /** Those whose options are known, and those that a manual describes without any. */
  explainedSubcommands: ReadonlySet<string>;
  /** The options that are sure to take an argument, of which no value is known. */
  withoutValues: ReadonlySet<string>;
  /** All that some parser was given has been read. */
  isWhole: boolean;
  /** Such a parser describes each option, so the program prints its help from there, and has no other. */
  isDescribed: boolean;
  isNextToNothing: boolean;
}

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
export function agreesWith(spec: CommandSpec, known: Known): boolean {
  const documented = optionNames([spec]);
  const names = [...known.options].filter((name) => !isCourtesyOption(name));
  const long = names.filter((name) => name.length > 2);
  const [telling, needed] = long.length > 0 ? [long, MIN_SHARED.words] : [names, MIN_SHARED.letters];
  const shared = telling.filter((name) => documented.has(name)).length;
  return shared >= needed && shared >= AGREEING_SHARE * telling.length;
}

/** What a text about another copy of the program says of the options and subcommands that this one has. */
export function onlyKnown({ options, subcommands }: CommandSpec, known: Known): CommandSpec {
  return {
    options: options
      .map((option) => ({ ...option, names: option.names.filter((name) => known.options.has(name)) }))
      .filter(({ names }) => names.length > 0),
    subcommands: subcommands.filter(({ name }) => known.subcommands.includes(name)),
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
