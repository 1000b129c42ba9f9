import type { CommandSpec, OptionSpec } from '../../../../spec/model.js';
import {
  addSwitch,
  DEMANDS_SUBCOMMAND,
  FLAG_TRAITS,
  factsOfType,
  helpCommand,
  subcommandsOf,
  unquoteUsage,
  withDashes,
} from '../conventions.js';
import { GoValue } from '../go-value.js';
import { choicesOf, isBoolFlag } from './flag.js';
import type { Library, Take } from './library.js';

const source = 'urfave';
const HEADING = { name: 'Name', aliases: ['Aliases', 'ShortName'], description: 'Usage', hidden: 'Hidden' };
/** A flag that can also be read from a file of settings wraps a plain one. */
const MAX_WRAPPINGS = 2;

function unwrapped(flag: GoValue, depth = 0): GoValue {
  const inner = [...(flag.target?.type.fields.values() ?? [])].find(({ isEmbedded }) => isEmbedded);
  const value = !flag.get('Name') && inner && depth < MAX_WRAPPINGS && flag.get(inner.name);
  return value ? unwrapped(value, depth + 1) : flag;
}

/** Version 1 lists all names in one string; later ones have `Aliases`. */
function optionsOf(flag: GoValue): OptionSpec[] {
  const spellings = [flag.get('Name')?.text, ...(flag.get('Aliases')?.texts ?? [])];
  const words = spellings.flatMap((each) => each?.split(',') ?? []).map((word) => word.trim());
  const names = words.filter(Boolean).map(withDashes);
  if (names.length === 0) return [];
  const { description, argumentName } = unquoteUsage(flag.get('Usage')?.roughText ?? '');
  const option = { names, description, hidden: flag.get('Hidden')?.isSet, source };
  const value = flag.get('Value');
  if (flag.get('Destination')?.type.element?.kind === 'bool' || isBoolFlag(value)) {
    const prefix = flag.get('InversePrefix');
    const inverse = prefix ? [{ ...option, names: [`--${prefix.text || 'no-'}${words[0]}`] }] : [];
    return [option, ...inverse].map((each) => ({ ...each, argument: 'none' }));
  }
  const values = choicesOf(value);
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

function describe(command: GoValue, inherited: readonly OptionSpec[], depth: number, take: Take): CommandSpec {
  const plain = take(depth, () => command.get('Flags')?.items).map((flag): [GoValue, GoValue[]] => [flag, []]);
  const [options, handedDown]: [OptionSpec[], OptionSpec[]] = [[], [...inherited]];
  for (const [wrapped, rivals] of [...plain, ...take(depth, () => exclusiveFlags(command))]) {
    const flag = unwrapped(wrapped);
    const excludes = rivals.flatMap(optionsOf).flatMap(({ names }) => names);
    const own = optionsOf(flag).map((option) => (excludes.length > 0 ? { ...option, excludes } : option));
    options.push(...own);
    // In version 3 a flag also works below its command, unless it is local.
    if (flag.get('Local')?.isSet === false) handedDown.push(...own);
  }
  options.push(...take(depth, () => inherited));
  const children = take(depth, () => (command.get('Subcommands') ?? command.get('Commands'))?.items);
  const subcommands = subcommandsOf(children, HEADING, (child) => describe(child, handedDown, depth + 1, take));
  if (!command.get('HideHelp')?.isSet) {
    addSwitch(options, 'help', 'show help', source);
    if (subcommands.length > 0 && !command.get('HideHelpCommand')?.isSet) subcommands.push(helpCommand('show help'));
  }
  if (depth === 0 && command.get('Version')?.hasText && !command.get('HideVersion')?.isSet)
    addSwitch(options, 'version', 'print the version', source);
  // Only an action of the program's own could take another word.
  const isGroup = subcommands.length > 0 && command.get('Action')?.isNil;
  return { options, ...(isGroup && DEMANDS_SUBCOMMAND), subcommands };
}

/** urfave/cli: slices of flags and commands, in an `App` or, since version 3, in the root `Command`. */
export const urfave: Library = {
  source,
  // Each command's flags are parsed by a set of the flag package, or in the same way.
  traits: FLAG_TRAITS,
  entries: ['(*App).Run', '(*App).RunContext', '(*Command).Run', '(*Command).run'],
  recognize(linked, packagePath, take) {
    const { types } = linked;
    const root = types.struct(packagePath, 'App') ?? types.struct(packagePath, 'Command');
    const [flag, command] = ['Flags', 'Commands'].map((name) => root?.fields.get(name)?.type.innermost());
    if (!root?.fields.has('HideHelp') || !flag || !command) return undefined;
    return {
      // A table of methods starts with the interface that it is for.
      areBuiltWith: (address) =>
        address === root.address || address === command.address || types.integer(address) === flag.address,
      commandType: command.address,
      read: ([pointer]) => describe(GoValue.at(linked, root, pointer), [], 0, take),
    };
  },
};
