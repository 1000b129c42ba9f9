import type { CommandSpec, OptionSpec } from '../../../../spec/model.js';
import { addSwitch, FLAG_TRAITS, factsOfType, subcommandsOf, withInherited } from '../conventions.js';
import { GoValue } from '../go-value.js';
import type { Library, Take } from './library.js';

const source = 'flaggy';
const HEADING = { name: 'Name', aliases: ['ShortName'], description: 'Description', hidden: 'Hidden' };

function optionOf(flag: GoValue): OptionSpec {
  const [short, long] = [flag.get('ShortName')?.text, flag.get('LongName')?.text];
  const type = flag.get('AssignmentVar')?.heldType;
  return {
    names: [...(short ? [`-${short}`] : []), ...(long ? [`--${long}`] : [])],
    argument: type?.innermost().kind === 'bool' ? 'none' : 'required',
    description: flag.get('Description')?.roughText,
    hidden: flag.get('Hidden')?.isSet,
    ...factsOfType(type),
    source,
  };
}

function describe(command: GoValue | undefined, depth: number, take: Take): CommandSpec {
  const options = take(depth, () => command?.get('Flags')?.items).map(optionOf);
  // One at a later position follows operands, and cannot come first.
  const children = take(depth, () => command?.get('Subcommands')?.items).filter(
    (each) => each.get('Position')?.integer === 1,
  );
  return { options, subcommands: subcommandsOf(children, HEADING, (child) => describe(child, depth + 1, take)) };
}

/** integrii/flaggy: a `Parser` that is its own root `Subcommand`. */
export const flaggy: Library = {
  source,
  traits: { ...FLAG_TRAITS, afterSubcommand: true },
  entries: ['(*Parser).ParseArgs'],
  builders: ['(*Subcommand).add', '(*Subcommand).AttachSubcommand'],
  recognize(linked, packagePath, take) {
    const type = linked.types.struct(packagePath, 'Parser');
    if (!type?.fields.has('ShowHelpWithHFlag')) return undefined;
    return {
      read([pointer]) {
        const parser = GoValue.at(linked, type, pointer);
        const spec = describe(parser.get('Subcommand'), 0, take);
        if (parser.get('ShowHelpWithHFlag')?.isSet) addSwitch(spec.options, 'help', 'Show help', source);
        if (parser.get('ShowVersionWithVersionFlag')?.isSet)
          spec.options.push({ names: ['--version'], argument: 'none', description: 'Show the version', source });
        return withInherited(spec);
      },
    };
  },
};
