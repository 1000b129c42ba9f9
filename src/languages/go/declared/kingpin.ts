import type { CommandSpec, OptionSpec, SubcommandSpec } from '../../../spec/model.js';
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

/** A command takes the flags of those above it too. */
function describe(command: GoValue, above: OptionSpec[][], linked: Linked, budget: TreeBudget): CommandSpec {
  const listed = (...path: string[]): readonly GoValue[] =>
    budget.take(above.length, () => command.get('cmdMixin', ...path)?.items);
  const own = listed('flagGroup', 'flagOrder').flatMap((flag) => optionOf(flag, linked));
  const children = listed('cmdGroup', 'commandOrder');
  const subcommands = children.flatMap((child): SubcommandSpec[] => {
    const name = child.get('name')?.text;
    if (!name || child.get('hidden')?.isSet) return [];
    return [{ name, description: child.get('help')?.roughText, ...describe(child, [own, ...above], linked, budget) }];
  });
  if (above.length === 0 && subcommands.length > 0)
    subcommands.push({ name: 'help', description: 'Show help', options: [], subcommands: [] });
  return { options: [...own, ...above.flat()], subcommands };
}

/** kingpin 2. Its builders are mostly inlined, so they are evaluated, and the `Application` that they fill is read. */
export const kingpin: DeclaringLibrary = {
  source,
  entries: ['(*Application).Parse'],
  recognize(linked) {
    const application = linked.structIn(['New'], ['cmdMixin', 'HelpFlag', 'HelpCommand']);
    if (!application) return undefined;
    const clauses = ['HelpFlag', 'HelpCommand'].map((name) => application.fields.get(name)?.type.element?.address);
    return {
      areBuiltWith: (address) => clauses.includes(address),
      read: (call) => describe(new GoValue(linked.heap, application, call.value(0)), [], linked, new TreeBudget()),
    };
  },
};
