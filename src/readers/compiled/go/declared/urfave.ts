import type { CommandSpec, OptionSpec, SubcommandSpec } from '../../../../spec/model.js';
import { valuesInSentence } from '../../../text/values.js';
import { addSwitch, DEMANDS_SUBCOMMAND, FLAG_TRAITS, helpCommand, unquoteUsage } from '../conventions.js';
import { GoValue } from './go-value.js';
import { type DeclaringLibrary, TreeBudget } from './library.js';

const source = 'urfave';

/** Version 1 lists all names in one string; version 2 has `Aliases`. */
function optionOf(flag: GoValue): OptionSpec[] {
  const spellings = [flag.get('Name')?.text, ...(flag.get('Aliases')?.texts ?? [])];
  const words = spellings.flatMap((each) => each?.split(',') ?? []).map((word) => word.trim());
  const names = words.filter(Boolean).map((word) => (word.length === 1 ? `-${word}` : `--${word}`));
  if (names.length === 0) return [];
  const { description, argumentName } = unquoteUsage(flag.get('Usage')?.roughText ?? '');
  const option = { names, description, hidden: flag.get('Hidden')?.isSet, source };
  if (flag.get('Destination')?.type.element?.kind === 'bool') return [{ ...option, argument: 'none' }];
  const values = valuesInSentence(description, argumentName ?? 'value');
  return [{ ...option, argument: 'required', argumentName, values }];
}

function describe(command: GoValue, depth: number, budget: TreeBudget): CommandSpec {
  const options = budget.take(depth, () => command.get('Flags')?.items).flatMap(optionOf);
  const children = budget.take(depth, () => command.get(depth === 0 ? 'Commands' : 'Subcommands')?.items);
  const subcommands = children.flatMap((child): SubcommandSpec[] => {
    const name = child.get('Name')?.text;
    if (!name || child.get('Hidden')?.isSet) return [];
    return [{ name, description: child.get('Usage')?.roughText, ...describe(child, depth + 1, budget) }];
  });
  if (!command.get('HideHelp')?.isSet) {
    addSwitch(options, 'help', 'show help', source);
    if (subcommands.length > 0) subcommands.push(helpCommand('show help'));
  }
  if (command.get('Version')?.hasText && !command.get('HideVersion')?.isSet)
    addSwitch(options, 'version', 'print the version', source);
  // Only an action of the program's own could take another word.
  const isGroup = subcommands.length > 0 && command.get('Action')?.isNil;
  return { options, ...(isGroup && DEMANDS_SUBCOMMAND), subcommands };
}

/** urfave/cli, versions 1 and 2: an `App` with slices of flags and commands. */
export const urfave: DeclaringLibrary = {
  source,
  // Each command's flags are parsed by a set of the flag package.
  traits: FLAG_TRAITS,
  entries: ['(*App).Run', '(*App).RunContext'],
  recognize({ heap, structIn }) {
    const context = structIn([...this.entries, 'NewContext'], ['App', 'Command', 'flagSet']);
    const app = context?.fields.get('App')?.type.innermost();
    const [flag, command] = ['Flags', 'Commands'].map((name) => app?.fields.get(name)?.type.innermost());
    if (!app || !flag || !command) return undefined;
    return {
      // A table of methods starts with the interface that it is for.
      areBuiltWith: (address) =>
        address === app.address || address === command.address || flag.typeAt(address).address === flag.address,
      read: (call) => describe(new GoValue(heap, app, call.value(0)), 0, new TreeBudget()),
    };
  },
};
