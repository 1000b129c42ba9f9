import type { CommandSpec, OptionSpec, SubcommandSpec } from '../spec/model.js';
import { cleanLine, isOptionName, withOtherDashes } from '../spec/text.js';
import { mayLack } from './doubt.js';

/** One name of an option. */
export interface Spelling {
  /** With its joiner, if it has one: `--define:` may well be another option than `--define`. */
  name: string;
  /** Safe to show; empty if there is none. */
  description: string;
  option: OptionSpec;
  /** Whether it is a letter that can share its dash with others. */
  clusters: boolean;
}

/** The options that work under a command, arranged for looking up. */
export interface OptionTable {
  byName: ReadonlyMap<string, Spelling>;
  /** Without the hidden ones. */
  offered: readonly Spelling[];
  /** Long options with the other number of dashes, where the parser takes both. */
  variants: readonly Spelling[];
  /** All that it was built from. */
  options: readonly OptionSpec[];
}

const tables = new WeakMap<CommandSpec, { parent: OptionTable | undefined; table: OptionTable }>();

export function isLetterOption(name: string): boolean {
  return /^-.$/u.test(name);
}

/** `parent` is the table of the command that this is a subcommand of. */
export function optionTable(spec: CommandSpec, parent?: OptionTable): OptionTable {
  const known = tables.get(spec);
  if (known && known.parent === parent) return known.table;
  const table = buildTable([...spec.options, ...inherited(spec, parent?.options ?? [])]);
  tables.set(spec, { parent, table });
  return table;
}

/**
 * Where the parser does not say, a subcommand that shows no options most often shares its parent's. One with a gap may
 * have its own.
 */
function inherited(spec: CommandSpec, above: readonly OptionSpec[]): OptionSpec[] {
  const shares = spec.coverage !== 'whole' && !mayLack(spec, 'options') && spec.options.every(({ hidden }) => hidden);
  return above.flatMap((option) => {
    const works = option.traits?.afterSubcommand;
    if (works === false) return [];
    // One that only may work is not offered, but its argument is still known for one.
    return works || shares ? option : { ...option, hidden: true };
  });
}

function buildTable(options: readonly OptionSpec[]): OptionTable {
  const byName = new Map<string, Spelling>();
  const followsPosix = options.every(
    ({ names, hidden }) => hidden || names.every((name) => isLetterOption(name) || name.startsWith('--')),
  );
  for (const option of options) {
    const description = cleanLine(option.description ?? '');
    for (const bare of option.names.filter(isOptionName)) {
      const name = bare + cleanLine(option.joiner ?? '');
      // Where the parser is unknown, a long option with one dash shows that `-xv` is no cluster.
      const clusters = isLetterOption(name) && (option.traits?.clusters ?? followsPosix);
      if (!byName.has(name)) byName.set(name, { name, description, option, clusters });
    }
  }
  const offered = [...byName.values()].filter(({ option }) => !option.hidden);
  const variants = offered
    .filter(({ name, option }) => option.traits?.eitherDashes && !isLetterOption(name))
    .map((each) => ({ ...each, name: withOtherDashes(each.name) }))
    .filter(({ name }) => !byName.has(name));
  for (const variant of variants) byName.set(variant.name, variant);
  return { byName, offered, variants, options };
}

/** A word that would have to be changed to be shown safely would no longer be the right word, so it is left out. */
export function isOfferable(word: string): boolean {
  return word !== '' && cleanLine(word) === word;
}

export function offeredSubcommands({ subcommands }: CommandSpec): SubcommandSpec[] {
  return subcommands.filter(({ name, hidden }) => !hidden && isOfferable(name));
}
