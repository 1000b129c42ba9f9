import type { ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import { fixedCount } from '../../evaluate/counts.js';
import { externalName, Model, underNames } from '../../evaluate/externals.js';
import { pairsOf } from '../../evaluate/members.js';
import type { Library, Run } from '../../evaluate/run.js';
import { ARGV, type Behaviour, invoke, listOf, Native, Thing, toText, type Value } from '../../evaluate/values.js';
import { Instance } from '../runtime/classes.js';
import { commandAt, field, forSubcommand, MINIMIST_TRAITS, operand, record, textField } from './conventions.js';

type Entry = Library[string];

const TRAITS: ParserTraits = { ...MINIMIST_TRAITS, afterSubcommand: false };
/** For help, and for a command whose path is a flag such as `-v`: these are compared with the whole word. */
const WHOLE_WORD = { argument: 'none', traits: { clusters: false } } as const;
const BUILT_IN_PATHS: Record<string, string[][]> = {
  HelpCommand: [['-h'], ['--help']],
  VersionCommand: [['-v'], ['--version']],
};

/** What each option of a command declares itself to, also when the library is bundled. */
function builderFor(draft: Draft): Model {
  const addOperand =
    (isList: boolean): Behaviour =>
    ({ positional: [row] }) => {
      const required = field(row, 'required');
      return void draft.operands.push(
        operand(field(row, 'name'), isList ? Boolean(required) : required !== false, isList),
      );
    };
  const builder = new Model(draft);
  builder.methods = {
    addOption: ({ positional: [row] }) => {
      const [arity, repeats] = [field(row, 'arity'), field(row, 'repeats')];
      // A value that may be left out has to follow `=`.
      const argument = arity !== 0 ? 'required' : field(row, 'allowBinding') === false ? 'none' : 'optional';
      return void draft.add(listOf(field(row, 'names')), {
        argument,
        valueCount: fixedCount(arity),
        description: textField(row, 'description'),
        hidden: field(row, 'hidden') === true || undefined,
        repeats: typeof repeats === 'boolean' ? repeats : undefined,
        traits: argument === 'optional' ? { optionalFromNextWord: false, longValue: 'joined' } : undefined,
      });
    },
    addPositional: addOperand(false),
    addRest: addOperand(true),
    addProxy: (args) => {
      addOperand(true)(args);
      // It takes every word after the operand before it.
      return void Object.assign(draft.operands.at(-2) ?? draft.operands[0] ?? {}, { endsOptions: true });
    },
  };
  return builder;
}

function declaring(method: string, rowFor: (key: Value) => Value): Value {
  const definition = new Native(({ positional: [builder, key] }) => invoke(field(builder, method), rowFor(key)));
  return record({ definition });
}

const operandBy =
  (method: string): Entry =>
  ({ positional: [settings = null] }) =>
    declaring(method, (name) => new Map([['name', name], ...pairsOf(settings)]));

const optionBy =
  (isFlag: boolean, repeats: boolean): Entry =>
  ({ positional: [descriptor, ...rest] }) => {
    const settings = rest.find((each) => each instanceof Map) ?? null;
    const arity = isFlag || field(settings, 'tolerateBoolean') === true ? 0 : (field(settings, 'arity') ?? 1);
    const names = toText(descriptor).split(',');
    return declaring(
      'addOption',
      () => new Map([...pairsOf(settings), ...record({ names, arity, repeats, allowBinding: !isFlag })]),
    );
  };

class Cli extends Model {
  /** The commands that have no text of their own, which the library's help leaves out. */
  private readonly undescribed: Draft[] = [];
  private hasDescribed = false;

  constructor(
    private readonly run: Run,
    classes: Value = null,
  ) {
    super(new Draft('clipanion', TRAITS));
    run.built.push(this.draft);
    for (const each of listOf(classes)) this.register(each);
    const parse = (): Value => this.parse();
    this.methods = {
      register: ({ positional }) => void this.register(positional[0]),
      run: parse,
      runExit: parse,
      process: parse,
    };
  }

  parse(): undefined {
    if (this.hasDescribed) for (const draft of this.undescribed) draft.hidden ||= draft.subcommands.size === 0;
    return this.run.parsed(this.draft);
  }

  private register(type: Value): void {
    const own = new Draft('clipanion', TRAITS);
    let instance: Value;
    forSubcommand(this.run, own, () => {
      instance = invoke(type);
      const members = instance instanceof Instance ? [...instance.attributes] : [];
      for (const [key, value] of members)
        if (value instanceof Map) invoke(field(value, 'definition'), builderFor(own), key);
    });
    own.add(['-h', '--help'], { ...WHOLE_WORD, description: 'Show help' });
    const name = externalName(type);
    const declared = Object.hasOwn(BUILT_IN_PATHS, name) ? BUILT_IN_PATHS[name] : instance && field(type, 'paths');
    if (!declared && !(instance instanceof Instance)) return void this.draft.miss('subcommands');
    const description = textField(field(type, 'usage'), 'description');
    const paths = listOf(declared ?? [[]]).map((path) => listOf(path ?? null).map(toText));
    const flags = paths.flatMap((path) => (path.length === 1 && path[0]?.startsWith('-') ? path : []));
    if (flags.length > 0) this.draft.add(flags, { ...WHOLE_WORD, description });
    this.addPaths(
      paths.filter(([first]) => !first?.startsWith('-')),
      own,
      description,
    );
  }

  private addPaths(paths: string[][], own: Draft, description: string | undefined): void {
    const firstUnder = new Map<Draft, Draft>();
    for (const path of paths) {
      const parent = commandAt(this.draft, path.slice(0, -1));
      const sibling = path.length > 0 ? firstUnder.get(parent) : undefined;
      sibling?.aliases.push(path.at(-1));
      if (sibling) continue;
      const command = commandAt(parent, path.slice(-1));
      command.included.push(own);
      if (command.operands.length === 0) command.operands.push(...own.operands);
      if (path.length === 0) continue;
      firstUnder.set(parent, command);
      command.description ??= description;
      if (description === undefined) this.undescribed.push(command);
      else this.hasDescribed = true;
    }
  }
}

/** The classes come first, or after the program's settings. */
const runClasses: Entry = ({ positional }, run) =>
  new Cli(
    run,
    positional.find((each) => each !== ARGV && (each instanceof Thing || Array.isArray(each))),
  ).parse();

const stringOption = optionBy(false, false);

export const CLIPANION: Library = {
  ...underNames<Entry>(['clipanion'], {
    Cli: (_, run) => new Cli(run),
    'Cli.from': ({ positional: [classes] }, run) => new Cli(run, classes),
    run: runClasses,
    runExit: runClasses,
    'Command.Usage': ({ positional: [usage] }) => usage,
    'Option.Boolean': optionBy(true, false),
    'Option.Counter': optionBy(true, true),
    'Option.Array': optionBy(false, true),
    'Option.String': (args, run) =>
      (typeof args.positional[0] === 'string' ? stringOption : operandBy('addPositional'))(args, run),
    'Option.Rest': operandBy('addRest'),
    'Option.Proxy': operandBy('addProxy'),
  }),
  '=clipanion.Command.Default': () => [],
};
