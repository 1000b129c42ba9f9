import { Symbolic } from '../../../native/flow/value.js';
import { type Account, fromCode, type OptionEvidence } from '../../../spec/evidence.js';
import type { SubcommandSpec } from '../../../spec/model.js';
import { FLAG_TRAITS, GNU_LIKE_TRAITS } from './conventions.js';
import { documentedOptions } from './documented.js';
import { objectOf } from './heap.js';
import { type FlagReader, withOneDash } from './options.js';
import type { FlagSet, Library, Parse } from './registry.js';
import { STRING_BYTES } from './runtime.js';
import type { StartUp } from './start-up.js';

/** Where each library's `FlagSet` has its name. */
const NAME_OFFSET: Readonly<Record<Library, number>> = { 'go-flag': 8, pflag: 16 };

interface ParsedSet extends Parse {
  set: FlagSet;
  name: string | undefined;
  /** The index in `os.Args` of the first word that it is given, if that is known. */
  firstWord: number | undefined;
}

/** The sets that the program parses by itself. One that gets the words after the first stands for a subcommand. */
export function readFlagSets(startUp: StartUp, reader: FlagReader, programName: string): Account | undefined {
  const { registry, process, evaluator } = startUp;
  const parsed = parsedSets(startUp);
  const top = topLevel(parsed, programName);
  const [first] = [...top, ...parsed];
  if (!first) return undefined;
  const isStandard = first.library === 'go-flag';
  // The flag package takes one dash or two, and a program that rewrites its arguments can make pflag take one.
  const dashesOpen = isStandard || first.firstWord === undefined || undefined;
  const mentions = dashesOpen && documentedOptions(process.program.image);
  const traits = isStandard ? FLAG_TRAITS : GNU_LIKE_TRAITS;
  const optionsOf = ({ set }: ParsedSet): OptionEvidence[] =>
    reader.options(set.flags.values(), isStandard ? withOneDash : undefined).map((each) => ({ ...each, dashesOpen }));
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
  return { options, subcommands, ...fromCode(origin, isComplete), mentions, traits };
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
