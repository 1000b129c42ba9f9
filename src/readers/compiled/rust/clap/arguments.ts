import { valuesEnumerated } from '../../../../spec/enumerations.js';
import type { ArgumentKind, OperandSpec, OptionSpec, ValueCount } from '../../../../spec/model.js';
import { type Instance, textOf } from '../instance.js';
import { spelled } from '../names.js';
import { BOOL, CHAR, NONE, option, type Reading, type Struct } from '../types.js';
import type { Settings } from './settings.js';
import type { ClapStructs } from './structs.js';
import { styledText, type ValueReader, type Values } from './values.js';

/** One of clap's `Arg` structs: an option, with a second entry for any hidden aliases, or else an operand. */
export interface Argument {
  id: string;
  /** The id as the program wrote it. clap 3's `id` is a hash of this. */
  name: string;
  options: OptionSpec[];
  operand?: OperandSpec & { valueCount: ValueCount };
  /** The operand's place, if the program gave it one. */
  index?: number | undefined;
  /** It is an operand that can be `-3`. */
  takesNegative: boolean;
  /** Subcommands inherit it. */
  isGlobal: boolean;
  /** No other argument may be given with it. */
  isExclusive: boolean;
  /** Identifiers of arguments and groups. */
  conflicts: string[];
  overrides: string[];
  groups: string[];
}

/** By `ArgAction`. `legacy` leaves it to the settings. Any later action shows help or the version. */
const ACTIONS: Readonly<Record<number, readonly string[]>> = {
  3: ['set', 'append', 'legacy', 'legacy', 'switch', 'switch', 'count'],
  4: ['set', 'append', 'switch', 'switch', 'count'],
};
/** `usize::MAX`, which ends an open range such as `1..`. */
const UNLIMITED = -1;
const NAMES_DIRECTORY = /dir|folder/i;
const JOINED_ONLY = { longValue: 'joined', attachedValue: false, optionalFromNextWord: false } as const;

/** Reads what clap's `Arg` structs mean, alike for all versions. */
export class ArgumentReader {
  readonly alias: Struct;
  readonly shortAlias: Struct;

  constructor(
    private readonly structs: ClapStructs,
    private readonly settings: Settings,
    private readonly values: ValueReader,
  ) {
    this.alias = structs.types.struct({ name: structs.text, isVisible: BOOL });
    this.shortAlias = structs.types.struct({ name: CHAR, isVisible: BOOL });
  }

  /** Undefined if its name was computed from something that is not known. */
  read(argument: Instance): Argument | undefined {
    const isOperand = !argument.isSome('short') && !argument.isSome('long');
    const options = isOperand ? [] : this.optionsOf(argument);
    if (!isOperand && options.length === 0) return undefined;
    // What follows `--` has no place among the other operands.
    const hasPlace = isOperand && !this.settings.ofArgument(argument, 'last');
    return {
      id: this.identifier(argument, argument.read('id')),
      name: argument.text('name') ?? argument.text('id') ?? '',
      options,
      ...(hasPlace && { operand: this.operandOf(argument), index: argument.number('index') }),
      takesNegative: hasPlace && this.settings.ofArgument(argument, 'negativeNumbers'),
      isGlobal: this.settings.ofArgument(argument, 'global'),
      isExclusive: this.settings.ofArgument(argument, 'exclusive'),
      conflicts: this.identifiers(argument, 'conflicts'),
      overrides: this.identifiers(argument, 'overrides'),
      groups: this.identifiers(argument, 'groups'),
    };
  }

  identifier({ memory }: Instance, reading: Reading): string {
    return typeof reading === 'bigint' || typeof reading === 'number'
      ? String(reading)
      : (textOf(memory, reading) ?? '');
  }

  identifiers(owner: Instance, field: string): string[] {
    return owner.list(field, this.structs.id).map((reading) => this.identifier(owner, reading));
  }

