import type { OptionEvidence } from '../../../../spec/evidence.js';
import type { OperandSpec, ParserTraits, ValueSpec } from '../../../../spec/model.js';
import { dashed } from '../../../../spec/text.js';
import { Draft } from '../../draft.js';
import { fixedCount } from '../../evaluate/counts.js';
import { choicesOf, knownText, listOf, toText, type Value } from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { Conflicts, field, MINIMIST_TRAITS, textField } from './conventions.js';

export const TYPES = ['boolean', 'count', 'array', 'number', 'string'];

/** An option, and the entry that turns it off if it is on by default. */
interface Declared {
  option: OptionEvidence;
  negation?: OptionEvidence;
  isLocal?: boolean;
}

/** The program or one command of yargs. An option is built up over many calls, by any of its names. */
export class Level {
  readonly draft: Draft;
  /** The options that subcommands have too. */
  private readonly global: Draft;
  private readonly declared = new Map<string, Declared>();
  private readonly conflicts = new Conflicts();
  /** What `parserConfiguration` has turned off. */
  private readonly switchedOff: Set<string>;

  constructor(private readonly parent?: Level) {
    const traits: ParserTraits = { ...MINIMIST_TRAITS, ...parent?.draft.traits };
    this.draft = new Draft('yargs', { ...traits, afterSubcommand: false });
    this.global = new Draft('yargs', { ...traits, afterSubcommand: true });
    this.draft.included.push(this.global);
    if (parent) this.global.included.push(parent.global);
    this.switchedOff = new Set(parent?.switchedOff);
  }

  configure(key: Value, settings: Value): void {
    const setting = (name: string): Value => field(settings, name) ?? undefined;
    const aliases = field(settings, 'alias');
    // Of settings that cannot be read, only the name is known.
    if (aliases === undefined) this.global.whole = false;
    const declared = this.declare([key, ...listOf(aliases ?? null)].map(toText));
    const { option } = declared;
    const types = TYPES.filter((each) => setting('type') === each || setting(each) === true);
    const fallback = setting('default');
    if (types.length > 0) option.argument = types.includes('boolean') || types.includes('count') ? 'none' : 'required';
    else if (setting('requiresArg') || setting('nargs') || setting('choices') || setting('normalize'))
      option.argument = 'required';
    else if (fallback !== undefined) option.argument ??= typeof fallback === 'boolean' ? 'none' : 'required';
    // Any other option that is given twice becomes a list, which the program may or may not expect.
    if (types.includes('count') || types.includes('array')) option.repeats = true;
    else if (types.includes('boolean')) option.repeats ??= false;
    if (field(settings, 'hidden') === true || field(settings, 'describe', 'description', 'desc') === false)
      option.hidden = true;
    describeValue(option, settings);
    if (typeof setting('nargs') === 'number') option.valueCount = fixedCount(setting('nargs'));
    else if (types[0] === 'array' && !this.switchedOff.has('greedy-arrays')) option.valueCount ??= { min: 1 };
    for (const other of listOf(setting('conflicts') ?? null)) this.conflicts.oppose(option, toText(other));
    if (fallback === true) declared.negation ??= (declared.isLocal ? this.draft : this.global).add([]);
    this.nameNegation(declared);
    if (setting('global') === false) this.keepToItself(declared);
  }

  /** Only an operand that the command's line names can be described. */
  describeOperand(key: Value, settings: Value): void {
    const described = this.draft.operands.find(({ name }) => name?.split('|').includes(toText(key)));
    if (described) describeValue(described, settings);
  }

  /** Renames a built-in option, or with `false` removes it. */
  rename(standard: string, name: Value): void {
    const declared = this.declared.get(standard);
    if (!declared || (name !== false && knownText(name) === undefined)) return;
    this.declared.delete(standard);
    declared.option.names = declared.option.names.filter((each) => name !== false && each !== dashed(standard));
    if (name === false) return;
    const { description } = declared.option;
    this.configure(
      name,
      new Map<string, Value>([
        ['type', 'boolean'],
        ['describe', description ?? null],
      ]),
    );
  }

  switchOff(feature: string): void {
    if (this.switchedOff.has(feature)) return;
    this.switchedOff.add(feature);
    if (feature === 'short-option-groups')
      for (const { traits } of [this.draft, this.global]) Object.assign(traits ?? {}, { clusters: false });
    if (feature === 'boolean-negation') for (const declared of this.declared.values()) this.nameNegation(declared);
  }

  private declare(keys: string[]): Declared {
    const known = keys.filter((key) => !key.includes(HOLE) && key !== '_');
    if (keys.some((key) => key.includes(HOLE))) this.global.whole = false;
    if (keys.every((key) => key.includes(HOLE))) this.global.miss('options');
    const found = [...new Set(known.flatMap((key) => this.declared.get(key) ?? []))];
    const [declared = { option: this.inherited(known) }, ...others] = found;
    // `alias` may join two options that were declared apart.
    for (const { option } of others) {
      const { names, ...details } = option;
      known.push(...names.splice(0).map((name) => name.replace(/^--?/, '')));
      Object.assign(declared.option, { ...definedIn(details), ...definedIn(declared.option) });
    }
    for (const key of known) {
      // A name that is inherited too is added twice, and listed once.
      if (this.declared.get(key) !== declared) declared.option.names.push(dashed(key));
      this.declared.set(key, declared);
    }
    for (const key of known) this.conflicts.declare(key, declared.option);
    return declared;
  }

  /** A new entry. Where it adds to an option of a command above, it starts as a copy of that. */
  private inherited(keys: string[]): OptionEvidence {
    for (let level = this.parent; level; level = level.parent) {
      const above = keys.map((key) => level?.declared.get(key)).find((each) => each && !each.isLocal);
      if (above) return this.global.add(above.option.names, above.option);
    }
    return this.global.add([]);
  }

  private nameNegation({ option, negation }: Declared): void {
    if (!negation) return;
    const name = option.names.find((each) => each.startsWith('--'));
    const isNegated = name && option.argument === 'none' && !this.switchedOff.has('boolean-negation');
    const names = isNegated && !this.declared.has(`no-${name.slice(2)}`) ? [`--no-${name.slice(2)}`] : [];
    Object.assign(negation, { names, argument: 'none', hidden: option.hidden, repeats: false });
  }

  /** Takes an option away from the subcommands. */
  private keepToItself(declared: Declared): void {
    if (declared.isLocal) return;
    declared.isLocal = true;
    for (const option of [declared.option, declared.negation ?? []].flat()) {
      const position = this.global.options.lastIndexOf(option);
      if (position >= 0) this.draft.options.push(...this.global.options.splice(position, 1));
    }
  }
}

function describeValue(spec: ValueSpec & Pick<OperandSpec, 'description'>, settings: Value): void {
  spec.description = textField(settings, 'describe', 'description', 'desc') ?? spec.description;
  spec.values = choicesOf(field(settings, 'choices')) ?? spec.values;
  if (field(settings, 'type') === 'number' || field(settings, 'number') === true) spec.valueKind = 'number';
  if (field(settings, 'normalize') === true) spec.valueKind = 'file';
}

function definedIn(details: object): object {
  return Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined));
}
