import type { CommandSpec, OptionSpec, SubcommandSpec } from '../spec/model.js';
import { cleanLine, isOptionName } from '../spec/text.js';

/** One name of an option. */
export interface Spelling {
  name: string;
  /** Safe to show; empty if there is none. */
  description: string;
  option: OptionSpec;
}

/** A command's options, arranged for looking up. */
export interface OptionTable {
  byName: ReadonlyMap<string, Spelling>;
  /** Without the hidden ones. */
  offered: readonly Spelling[];
  /** Long options with the other number of dashes, where the parser takes both. */
  variants: readonly Spelling[];
  /** Whether `-xv` means `-x -v`. */
  clusters: boolean;
}

const TAKES_EITHER_DASHES = new Set(['getopt_long_only', 'go-flag']);
const COMPARES_WHOLE_WORDS = new Set(['go-flag', 'sh-case']);
const tables = new WeakMap<CommandSpec, OptionTable>();

export function isLetterOption(name: string): boolean {
  return /^-.$/u.test(name);
}

export function optionTable(spec: CommandSpec): OptionTable {
  const table = tables.get(spec) ?? buildTable(spec);
  tables.set(spec, table);
  return table;
}

function buildTable({ options }: CommandSpec): OptionTable {
  const byName = new Map<string, Spelling>();
  for (const option of options) {
    const description = cleanLine(option.description ?? '');
    for (const name of option.names.filter(isOptionName)) {
      if (!byName.has(name)) byName.set(name, { name, description, option });
    }
  }
  const offered = [...byName.values()].filter(({ option }) => !option.hidden);
  const variants = offered
    .filter(({ name, option }) => TAKES_EITHER_DASHES.has(option.source) && !isLetterOption(name))
    .map((each) => ({ ...each, name: each.name.startsWith('--') ? each.name.slice(1) : `-${each.name}` }))
    .filter(({ name }) => !byName.has(name));
  for (const variant of variants) byName.set(variant.name, variant);
  const clusters =
    offered.some(({ name, option }) => isLetterOption(name) && !COMPARES_WHOLE_WORDS.has(option.source)) &&
    [...offered, ...variants].every(({ name }) => isLetterOption(name) || name.startsWith('--'));
  return { byName, offered, variants, clusters };
}

/** Whether the program takes `--name=value`, and people write it so. */
export function joinsWithEquals({ name, option }: Spelling): boolean {
  return (
    name.startsWith('--') && !option.separate && (option.argument === 'required' || option.argument === 'optional')
  );
}

/** A word that would have to be changed to be shown safely would no longer be the right word, so it is left out. */
function isOfferable(word: string): boolean {
  return word !== '' && cleanLine(word) === word;
}

export function offeredValues({ values = [] }: OptionSpec): string[] {
  return [...new Set(values.filter(isOfferable))];
}

export function offeredSubcommands({ subcommands }: CommandSpec): SubcommandSpec[] {
  return subcommands.filter(({ name }) => isOfferable(name));
}
