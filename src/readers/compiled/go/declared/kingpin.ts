import type { CommandSpec, OptionSpec, SubcommandSpec } from '../../../../spec/model.js';
import { DEMANDS_SUBCOMMAND, GNU_LIKE_TRAITS, helpCommand, withInherited } from '../conventions.js';
import { GoValue } from './go-value.js';
import { type DeclaringLibrary, type Linked, TreeBudget } from './library.js';

const source = 'kingpin';

function optionOf(flag: GoValue, { isSwitch }: Linked): OptionSpec[] {
  const name = flag.get('name')?.text;
  if (!name) return [];
  const letter = flag.get('shorthand')?.rune;
  const names = [...(letter ? [`-${letter}`] : []), `--${name}`];
  const option = { names, description: flag.get('help')?.roughText, hidden: flag.get('hidden')?.isSet, source };
  const value = flag.get('parserMixin', 'value');
  if (isSwitch(value?.methods)) return [{ ...option, argument: 'none' }];
  const values = value?.get('options')?.texts;
  return [{ ...option, argument: 'required', argumentName: flag.get('placeholder')?.text, values }];
}

function describe(command: GoValue, depth: number, linked: Linked, budget: TreeBudget): CommandSpec {
  const listed = (...path: string[]): readonly GoValue[] =>
    budget.take(depth, () => command.get('cmdMixin', ...path)?.items);
  const options = listed('flagGroup', 'flagOrder').flatMap((flag) => optionOf(flag, linked));
  const children = listed('cmdGroup', 'commandOrder');
  const subcommands = children.flatMap((child): SubcommandSpec[] => {
    const name = child.get('name')?.text;
    if (!name || child.get('hidden')?.isSet) return [];
    return [{ name, description: child.get('help')?.roughText, ...describe(child, depth + 1, linked, budget) }];
  });
  // A command has subcommands or operands, never both. But a default subcommand need not be named.
  const isGroup = subcommands.length > 0 && !children.some((child) => child.get('isDefault')?.isSet);
  return { options, ...(isGroup && DEMANDS_SUBCOMMAND), subcommands };
}

/** kingpin 2. Its builders are mostly inlined, so they are evaluated, and the `Application` that they fill is read. */
export const kingpin: DeclaringLibrary = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['(*Application).Parse'],
  recognize(linked) {
    const application = linked.structIn(['New'], ['cmdMixin', 'HelpFlag', 'HelpCommand']);
    if (!application) return undefined;
    const clauses = ['HelpFlag', 'HelpCommand'].map((name) => application.fields.get(name)?.type.element?.address);
    return {
      areBuiltWith: (address) => clauses.includes(address),
      read(call) {
        const root = new GoValue(linked.heap, application, call.value(0));
        const spec = withInherited(describe(root, 0, linked, new TreeBudget()));
        if (spec.subcommands.length > 0) spec.subcommands.push(helpCommand('Show help'));
        return spec;
      },
    };
  },
};
