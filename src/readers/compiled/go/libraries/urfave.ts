import type { CommandEvidence, OptionEvidence } from '../../../../spec/evidence.js';
import type { OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import {
  addSwitch,
  asOnlyHere,
  DEMANDS_SUBCOMMAND,
  FLAG_TRAITS,
  factsOfType,
  helpCommand,
  subcommandsOf,
  unquoteUsage,
} from '../conventions.js';
import { GoValue } from '../go-value.js';
import type { Linking } from '../pieces.js';
import { choicesOf, isBoolFlag } from './flag.js';
import type { Library, Linked, Take } from './library.js';

const source = 'urfave';
const HEADING = { name: 'Name', aliases: ['Aliases', 'ShortName'], description: 'Usage', hidden: 'Hidden' };
/** A flag that can also be read from a file of settings wraps a plain one. */
const MAX_WRAPPINGS = 2;

/** What differs between the library's releases. */
interface Release {
  /** Version 3 has no `App`, and `HideHelp` holds for all the commands below. */
  isThird: boolean;
  /** Since 3.11, so does `HideHelpCommand`. */
  handsDownHelpCommand: boolean;
  /** The default command's flags work without its name. They do since 3.9, but only 3.10 can be told from 3.8. */
  lendsDefault: boolean;
}

/** What a command hands down to its subcommands. */
interface Above {
  depth: number;
  options: readonly OptionSpec[];
  hidesHelp?: boolean | undefined;
  hidesHelpCommand?: boolean | undefined;
}

function unwrapped(flag: GoValue, depth = 0): GoValue {
  const inner = [...(flag.target?.type.fields.values() ?? [])].find(({ isEmbedded }) => isEmbedded);
  const value = !flag.get('Name') && inner && depth < MAX_WRAPPINGS && flag.get(inner.name);
  return value ? unwrapped(value, depth + 1) : flag;
}

/** Version 1 lists all names in one string; later ones have `Aliases`. */
function wordsOf(flag: GoValue): string[] {
  const spellings = [flag.get('Name')?.text, ...(flag.get('Aliases')?.texts ?? [])];
  return spellings.flatMap((each) => each?.split(',') ?? []).flatMap((word) => word.trim() || []);
}

/** In version 3, a flag can have a function that checks its value. */
function validatedBy({ tracer, values }: Linked, flag: GoValue, usage: string): string[] | undefined {
  const closure = flag.get('Value')?.type.kind === 'string' && flag.get('Validator')?.word(0);
  return closure
    ? values.acceptedBy((word, effort) => tracer.callValue(closure, word, effort), `${closure}`, usage)
    : undefined;
}

function optionsOf(linked: Linked, flag: GoValue): OptionSpec[] {
  const words = wordsOf(flag);
  const names = words.map(dashed);
  if (names.length === 0) return [];
  const { description, argumentName } = unquoteUsage(flag.get('Usage')?.roughText ?? '');
  const option = { names, description, hidden: flag.get('Hidden')?.isSet, source };
  const value = flag.get('Value');
  if (flag.get('Destination')?.type.element?.kind === 'bool' || isBoolFlag(value)) {
    const prefix = flag.get('InversePrefix');
    const inverse = prefix ? [{ ...option, names: [`--${prefix.text || 'no-'}${words[0]}`] }] : [];
    return [option, ...inverse].map((each) => ({ ...each, argument: 'none' }));
  }
  const values = choicesOf(linked, value, description) ?? validatedBy(linked, flag, description);
  const isFile = flag.get('TakesFile')?.isSet || flag.heldType?.name.endsWith('PathFlag');
  const facts = /Slice$/.test(value?.type.pointee.name ?? '') ? { repeats: true } : factsOfType(value?.type);
  return [{ ...option, argument: 'required', argumentName, values, ...facts, ...(isFile && { valueKind: 'file' }) }];
}

/** Version 3 has groups of lists of flags, of which only one list can be used. */
function exclusiveFlags(command: GoValue): [flag: GoValue, rivals: GoValue[]][] {
  return (command.get('MutuallyExclusiveFlags')?.items ?? []).flatMap((group) => {
    const lists = (group.get('Flags')?.items ?? []).map(({ items }) => items);
    return lists.flatMap((list) =>
      list.map((flag): [GoValue, GoValue[]] => [flag, lists.filter((each) => each !== list).flat()]),
    );
  });
}

function childrenOf(command: GoValue): GoValue | undefined {
  return command.get('Subcommands') ?? command.get('Commands');
}

function areApart(option: OptionSpec, others: readonly OptionSpec[]): boolean {
  return !others.some(({ names }) => names.some((name) => option.names.includes(name)));
}

/** The tree of commands under the one that is run. */
class UrfaveTree {
  constructor(
    private readonly linked: Linked,
    private readonly take: Take,
    private readonly release: Release,
  ) {}

  describe(command: GoValue, above: Above): CommandEvidence {
    const { depth } = above;
    const { take, release } = this;
    this.linked.census.noteKept(command.target?.address ?? 0);
    const [options, handedDown] = this.flagsOf(command, above);
    const hidesHelp = above.hidesHelp || command.get('HideHelp')?.isSet;
    const hidesHelpCommand = above.hidesHelpCommand || command.get('HideHelpCommand')?.isSet;
    const below: Above = {
      depth: depth + 1,
      options: handedDown,
      hidesHelp: release.isThird && hidesHelp,
      hidesHelpCommand: release.handsDownHelpCommand && hidesHelpCommand,
    };
    const children = take(depth, () => this.itemsOf(childrenOf(command)));
    const subcommands = subcommandsOf(children, HEADING, (child) => this.describe(child, below));
    if (!hidesHelp) {
      addSwitch(options, 'help', 'show help', source);
      if (subcommands.length > 0 && !hidesHelpCommand) subcommands.push(helpCommand('show help'));
    }
    if (depth === 0 && command.get('Version')?.hasText && !command.get('HideVersion')?.isSet)
      addSwitch(options, 'version', 'print the version', source);
    const byDefault = subcommands.find(({ name }) => name === command.get('DefaultCommand')?.text);
    // From a flag that it does not know on, the library hands the words to the default command.
    const lent = release.lendsDefault ? (byDefault?.options.filter((each) => areApart(each, options)) ?? []) : [];
    // Only an action of the program's own could take another word.
    const isGroup = subcommands.length > 0 && !byDefault && command.get('Action')?.isNil;
    const traits: ParserTraits = { ...FLAG_TRAITS, clusters: true };
    return {
      options: [...options, ...lent.map(asOnlyHere)],
      ...(isGroup && DEMANDS_SUBCOMMAND),
      ...(command.get('UseShortOptionHandling')?.isSet && { traits }),
      subcommands,
    };
  }

  /** Those that work in a command, and those that work below it. */
  private flagsOf(command: GoValue, { depth, options: inherited }: Above): [OptionEvidence[], OptionSpec[]] {
    const { take } = this;
    const plain = take(depth, () => this.itemsOf(command.get('Flags'))).map((flag): [GoValue, GoValue[]] => [flag, []]);
    const [options, persistent]: [OptionSpec[], OptionSpec[]] = [[], []];
    for (const [wrapped, rivals] of [...plain, ...take(depth, () => exclusiveFlags(command))]) {
      const flag = unwrapped(wrapped);
      const excludes = rivals.flatMap(wordsOf).map(dashed);
      const own = optionsOf(this.linked, flag).map((option) =>
        excludes.length > 0 ? { ...option, excludes } : option,
      );
      options.push(...own);
      this.linked.flagSets.hasGaps ||= own.length === 0 && flag.get('Name')?.hasText === true;
      // In version 3 a flag also works below its command, unless it is local.
      if (flag.get('Local')?.isSet === false) persistent.push(...own);
    }
    // A flag of the command's own takes the place of one from above with all its names, if they share any.
    const kept = take(depth, () => inherited).filter((each) => areApart(each, options));
    return [
      [...options, ...kept],
      [...persistent, ...inherited.filter((each) => areApart(each, persistent))],
    ];
  }

  private itemsOf(list: GoValue | undefined): GoValue[] | undefined {
    this.linked.flagSets.hasGaps ||= list?.isKnownList === false;
    return list?.items;
  }
}

/** urfave/cli: slices of flags and commands, in an `App` or, since version 3, in the root `Command`. */
export const urfave: Library = {
  source,
  // Each command's flags are parsed by a set of the flag package, or in the same way.
  traits: FLAG_TRAITS,
  entries: ['(*App).Run', '(*App).RunContext', '(*Command).Run', '(*Command).run'],
  recognize(linked, packagePath, take) {
    const { types, table } = linked;
    const root = types.struct(packagePath, 'App') ?? types.struct(packagePath, 'Command');
    const [flag, command] = ['Flags', 'Commands'].map((name) => root?.fields.get(name)?.type.innermost());
    if (!root?.fields.has('HideHelp') || !flag || !command) return undefined;
    // A table of methods starts with the interface that it is for.
    const isDeclaredWith = (address: number): boolean =>
      address === command.address || types.integer(address) === flag.address;
    const linking: Linking = { types: [root, command], childrenOf, nameOf: (each) => each.get('Name')?.text };
    return {
      areBuiltWith: (address) => address === root.address || isDeclaredWith(address),
      isDeclaredWith,
      linking,
      read([pointer]) {
        const app = GoValue.at(linked, root, pointer);
        const release: Release = {
          isThird: root === command,
          handsDownHelpCommand: table.hasName(`${packagePath}.(*Command).hideHelpCommand`),
          lendsDefault: table.hasName(`${packagePath}.flagNamesInUse`),
        };
        linked.pieces.join(linking, app);
        const tree = new UrfaveTree(linked, take, release).describe(app, { depth: 0, options: [] });
        linked.flagSets.noteIfUnknown();
        return tree;
      },
    };
  },
};
