import { Symbolic } from '../../../native/flow/value.js';
import type { ElfImage } from '../../../native/image/elf/image.js';
import type { Finding, OptionSpec, SubcommandSpec } from '../../../spec/model.js';
import { documentedOptions } from './documented.js';
import { objectOf } from './heap.js';
import { type FlagReader, type Spell, withTwoDashes } from './options.js';
import type { FlagSet, Library, Parse } from './registry.js';
import { STRING_BYTES } from './runtime.js';
import type { StartUp } from './start-up.js';

const NAME_OFFSET: Readonly<Record<Library, number>> = { 'go-flag': 8, pflag: 16 };

interface ParsedSet extends Parse {
  set: FlagSet;
  name: string | undefined;
  /** The index in `os.Args` of the first word that it is given, if that is known. */
  firstWord: number | undefined;
}

/** The sets that the program parses by itself. One that gets the words after the first stands for a subcommand. */
export function readFlagSets(startUp: StartUp, reader: FlagReader, programName: string): Finding | undefined {
  const { registry, process, evaluator } = startUp;
  const parsed = parsedSets(startUp);
  const top = topLevel(parsed, programName);
  const [first] = [...top, ...parsed];
  if (!first) return undefined;
  const spell = spellingOf(process.program.image, first, parsed);
  const optionsOf = ({ set }: ParsedSet): OptionSpec[] => reader.options(set.flags.values(), spell);
  const subcommands = parsed.flatMap((each): SubcommandSpec[] => {
    const name = each.name?.replace(`${programName} `, '');
    return top.includes(each) || !name || name === programName
      ? []
      : [{ name, options: optionsOf(each), subcommands: [] }];
  });
  const options = top.flatMap(optionsOf);
  if (options.length + subcommands.length === 0) return undefined;
  // Subcommands with no flags leave no trace, and a program that picks words out by itself may take other options.
  const isComplete =
    evaluator.isWhole &&
    !registry.hasGaps &&
    subcommands.length === 0 &&
    top.every(({ set, firstWord }) => !set.hasGaps && firstWord === 1);
  const origin = `${first.library} at ${process.program.describe(first.site)}`;
  return { options, subcommands, rank: isComplete ? 'table' : 'code', origin };
}

function parsedSets({ registry, heap, runtime }: StartUp): ParsedSet[] {
  return [...registry.parses].map(([set, parse]) => {
    const words = objectOf(parse.words);
    const isArgv = words instanceof Symbolic && words.origin === runtime.argv && words.exact;
    const name = heap.stringField(set.object, NAME_OFFSET[parse.library]);
    return { ...parse, set, name, firstWord: isArgv ? words.offset / STRING_BYTES : undefined };
  });
}

function topLevel(parsed: readonly ParsedSet[], programName: string): ParsedSet[] {
  const given = parsed.filter(({ firstWord }) => firstWord === 1);
  const candidates = given.length > 0 ? given : parsed.filter(({ firstWord }) => firstWord === undefined);
  if (candidates.length === 1) return candidates;
  // A library's own set is named by `os.Args[0]`, which is no constant.
  return candidates.filter(({ name }) => !name || name === programName);
}

/**
 * The flag package takes one dash or two, and a program that rewrites its arguments can make pflag take one. We offer
 * what the program's own texts show for most flags, and else what its library would print.
 */
function spellingOf(image: ElfImage, { library, firstWord }: ParsedSet, parsed: readonly ParsedSet[]): Spell {
  if (library === 'pflag' && firstWord !== undefined) return withTwoDashes;
  const names = new Set(parsed.flatMap(({ set }) => [...set.flags.keys()]).filter((name) => name.length > 1));
  const documented = documentedOptions(image);
  const shownWith = (dashes: string): Set<string> =>
    new Set([...names].filter((name) => documented.has(dashes + name)));
  const [single, double] = [shownWith('-'), shownWith('--')];
  if (library === 'pflag') {
    return single.size > 2 * double.size && single.size * 4 > names.size ? (name) => `-${name}` : withTwoDashes;
  }
  const prefersTwo = double.size > single.size && double.size * 2 >= names.size;
  return (name) => {
    const isShownWithOne = name.length === 1 || (single.has(name) && !double.has(name));
    return prefersTwo && !isShownWithOne ? withTwoDashes(name) : `-${name}`;
  };
}
