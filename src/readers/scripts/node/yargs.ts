import type { OptionSpec } from '../../../spec/model.js';
import { Draft, dashed } from '../draft.js';
import { fixedCount } from '../evaluate/counts.js';
import { Model, ParserModule } from '../evaluate/externals.js';
import { attributeOf, pairsOf } from '../evaluate/members.js';
import type { Library, Run } from '../evaluate/run.js';
import {
  ARGV,
  type Arguments,
  type Behaviour,
  choicesOf,
  entry,
  invoke,
  isObject,
  listOf,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { HOLE } from '../text.js';
import { MINIMIST_TRAITS } from './tables.js';

const TYPES = ['boolean', 'count', 'string', 'number', 'array'];

/** One level of a yargs program. An option is built up over many calls, by any of its names. */
class Yargs extends Model {
  /** The options that subcommands have too. */
  private readonly global = new Draft('yargs', { ...MINIMIST_TRAITS, afterSubcommand: true });
  /** For each option that is on by default, the entry that turns it off. */
  private readonly negations = new Map<OptionSpec, OptionSpec>();

  constructor(
    private readonly run: Run,
    parent?: Yargs,
  ) {
    super(new Draft('yargs', { ...MINIMIST_TRAITS, afterSubcommand: false }));
    this.draft.included.push(this.global);
    if (parent) this.global.included.push(parent.global);
    else {
      this.configure(
        'help',
        new Map<string, Value>([
          ['type', 'boolean'],
          ['describe', 'Show help'],
        ]),
      );
      this.configure(
        'version',
        new Map<string, Value>([
          ['type', 'boolean'],
          ['describe', 'Show version number'],
        ]),
      );
      run.built.push(this.draft);
    }
    const setting = (name: string, fixed?: Value) =>
      this.keyed((key, value) => this.configure(key, new Map([[name, fixed ?? value]])));
    const option = this.keyed((key, settings) => this.configure(key, settings));
    const parse = () => run.parsed(this.draft);
    this.fluent = true;
    this.onCall = () => this;
    this.methods = {
      ...Object.fromEntries(TYPES.map((type) => [type, setting('type', type)])),
      ...Object.fromEntries(['alias', 'describe', 'choices', 'default', 'nargs'].map((name) => [name, setting(name)])),
      requiresArg: setting('requiresArg', true),
      hide: setting('hidden', true),
      global: this.keyed((key, isGlobal) => this.configure(key, new Map([['global', isGlobal]]))),
      demandCommand: ({ positional: [least] }) => {
        this.draft.demandsSubcommand = least !== 0;
        return this;
      },
      option,
      options: option,
      help: ({ positional: [name] }) => this.rename('help', name),
      version: ({ positional }) =>
        this.rename('version', positional.length > 1 || positional[0] === false ? positional[0] : null),
      config: ({ positional: [name = 'config'] }) =>
        typeof name === 'string' ? this.configure(name, new Map([['type', 'string']])) : this,
      command: (args) => this.command(args),
      commands: (args) => this.command(args),
      parse,
      parseSync: parse,
      parseAsync: parse,
    };
  }

  override get(name: string): Value {
    return name === 'argv' ? this.run.parsed(this.draft) : super.get(name);
  }

  /** Most methods take a key and a value, a list of keys, or an object of both. */
  private keyed(apply: (key: Value, value: Value) => void): Behaviour {
    return ({ positional: [keys, value = null] }) => {
      if (keys instanceof Map) for (const [key, each] of pairsOf(keys)) apply(key, each);
      else for (const key of listOf(keys)) apply(key, value);
      return this;
    };
  }

  private find(key: Value): OptionSpec | undefined {
    return this.global.find(dashed(toText(key))) ?? this.draft.find(dashed(toText(key)));
  }

  private configure(key: Value, settings: Value): this {
    const setting = (name: string) => entry(settings, name) ?? undefined;
    const keys = [key, ...listOf(entry(settings, 'alias') ?? null)];
    const option = keys.map((each) => this.find(each)).find(Boolean) ?? this.global.add([]);
    for (const name of keys.map((each) => dashed(toText(each)))) {
      if (name.includes(HOLE)) this.global.whole = false;
      else if (!option.names.includes(name)) option.names.push(name);
    }
    const type = setting('type') ?? TYPES.find((each) => setting(each) === true);
    const description = setting('describe') ?? setting('description') ?? setting('desc');
    const fallback = setting('default');
    if (type !== undefined) option.argument = type === 'boolean' || type === 'count' ? 'none' : 'required';
    else if (setting('requiresArg') || setting('nargs') || setting('choices')) option.argument = 'required';
    else if (fallback !== undefined) option.argument ??= typeof fallback === 'boolean' ? 'none' : 'required';
    if (typeof description === 'string') option.description = description;
    if (setting('hidden') === true || description === false) option.hidden = true;
    option.values = choicesOf(setting('choices')) ?? option.values;
    if (typeof setting('nargs') === 'number') option.valueCount = fixedCount(setting('nargs'));
    else if (type === 'array' || setting('array') === true) option.valueCount ??= { min: 1 };
    if (fallback === true && !this.negations.has(option)) this.negations.set(option, this.global.add([]));
    const negation = this.negations.get(option);
    if (negation && option.argument === 'none') {
      const names = option.names.filter((name) => name.startsWith('--')).map((name) => `--no-${name.slice(2)}`);
      Object.assign(negation, { names, argument: 'none', hidden: option.hidden });
    }
    if (setting('global') === false || this.draft.options.includes(option)) this.keepToItself(option, negation);
    return this;
  }

  /** Takes options away from the subcommands. */
  private keepToItself(...options: (OptionSpec | undefined)[]): void {
    this.draft.options.push(...this.global.options.filter((option) => options.includes(option)));
    this.global.options = this.global.options.filter((option) => !options.includes(option));
  }

  private rename(standard: string, name: Value): this {
    const option = this.find(standard);
    if (option && name === false) option.names = [];
    else if (option && typeof name === 'string') option.names = [dashed(name)];
    return this;
  }

  private command({ positional }: Arguments): this {
    const [first] = positional;
    if (Array.isArray(first) && first.some(isObject)) {
      for (const module of first) this.command({ positional: [module], named: new Map() });
      return this;
    }
    const field = (name: string) => attributeOf(first, name, this.run) ?? null;
    const [usage, description, builder] =
      first instanceof Map || first instanceof Thing
        ? [
            [...listOf(field('command')), ...listOf(field('aliases'))],
            field('describe') ?? field('description') ?? field('desc'),
            field('builder'),
          ]
        : positional;
    const names = listOf(usage).map((each) => toText(each).split(' ')[0]);
    const child = new Yargs(this.run, this);
    const build = builder instanceof Map && builder.has('builder') ? entry(builder, 'builder') : builder;
    if (build instanceof Map) for (const [key, settings] of build) child.configure(key, settings);
    else this.run.perhaps(() => invoke(build, child));
    child.draft.description = description;
    child.draft.hidden = description === false;
    const [name, ...aliases] = names.filter((each) => each !== '$0' && each !== '*');
    child.draft.aliases.push(...aliases);
    this.draft.attach(name, child.draft);
    if (names.includes('$0') || names.includes('*')) this.draft.defaultCommand = child.draft;
    return this;
  }
}

export function yargsLibrary(): Library {
  let shared: Yargs | undefined;
  const create: Library[string] = (_, run) => new Yargs(run);
  return {
    yargs: create,
    '=yargs': (_, run) => new ParserModule(run, 'yargs', () => (shared ??= new Yargs(run))),
    'yargs/yargs': create,
    'yargs/helpers.hideBin': () => ARGV,
  };
}
