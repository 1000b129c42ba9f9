import type { OptionSpec, ParserTraits } from '../../../spec/model.js';
import { Draft } from '../draft.js';
import { Instance } from '../evaluate/classes.js';
import { Model, modelOf, ParserModule, underNames } from '../evaluate/externals.js';
import type { Library, Run } from '../evaluate/run.js';
import { type Arguments, choicesOf, entry, invoke, knownText, listOf, toText, type Value } from '../evaluate/values.js';
import { HOLE } from '../text.js';
import { MINIMIST_TRAITS } from './tables.js';

/** Adds an option written as `-o, --output <file>`. */
function addFlags(draft: Draft, flags: Value, description: Value): OptionSpec {
  const [, names = '', bracket, argumentName] = /^([^<[]*)(?:([<[])([^>\]]*))?/.exec(toText(flags)) ?? [];
  return draft.add(names.split(/[\s,|]+/).filter(Boolean), {
    argument: bracket === undefined ? 'none' : bracket === '<' ? 'required' : 'optional',
    argumentName: knownText(argumentName?.replace(/\.+$/, '')),
    valueCount: argumentName?.endsWith('...') ? { min: bracket === '<' ? 1 : 0 } : undefined,
    description: typeof description === 'string' ? description : undefined,
  });
}

function newOption({ positional: [flags, description] }: Arguments): Model {
  const model = new Model(new Draft('commander'));
  const option = addFlags(model.draft, flags, description);
  const changing =
    (change: (value: Value) => void) =>
    ({ positional }: Arguments) => {
      change(positional[0]);
      return model;
    };
  model.fluent = true;
  model.methods = {
    choices: changing((values) => (option.values = choicesOf(values))),
    hideHelp: changing((hide) => (option.hidden = hide !== false)),
  };
  return model;
}

/** A command of commander, or of cac, which copies its style. */
class CommandModel extends Model {
  /** Its options less those for help, which subcommands accept too. */
  private readonly own: Draft;
  private help: OptionSpec;
  private readonly children: CommandModel[] = [];
  private readonly traits: ParserTraits;

  constructor(
    private readonly run: Run,
    private name: Value,
    private readonly library: 'commander' | 'cac',
  ) {
    super(new Draft(library));
    const { draft } = this;
    const isCommander = library === 'commander';
    this.traits = { ...MINIMIST_TRAITS, attachedValue: isCommander, optionalFromNextWord: true, afterSubcommand: true };
    draft.traits = this.traits;
    draft.demandsSubcommand = isCommander;
    this.own = new Draft(library, this.traits);
    this.help = addFlags(new Draft(library), '-h, --help', 'display help for command');
    // Each subcommand has a help option of its own, or none.
    const helpHolder = new Draft(library, { ...this.traits, afterSubcommand: false });
    helpHolder.options.push(this.help);
    draft.included.push(this.own, helpHolder);
    const option = this.chained(([flags, description]) => addFlags(this.own, flags, description));
    const addAliases = this.chained(([names]) => draft.aliases.push(...listOf(names)));
    const takesOperands = this.chained(() => (draft.demandsSubcommand = false));
    const positionalOptions = this.chained(([isOn]) => isOn !== false && this.keepOptionsToItself());
    const describe = this.chained(([text]) => (draft.description ??= text));
    const parse = () => run.parsed(draft);
    this.fluent = true;
    this.methods = {
      option,
      requiredOption: option,
      createOption: newOption,
      addOption: this.chained(([added]) => this.addOption(added)),
      version: this.chained(([, flags, text]) =>
        addFlags(
          this.own,
          flags ?? (library === 'cac' ? '-v, --version' : '-V, --version'),
          text ?? 'output the version number',
        ),
      ),
      helpOption: this.chained(([flags, text]) => {
        if (flags !== true)
          Object.assign(
            this.help,
            flags === false
              ? { names: [] }
              : addFlags(new Draft(library), flags ?? '-h, --help', text ?? this.help.description),
          );
      }),
      name: (args) => (args.positional.length === 0 ? this.name : this.chained(([value]) => (this.name = value))(args)),
      description: describe,
      summary: this.chained(([text]) => (draft.description = text)),
      action: takesOperands,
      argument: takesOperands,
      arguments: takesOperands,
      addArgument: takesOperands,
      on: (args) => (args.positional[0] === 'command:*' ? takesOperands(args) : this.self),
      enablePositionalOptions: positionalOptions,
      passThroughOptions: positionalOptions,
      alias: addAliases,
      aliases: addAliases,
      command: (args) => this.command(args),
      createCommand: ({ positional }) => new CommandModel(run, positional[0], library),
      addCommand: this.chained(([command, settings]) => this.adopt(modelOf(command), settings)),
      parse,
      parseAsync: parse,
      opts: () => undefined,
    };
    for (const property of ['args', 'commands', 'options', 'parent', 'rawArgs']) this.set(property, undefined);
  }

  override escape(): void {
    this.own.whole = false;
  }

  /** The instance of a subclass, if this is one, so that a chain of calls keeps its methods. */
  private get self(): Value {
    return this.attributes.get('%self') ?? this;
  }

  private chained(change: (positional: Value[]) => unknown): (args: Arguments) => Value {
    return ({ positional }) => {
      change(positional);
      return this.self;
    };
  }

  private addOption(option: Value): void {
    const added = modelOf(option)?.draft;
    this.own.options.push(...(added?.options ?? []));
    if (!added?.whole) this.escape();
  }

  /** After this, its options work only before the name of a subcommand. */
  private keepOptionsToItself(): void {
    this.traits.afterSubcommand = false;
    for (const { own } of this.children) own.included.splice(0);
  }

  private command({ positional: [usage, second, third] }: Arguments): Value {
    const name = toText(usage).split(' ')[0] ?? HOLE;
    // In cac, a command without a name is the one that runs when none is named.
    if (/^(?:$|[<[])/.test(name)) {
      const unnamed = new CommandModel(this.run, null, this.library);
      this.draft.defaultCommand = unnamed.own;
      return unnamed;
    }
    const { self } = this;
    const made = self instanceof Instance ? invoke(self.get('createCommand'), name) : undefined;
    const child = modelOf(made) ?? new CommandModel(this.run, name, this.library);
    const isDescribed = typeof second === 'string';
    if (child instanceof CommandModel) {
      Object.assign(child.help, this.help);
      if (!this.traits.afterSubcommand) child.keepOptionsToItself();
      if (/ [<[]/.test(toText(usage))) child.draft.demandsSubcommand = false;
    }
    if (isDescribed) child.draft.description = second;
    this.adopt(child, isDescribed ? third : second);
    // With a description, commander's subcommand is a program of its own, and the chain goes on with the parent.
    if (!isDescribed || this.library === 'cac') return made ?? child;
    child.draft.whole = false;
    return self;
  }

  private adopt(child: Model | undefined, settings: Value): void {
    if (!(child instanceof CommandModel)) return;
    this.children.push(child);
    child.draft.hidden = entry(settings, 'hidden') === true || entry(settings, 'noHelp') === true;
    if (this.traits.afterSubcommand) child.own.included.push(this.own);
    this.draft.attach(child.name, child.draft);
    if (child.name === '*') this.draft.demandsSubcommand = false;
    if (entry(settings, 'isDefault') === true) this.draft.defaultCommand = child.own;
  }
}

export function commanderLibrary(): Library {
  const create = (library: 'commander' | 'cac', run: Run, name: Value = null): Model => {
    const command = new CommandModel(run, name, library);
    run.built.push(command.draft);
    return command;
  };
  const creating =
    (library: 'commander' | 'cac'): Library[string] =>
    ({ positional }, run) =>
      create(library, run, positional[0]);
  let shared: Model | undefined;
  const program = (run: Run): Model => (shared ??= create('commander', run));
  const names = ['commander', 'commander/esm.mjs', '@commander-js/extra-typings'];
  return {
    ...underNames(names, {
      Command: creating('commander'),
      createCommand: creating('commander'),
      Option: newOption,
      createOption: newOption,
    }),
    ...Object.fromEntries(
      names.flatMap((name): [string, Library[string]][] => [
        [`=${name}`, (_, run) => new ParserModule(run, name, () => program(run))],
        [`=${name}.program`, (_, run) => program(run)],
      ]),
    ),
    cac: creating('cac'),
    'cac.cac': creating('cac'),
  };
}