  private optionsOf(argument: Instance): OptionSpec[] {
    const aliases = [
      ...argument
        .instances('shortAliases', this.shortAlias)
        .map((each) => [each, spelled('-', each.letter('name'))] as const),
      ...argument.instances('aliases', this.alias).map((each) => [each, spelled('--', each.text('name'))] as const),
    ];
    const aliasesThat = (isVisible: number): string[] =>
      aliases.flatMap(([alias, names]) => (alias.number('isVisible') === isVisible ? names : []));
    const own = [...spelled('-', argument.letter('short')), ...spelled('--', argument.text('long'))];
    if (own.length === 0) return [];

    const action = this.actionOf(argument);
    const count = action === 'set' || action === 'append' ? this.countOf(argument) : { min: 0, max: 0 };
    const kind: ArgumentKind = count.max === 0 ? 'none' : count.min === 0 ? 'optional' : 'required';
    const spec: OptionSpec = { names: [...own, ...aliasesThat(1)], argument: kind, source: 'clap' };
    const description = this.descriptionOf(argument);
    if (description) spec.description = description;
    if (action) spec.repeats = action === 'append' || action === 'count';
    else delete spec.argument;
    if (this.settings.ofArgument(argument, 'hidden')) spec.hidden = true;
    if (kind !== 'none') {
      const [argumentName] = this.valueNames(argument);
      Object.assign(spec, argumentName && { argumentName }, this.valuesOf(argument, argumentName));
      if (count.max !== 1) spec.valueCount = count;
      if (this.settings.ofArgument(argument, 'requireEquals')) spec.traits = JOINED_ONLY;
    }
    const hidden = aliasesThat(0);
    return hidden.length > 0 ? [spec, { ...spec, names: hidden, hidden: true }] : [spec];
  }

  private operandOf(argument: Instance): Argument['operand'] {
    const name = this.valueNames(argument)[0] ?? argument.text('name') ?? argument.text('id');
    const description = this.descriptionOf(argument);
    const { min, max } = this.countOf(argument);
    const { valuesOpen, ...values } = this.valuesOf(argument, name);
    const isOpen = max === undefined || (max <= 1 && this.actionOf(argument) === 'append');
    return {
      ...(name && { name }),
      ...(description && { description }),
      ...values,
      ...(this.settings.ofArgument(argument, 'trailingValues') && { endsOptions: true }),
      valueCount: { min: this.settings.ofArgument(argument, 'required') ? min : 0, ...(!isOpen && { max }) },
    };
  }

  /** `set`, `append`, `switch` or `count`. Undefined if the trace left it unknown. */
  private actionOf(argument: Instance): string | undefined {
    const { major } = this.structs;
    const given = argument.declares('action') ? argument.read('action') : NONE;
    if (given !== NONE && typeof given !== 'number') return undefined;
    const isUnset = given === NONE || given >= this.settings.actionCount;
    const action = isUnset ? (major === 4 ? 'set' : 'legacy') : (ACTIONS[major]?.[given] ?? 'switch');
    if (action !== 'legacy') return action;
    const takesValue =
      major === 2
        ? argument.declares('delimiter')
        : this.settings.ofArgument(argument, 'takesValue') || !(argument.isSome('short') || argument.isSome('long'));
    const repeats = this.settings.ofArgument(argument, 'repeats');
    return takesValue ? (repeats ? 'append' : 'set') : repeats ? 'count' : 'switch';
  }

  /** How many values one use of it takes. */
  private countOf(argument: Instance): ValueCount {
    const range = argument.number('valueRange');
    if (range !== undefined) {
      const [min, max] = [argument.memory.word(range), argument.memory.word(range + 8)];
      if (min >= 0) return max >= min && max !== UNLIMITED ? { min, max } : { min };
    }
    const names = this.valueNames(argument).length;
    const exactly = argument.number('valueCount') ?? (names > 1 ? names : undefined);
    if (exactly !== undefined) return { min: exactly, max: exactly };
    const [min = 1, max] = [argument.number('minValues'), argument.number('maxValues')];
    // A least of zero is how clap 2 and 3 make a value optional.
    const isOpen = min > 1 || this.settings.ofArgument(argument, 'manyValues');
    return max === undefined && isOpen ? { min } : { min, max: max ?? 1 };
  }

  private valuesOf(argument: Instance, name: string | undefined): Values {
    const isListed = valuesEnumerated(this.descriptionOf(argument) ?? '', name ?? 'value') !== undefined;
    const spec = this.values.read(argument, isListed);
    // A space would have to be quoted.
    const separator = argument.letter('delimiter');
    const isDirectory = spec.valueKind === 'file' && NAMES_DIRECTORY.test(name ?? '') && !/file/i.test(name ?? '');
    return {
      ...spec,
      ...(isDirectory && { valueKind: 'directory' }),
      ...(separator && { separator }),
    };
  }

  private valueNames(argument: Instance): string[] {
    const { major, text } = this.structs;
    return argument.texts('valueNames', major === 2 ? option(text) : text);
  }

  private descriptionOf(argument: Instance): string | undefined {
    return styledText(argument, 'help', this.structs) || styledText(argument, 'longHelp', this.structs);
  }
}
