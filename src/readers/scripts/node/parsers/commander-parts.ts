import type { OperandSpec, OptionSpec, ValueKind } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import { Closure } from '../../evaluate/closure.js';
import { externalName } from '../../evaluate/externals.js';
import { choicesOf, knownText, listOf, Thing, toText, type Value } from '../../evaluate/values.js';
import { Chain, operand, operandsIn } from './conventions.js';

/** The names of functions that read a number, such as `parseInt` and `toPositiveInteger`, but not `lint`. */
const READS_NUMBER = /(?:^int|Int)(?:eger)?(?![a-z])|[fF]loat|^number|Number/;

/** Adds an option written as `-o, --output <file>`. */
export function addFlags(draft: Draft, flags: Value, description: Value): OptionSpec {
  const [, names = '', bracket, argumentName] = /^([^<[]*)(?:([<[])([^>\]]*))?/.exec(toText(flags)) ?? [];
  return draft.add(names.split(/[\s,|]+/).filter(Boolean), {
    argument: bracket === undefined ? 'none' : bracket === '<' ? 'required' : 'optional',
    argumentName: knownText(argumentName?.replace(/^\.+|\.+$/g, '')),
    valueCount: argumentName?.endsWith('...') ? { min: bracket === '<' ? 1 : 0 } : undefined,
    description: typeof description === 'string' ? description : undefined,
  });
}

/** What the function that converts a value, or else the default, says of that value. */
function kindOf(parserOrDefault: Value): ValueKind | undefined {
  const name = parserOrDefault instanceof Closure ? parserOrDefault.definition.name : externalName(parserOrDefault);
  return typeof parserOrDefault === 'number' || READS_NUMBER.test(name) ? 'number' : undefined;
}

/** commander keeps an option's value under this key, which `--dry-run` and `--no-dry-run` share: `dryRun`. */
function attributeName({ names }: OptionSpec): string {
  const name = names.findLast((each) => each.startsWith('--')) ?? names[0] ?? '';
  return name.replace(/^--no-|^--?/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** commander's `Option`. */
export class OptionModel extends Chain {
  readonly option: OptionSpec;
  readonly key: string;
  /** The keys of the options that it cannot be given with. */
  readonly conflicts: string[] = [];

  /** The function that is given its value. */
  converter: Value;

  constructor([flags, description]: Value[]) {
    super(new Draft('commander'));
    const option = addFlags(this.draft, flags, description);
    option.repeats = option.valueCount !== undefined;
    this.option = option;
    this.key = attributeName(option);
    const long = option.names.findLast((name) => name.startsWith('--'));
    const short = option.names.find((name) => name !== long);
    const properties = { flags, description, long, short, negate: long?.startsWith('--no-') ?? false };
    for (const [name, value] of Object.entries(properties)) super.set(name, value ?? null);
    for (const name of ['required', 'optional']) super.set(name, option.argument === name);
    for (const name of ['hidden', 'defaultValue', 'argChoices', 'envVar', 'mandatory']) super.set(name, undefined);
    this.methods = {
      choices: this.chained(([values]) => this.set('argChoices', values)),
      hideHelp: this.chained(([hide]) => this.set('hidden', hide !== false)),
      conflicts: this.chained(([keys]) => this.conflicts.push(...listOf(keys).map(toText))),
      argParser: this.chained(([parser]) => this.convertWith(parser)),
      default: this.chained(([value]) => typeof value === 'number' && this.convertWith(value)),
      name: () => (long ?? short)?.replace(/^--?/, ''),
      attributeName: () => this.key,
      isBoolean: () => option.argument === 'none' && !properties.negate,
    };
  }

  override set(name: string, value: Value): void {
    if (name === 'hidden') this.option.hidden = value === true;
    if (name === 'argChoices') this.option.values = choicesOf(value);
    if (name === 'description' && typeof value === 'string') this.option.description = value;
    super.set(name, value);
  }

  /** A function is also given the value so far, and one that takes it collects or counts. */
  convertWith(parserOrDefault: Value): void {
    const { option } = this;
    const kind = kindOf(parserOrDefault);
    this.converter = parserOrDefault;
    if (option.argument !== 'none') option.valueKind ??= kind;
    if (kind || option.repeats) return;
    if (parserOrDefault instanceof Closure) {
      const parameters = parserOrDefault.definition.parameters();
      // A function of one parameter may still add to a list of its own.
      option.repeats = parameters.length > 1 || undefined;
    } else if (parserOrDefault === undefined || parserOrDefault instanceof Thing) option.repeats = undefined;
  }
}

/** commander's `Argument`. */
export class ArgumentModel extends Chain {
  readonly operand: OperandSpec;

  constructor([usage, description, parser]: Value[]) {
    super(new Draft('commander'));
    const text = toText(usage);
    this.operand = operandsIn(text)[0] ?? operand(text.replace(/\.+$/, ''), true, text.endsWith('...'));
    Object.assign(this.operand, { description: knownText(description), valueKind: kindOf(parser) });
    const demand = (isRequired: boolean) =>
      this.chained(() => {
        const { name, valueCount } = this.operand;
        Object.assign(this.operand, operand(name, isRequired, valueCount !== undefined && !valueCount.max));
      });
    this.methods = {
      choices: this.chained(([values]) => (this.operand.values = choicesOf(values))),
      argParser: this.chained(([convert]) => (this.operand.valueKind = kindOf(convert))),
      argRequired: demand(true),
      argOptional: demand(false),
    };
  }
}
