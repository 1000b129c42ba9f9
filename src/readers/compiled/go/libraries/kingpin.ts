import type { CommandSpec, OperandSpec, OptionSpec, ValueSpec } from '../../../../spec/model.js';
import {
  DEMANDS_SUBCOMMAND,
  factsOfType,
  GNU_LIKE_TRAITS,
  helpCommand,
  subcommandsOf,
  withInherited,
} from '../conventions.js';
import { GoValue } from '../go-value.js';
import { isBoolFlag, listedChoicesOf } from './flag.js';
import type { Library, Take } from './library.js';

const source = 'kingpin';
const HEADING = { name: 'name', aliases: ['aliases'], description: 'help', hidden: 'hidden' };

/** Most of its types of value are a struct around a pointer to the variable. */
function valueSpecOf(value: GoValue | undefined): ValueSpec {
  const { valueKind } = factsOfType(value?.get('v')?.type);
  return {
    values: listedChoicesOf(value),
    valueKind: /durationValue$/.test(value?.heldType?.name ?? '') ? 'number' : valueKind,
  };
}

function isCumulative(value: GoValue | undefined): boolean | undefined {
  return value?.heldType?.methods.has('IsCumulative');
}

function optionOf(flag: GoValue): OptionSpec[] {
  const name = flag.get('name')?.text;
  if (!name) return [];
  const letter = flag.get('shorthand')?.rune;
  const names = [...(letter ? [`-${letter}`] : []), `--${name}`];
  const value = flag.get('parserMixin', 'value');
  const [description, hidden] = [flag.get('help')?.roughText, flag.get('hidden')?.isSet];
  const option = { names, description, hidden, repeats: isCumulative(value), source };
  if (!isBoolFlag(value))
    return [{ ...option, argument: 'required', argumentName: flag.get('placeholder')?.text, ...valueSpecOf(value) }];
  // Every switch has a negation, which is of use where it is on to begin with.
  const isOn = flag.get('defaultValues')?.texts.includes('true');
  return [option, ...(isOn ? [{ ...option, names: [`--no-${name}`] }] : [])].map((each) => ({
    ...each,
    argument: 'none',
  }));
}

function operandOf(argument: GoValue): OperandSpec {
  const value = argument.get('parserMixin', 'value');
  const valueCount = { min: argument.get('required')?.isSet ? 1 : 0, ...(!isCumulative(value) && { max: 1 }) };
  return {
    name: argument.get('name')?.text,
    description: argument.get('help')?.roughText,
    valueCount,
    ...valueSpecOf(value),
  };
}

function describe(command: GoValue, depth: number, take: Take): CommandSpec {
  const listed = (...path: string[]): readonly GoValue[] => take(depth, () => command.get('cmdMixin', ...path)?.items);
  const options = listed('flagGroup', 'flagOrder').flatMap(optionOf);
  const operands = listed('argGroup', 'args').map(operandOf);
  const children = listed('cmdGroup', 'commandOrder');
  const subcommands = subcommandsOf(children, HEADING, (child) => describe(child, depth + 1, take));
  // A command has subcommands or operands, never both. But a default subcommand need not be named.
  const isGroup = subcommands.length > 0 && !children.some((child) => child.get('isDefault')?.isSet);
  return { options, ...(isGroup ? DEMANDS_SUBCOMMAND : operands.length > 0 && { operands }), subcommands };
}

/** kingpin 2 and its forks. Its builders are traced, and the `Application` that they fill is read. */
export const kingpin: Library = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['(*Application).Parse', '(*Application).ParseContext'],
  recognize(linked, packagePath, take) {
    const application = linked.types.struct(packagePath, 'Application');
    if (!application?.fields.has('cmdMixin')) return undefined;
    const clauses = ['HelpFlag', 'HelpCommand'].map((name) => application.fields.get(name)?.type.element?.address);
    return {
      areBuiltWith: (address) => clauses.includes(address),
      read([pointer]) {
        const spec = withInherited(describe(GoValue.at(linked, application, pointer), 0, take));
        if (spec.subcommands.length > 0) spec.subcommands.push(helpCommand('Show help'));
        return spec;
      },
    };
  },
};
