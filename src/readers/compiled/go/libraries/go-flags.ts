import type { CommandSpec, OptionSpec } from '../../../../spec/model.js';
import {
  addSwitch,
  DEMANDS_SUBCOMMAND,
  factsOfType,
  GNU_LIKE_TRAITS,
  subcommandsOf,
  withInherited,
} from '../conventions.js';
import { GoValue } from '../go-value.js';
import type { Library, Linked, Take } from './library.js';

const source = 'go-flags';
const HEADING = { name: 'Name', aliases: ['Aliases'], description: 'Group.ShortDescription', hidden: 'Group.Hidden' };
/** The bit of a parser's options that adds `--help`. */
const HELP_FLAG = 2;

/** What the groups around an option pass down to it. */
interface Surroundings {
  namespace: string;
  hidden: boolean;
}

class ParserTree {
  constructor(
    private readonly linked: Linked,
    private readonly delimiter: string,
    private readonly take: Take,
  ) {}

  describe(command: GoValue | undefined, depth: number): CommandSpec {
    const options = this.optionsIn(command?.get('Group'), { namespace: '', hidden: false }, depth);
    const children = this.take(depth, () => command?.get('commands')?.items);
    const subcommands = subcommandsOf(children, HEADING, (child) => this.describe(child, depth + 1));
    const isGroup =
      subcommands.length > 0 && !command?.get('SubcommandsOptional')?.isSet && !command?.get('args')?.items.length;
    return { options, ...(isGroup && DEMANDS_SUBCOMMAND), subcommands };
  }

  private optionsIn(group: GoValue | undefined, around: Surroundings, depth: number): OptionSpec[] {
    const own = this.take(depth, () => group?.get('options')?.items);
    const inner = this.take(depth, () => group?.get('groups')?.items);
    return [
      ...own.flatMap((option) => this.optionOf(option, around)),
      ...inner.flatMap((each) => {
        const namespace = each.get('Namespace')?.text;
        const hidden = around.hidden || each.get('Hidden')?.isSet === true;
        return this.optionsIn(
          each,
          { namespace: around.namespace + (namespace ? namespace + this.delimiter : ''), hidden },
          depth + 1,
        );
      }),
    ];
  }

  private optionOf(option: GoValue, { namespace, hidden }: Surroundings): OptionSpec[] {
    const [short, long] = [option.get('ShortName')?.rune, option.get('LongName')?.text];
    // A `reflect.Value` starts with its type.
    const typeAddress = option.get('value')?.word(0);
    const type = typeof typeAddress === 'number' ? this.linked.types.at(typeAddress) : undefined;
    const isSwitch = type?.innermost().kind === 'bool' || type?.parameterCount === 0;
    const names = [...(short ? [`-${short}`] : []), ...(long ? [`--${namespace}${long}`] : [])];
    if (names.length === 0) return [];
    return [
      {
        names,
        argument: isSwitch ? 'none' : option.get('OptionalArgument')?.isSet ? 'optional' : 'required',
        argumentName: option.get('ValueName')?.text,
        description: option.get('Description')?.roughText,
        values: option.get('Choices')?.texts,
        hidden: hidden || option.get('Hidden')?.isSet,
        ...factsOfType(type),
        source,
      },
    ];
  }
}

/** jessevdk/go-flags. Its own code turns the tags of a struct's fields into a `Parser`, which is read. */
export const goFlags: Library = {
  source,
  traits: { ...GNU_LIKE_TRAITS, afterSubcommand: true },
  entries: ['(*Parser).ParseArgs'],
  builders: ['NewParser', '(*Command).AddCommand', '(*Command).AddGroup', '(*Group).AddGroup', '(*Group).scanStruct'],
  makesPasses: true,
  recognize(linked, packagePath, take) {
    const type = linked.types.struct(packagePath, 'Parser');
    if (!type?.fields.has('NamespaceDelimiter')) return undefined;
    return {
      read([pointer]) {
        const parser = GoValue.at(linked, type, pointer);
        const tree = new ParserTree(linked, parser.get('NamespaceDelimiter')?.text ?? '.', take);
        const spec = tree.describe(parser.get('Command'), 0);
        if ((parser.get('Options')?.integer ?? 0) & HELP_FLAG) addSwitch(spec.options, 'help', 'Show help', source);
        return withInherited(spec);
      },
    };
  },
};
