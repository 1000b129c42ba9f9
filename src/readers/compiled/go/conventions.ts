import { noteGap } from '../../../gaps/notice.js';
import type {
  CommandSpec,
  OperandSpec,
  OptionSpec,
  ParserTraits,
  SubcommandSpec,
  ValueSpec,
} from '../../../spec/model.js';
import { GNU_TRAITS, WHOLE_WORD_TRAITS } from '../../../spec/traits.js';
import type { GoType } from './go-type.js';
import type { GoValue } from './go-value.js';

/** The standard flag package, which stops at the first operand. */
export const FLAG_TRAITS: Readonly<ParserTraits> = {
  ...WHOLE_WORD_TRAITS,
  attachedValue: false,
  longValue: 'either',
  eitherDashes: true,
  afterSubcommand: false,
};

/** pflag, kingpin and go-flags follow getopt_long, but take only whole names. */
export const GNU_LIKE_TRAITS: Readonly<ParserTraits> = { ...GNU_TRAITS, abbreviations: false };

/** For a command whose first operand can be nothing but a subcommand. */
export const DEMANDS_SUBCOMMAND: Pick<CommandSpec, 'operands'> = { operands: [{ valueKind: 'subcommand' }] };

/** For a parser that reads no option after the first operand. */
export function endingOptions([first = { valueCount: { min: 0 } }, ...rest]: readonly OperandSpec[] = []): Pick<
  CommandSpec,
  'operands'
> {
  return { operands: [{ ...first, endsOptions: true }, ...rest] };
}

/** The fields in which a library keeps these facts of a command. A dot leads into a struct. */
type Heading = Record<'name' | 'description' | 'hidden', string> & { aliases: string[] };

export function subcommandsOf(
  children: readonly GoValue[],
  fields: Heading,
  describe: (child: GoValue) => CommandSpec,
): SubcommandSpec[] {
  return children.flatMap((child) => {
    const get = (path: string): GoValue | undefined => child.get(...path.split('.'));
    const name = get(fields.name)?.text;
    if (name === undefined)
      noteGap({ cause: 'parser-not-followed', text: 'the name of a command is not known', lacks: 'subcommands' });
    const aliases = fields.aliases
      .map(get)
      .flatMap((each) => (each?.type.kind === 'slice' ? each.texts : each?.text) ?? []);
    const heading = {
      aliases,
      description: get(fields.description)?.roughText,
      hidden: get(fields.hidden)?.isSet || undefined,
    };
    return name ? { name, ...heading, ...describe(child) } : [];
  });
}

/** The `help` that a library adds, which has no options of its own. */
export function helpCommand(description: string): SubcommandSpec {
  return { name: 'help', description, options: [], coverage: 'whole', subcommands: [] };
}

/** The first word in back quotes is the argument's name. */
export function unquoteUsage(usage: string): { description: string; argumentName: string | undefined } {
  return { description: usage.replace(/`([^`]*)`/, '$1'), argumentName: /`([^`]+)`/.exec(usage)?.[1] };
}

/** What a library adds unless the program has one of that name. It gets its first letter too, if that is free. */
export function addSwitch(options: OptionSpec[], name: string, description: string, source: string): void {
  const isFree = (spelling: string): boolean => !options.some(({ names }) => names.includes(spelling));
  if (!isFree(`--${name}`)) return;
  options.push({ names: [`-${name[0]}`, `--${name}`].filter(isFree), argument: 'none', description, source });
}

/** The default command's options work without its name, but not below another command. */
export function asOnlyHere(option: OptionSpec): OptionSpec {
  return { ...option, traits: { afterSubcommand: false } };
}

/** For a library where a command takes the options of those above it too. */
export function withInherited<Spec extends CommandSpec>(spec: Spec, inherited: readonly OptionSpec[] = []): Spec {
  const options = [...spec.options, ...inherited];
  const handedDown = options.filter(({ traits }) => traits?.afterSubcommand !== false);
  return { ...spec, options, subcommands: spec.subcommands.map((each) => withInherited(each, handedDown)) };
}

/** What the type of the variable that an option sets says of its value. A list or a map takes one more each time. */
export function factsOfType(type: GoType | undefined): Pick<OptionSpec, 'repeats'> & ValueSpec {
  if (!type) return {};
  const isMany = type.pointee.kind === 'slice' || type.pointee.kind === 'map';
  const { kind, name } = type.innermost();
  // A type with a name of its own, such as a level or a size, has words for its numbers.
  const isPlain = !name.includes('.') && kind !== 'interface' && kind !== 'function';
  const isNumber = name === 'time.Duration' || (isPlain && /^(?:u?int|float)$/.test(kind));
  const repeats = isMany ? !/^(?:net\.IP|\[\]uint8)/.test(type.pointee.name) : isPlain || isNumber ? false : undefined;
  return { repeats, ...(isNumber && repeats === isMany && type.pointee.kind !== 'map' && { valueKind: 'number' }) };
}
