import { Budget, type Task } from '../../../../gaps/budget.js';
import type { OptionSpec, ParserTraits } from '../../../../spec/model.js';
import { Draft } from '../../draft.js';
import { modelOf, ParserModule, underNames } from '../../evaluate/externals.js';
import type { Library, Run } from '../../evaluate/run.js';
import {
  type Behaviour,
  entry,
  given,
  invoke,
  knownText,
  listOf,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { HOLE, once } from '../../text.js';
import { callWith, ScriptFunction } from '../runtime/calls.js';
import { Instance } from '../runtime/classes.js';
import { getProperty } from '../runtime/properties.js';
import { ArgumentModel, addFlags, OptionModel } from './commander-parts.js';
import { readExecutable } from './commander-programs.js';
import { Chain, Conflicts, isConstantLine, MINIMIST_TRAITS, operandsIn } from './conventions.js';
import { majorVersionOf, type Program } from './program.js';
import { addHandler, OptionValue, parseAndGoOn, valuesOf } from './results.js';

/** The first version that takes `-oFILE` everywhere, and gives every group of commands a `help` command. */
const FIRST_MODERN_VERSION = 5;
/** Each is analyzed like a program, so a first TAB waits for all of them. Further ones are only named. */
const MAX_EXECUTABLES = 32;
/** Enough to declare a few subcommands. The action may as well be the program's real work. */
const STEPS_FOR_AN_ACTION = 300_000;
const PROGRAMS: Task = { doing: 'reading the subcommands that are programs', unit: 'programs' };
/** A function whose first statement prints a command's help. */
const SHOWS_HELP = /^[^{;]*(?:\{|=>)\s*[\w$]+\.(?:outputHelp|help)\(\)/;
const HELP = 'display help for command';

/** What all the commands of one program share. */
interface Setting {
  run: Run;
  program: Program;
  isModern: boolean;
  executables: Budget;
}

/** commander's `Command`. */
class CommandModel extends Chain {
  /** Its options less the one for help. Subcommands accept these too. */
  private readonly own: Draft;
  private readonly help: OptionSpec;
  private readonly traits: ParserTraits;
  private readonly children: CommandModel[] = [];
  private readonly conflicts = new Conflicts();
  private readonly optionsByName = new Map<string, OptionSpec>();
  /** The line that declares the `help` command, or whether there is one. Null leaves that to the library. */
  private helpCommand: Value = null;
  private hasAction = false;
  private action: Value;
  private onlyShowsHelp = false;
  private readonly values = once(() => valuesOf(this.setting.run, this.draft));
  private takesUnknown = false;
  /** Set for a subcommand that is a program of its own. */
  executable: { file?: string } | undefined;
  private executableDirectory: string | undefined;

  constructor(
    private readonly setting: Setting,
    private name: Value,
  ) {
    super(new Draft('commander'));
    const { draft } = this;
    const attachedValue = setting.isModern;
    this.traits = { ...MINIMIST_TRAITS, attachedValue, optionalFromNextWord: true, afterSubcommand: true };
    draft.traits = this.traits;
    draft.demandsSubcommand = true;
    this.own = new Draft('commander', this.traits);
    // Each subcommand has a help option of its own, or none. It is looked for as a whole word.
    const helpHolder = new Draft('commander', { ...this.traits, clusters: false, afterSubcommand: false });
    this.help = Object.assign(addFlags(helpHolder, '-h, --help', HELP), { repeats: false });
    draft.included.push(this.own, helpHolder);
    for (const name of ['args', 'rawArgs']) this.set(name, undefined);
    for (const name of ['commands', 'options']) this.set(name, []);
    this.set('parent', null);
    this.methods = { ...this.optionMethods(), ...this.commandMethods() };
  }

  override escape(): void {
    this.own.whole = false;
  }

  override set(name: string, value: Value): void {
    if (name === '_hidden' || name === '_noHelp') this.draft.hidden = value === true;
    if (name === '_name') this.name = value;
    super.set(name, value);
  }

  private optionMethods(): Record<string, Behaviour> {
    const option = this.chained(([flags, description, ...rest]) => {
      const added = new OptionModel([flags, description]);
      if (rest.length > 0) added.convertWith(rest[0]);
      this.addOption(added);
    });
    const positionalOptions = this.chained(([isOn]) => isOn !== false && this.keepOptionsToItself());
    const version = this.chained(([, flags, text]) =>
      this.addOption(new OptionModel([flags ?? '-V, --version', text ?? 'output the version number'])),
    );
    const parse: Behaviour = ({ positional: [words] }) =>
      isConstantLine(words, this.setting.run) ? this.self : this.parse();
    return {
      option,
      requiredOption: option,
      createOption: ({ positional }) => new OptionModel(positional),
      addOption: this.chained(([added]) => this.addOption(added)),
      version: (args) => (args.positional.length === 0 ? HOLE : version(args)),
      helpOption: this.chained(([flags, text]) => flags !== true && this.renameHelp(flags, text)),
      addHelpOption: this.chained(([added]) => Object.assign(this.help, modelOf(added)?.draft.options[0])),
      enablePositionalOptions: positionalOptions,
      passThroughOptions: (args) => {
        this.draft.stopsAtOperand = args.positional[0] !== false;
        return positionalOptions(args);
      },
      on: this.chained(([event]) => this.listen(toText(event))),
      parse,
      parseAsync: parse,
      opts: () => this.values(),
      optsWithGlobals: () => this.values(),
      getOptionValue: ({ positional: [key] }) => getProperty(this.values(), toText(key), this.setting.run),
      parseOptions: () => undefined,
    };
  }

  private commandMethods(): Record<string, Behaviour> {
    const { draft } = this;
    /** Without arguments, these methods tell what was set. */
    const accessor =
      (read: () => Value, write: (positional: Value[]) => unknown): Behaviour =>
      (args) =>
        args.positional.length === 0 ? read() : this.chained(write)(args);
    const description = (): Value => knownText(draft.description as Value) ?? HOLE;
    const addAliases = ([names]: Value[]): unknown => draft.aliases.push(...listOf(names));
    const helpCommand = this.chained(([usage = true]) => (this.helpCommand = usage));
    return {
      name: accessor(
        () => this.name,
        ([name]) => (this.name = name),
      ),
      description: accessor(description, ([text]) => (draft.description ??= text)),
      summary: accessor(description, ([text]) => (draft.description = text)),
      alias: accessor(() => (draft.aliases[0] ?? null) as Value, addAliases),
      aliases: accessor(() => [...draft.aliases] as Value[], addAliases),
      action: this.chained(([action]) => this.takeAction(action)),
      allowUnknownOption: this.chained(([isOn]) => (this.takesUnknown = isOn !== false)),
      argument: this.chained((positional) => this.addArgument(new ArgumentModel(positional))),
      arguments: this.chained(([usage]) => this.addOperands(toText(usage))),
      createArgument: ({ positional }) => new ArgumentModel(positional),
      addArgument: this.chained(([added]) => this.addArgument(added)),
      command: ({ positional }) => this.command(positional),
      // For a program that picks the subcommand by hand, and may take other words too.
      '%subcommand': ({ positional }) => {
        draft.demandsSubcommand = false;
        this.helpCommand = false;
        return this.command(positional);
      },
      createCommand: ({ positional: [name = null] }) => new CommandModel(this.setting, name),
      addCommand: this.chained(([command, settings]) => this.adopt(command, settings)),
      copyInheritedSettings: this.chained(([source]) => this.inherit(modelOf(source))),
      executableDir: this.chained(([directory]) => (this.executableDirectory = knownText(directory))),
      helpCommand,
      addHelpCommand: helpCommand,
    };
  }

  private addOption(value: Value): void {
    const added = modelOf(value);
    if (!added?.draft.whole) this.escape();
    if (!(added instanceof OptionModel) || added.draft.gaps.length > 0) this.own.miss('options');
    if (!(added instanceof OptionModel)) return;
    const { option } = added;
    this.own.options.push(option);
    const { converter } = added;
    const { run } = this.setting;
    if (converter instanceof Thing)
      addHandler(run, added.draft, () => invoke(converter, OptionValue.of(option, run), undefined));
    listOf(this.get('options')).push(value);
    for (const name of option.names) this.optionsByName.set(name.replace(/^--?/, ''), option);
    this.conflicts.declare(added.key, option);
    for (const key of added.conflicts) this.conflicts.oppose(option, key);
  }

  private renameHelp(flags: Value, text: Value): void {
    const renamed = addFlags(new Draft('commander'), flags ?? '-h, --help', text ?? this.help.description);
    Object.assign(this.help, flags === false ? { names: [] } : renamed);
  }

  /** A listener may count how often its option is given. Before version 3, the event had the option's bare name. */
  private listen(event: string): void {
    if (event === 'command:*') this.draft.demandsSubcommand = false;
    const option = this.optionsByName.get(event.replace(/^option:/, ''));
    if (option) option.repeats ||= undefined;
  }

  private takeAction(action: Value): void {
    this.action = action;
    this.hasAction = true;
    const { draft, setting } = this;
    draft.demandsSubcommand = false;
    // Such a command is often declared only while help is asked for, to group others, and is refused at other times.
    this.onlyShowsHelp =
      !setting.run.isCertain && action instanceof ScriptFunction && SHOWS_HELP.test(action.definition.text);
    addHandler(setting.run, draft, () =>
      callWith(action, this.self, given(...draft.operands.map(() => undefined), this.values(), this.self), setting.run),
    );
  }

  private addArgument(value: Value): void {
    const added = modelOf(value);
    this.draft.operands.push(added instanceof ArgumentModel ? added.operand : { valueCount: { min: 0 } });
    this.draft.demandsSubcommand = false;
  }

  private addOperands(usage: string): void {
    this.draft.operands.push(...operandsIn(usage));
    if (this.draft.operands.length > 0) this.draft.demandsSubcommand = false;
  }

  /** After this, its options work only before the name of a subcommand. */
  private keepOptionsToItself(): void {
    this.traits.afterSubcommand = false;
    for (const { own } of this.children) own.included.splice(0);
  }

  private inherit(source: Value): void {
    if (!(source instanceof CommandModel)) return;
    Object.assign(this.help, source.help);
    if (!source.traits.afterSubcommand) this.keepOptionsToItself();
  }

  private command([usage, second, third]: Value[]): Value {
    const [name = HOLE] = toText(usage).trim().split(' ');
    const { self } = this;
    const custom = self instanceof Instance ? invoke(self.get('createCommand'), name) : undefined;
    const made = modelOf(custom) instanceof CommandModel ? custom : new CommandModel(this.setting, name);
    const child = modelOf(made) as CommandModel;
    child.inherit(this);
    child.addOperands(toText(usage));
    // With a description, the subcommand is a program of its own, and the chain goes on with the parent.
    const isExecutable = typeof second === 'string' && second !== '';
    this.adopt(made, isExecutable ? third : second);
    if (!isExecutable) return made;
    Object.assign(child.draft, { description: second, whole: false });
    child.executable = { file: knownText(entry(third, 'executableFile')) };
    return self;
  }

  private adopt(command: Value, settings: Value): void {
    const child = modelOf(command);
    if (!(child instanceof CommandModel)) return void this.draft.miss('subcommands');
    this.children.push(child);
    listOf(this.get('commands')).push(command);
    child.set('parent', this.self);
    child.draft.hidden ||= entry(settings, 'hidden') === true || entry(settings, 'noHelp') === true;
    if (this.traits.afterSubcommand) child.own.included.push(this.own);
    this.draft.attach(child.name, child.draft);
    if (child.name === '*') this.draft.demandsSubcommand = false;
    if (entry(settings, 'isDefault') === true) this.draft.defaultCommand = child.own;
  }

  /** A program that lets unknown options through may declare its subcommands only once it has seen the line. */
  private followAction(): void {
    const { action, setting } = this;
    if (!action || !this.takesUnknown || this.children.length > 0) return;
    this.action = undefined;
    const { run } = setting;
    run.parsingApart(() => run.aside(STEPS_FOR_AN_ACTION, () => invoke(action, undefined, undefined), false));
  }

  private parse(): Value {
    this.followAction();
    const family = new Set<CommandModel>([this]);
    for (const command of family) {
      command.addHelpCommand();
      if (command !== this && command.onlyShowsHelp && command.isBare) command.draft.hidden = true;
      for (const child of command.children) family.add(child);
      for (const child of command.children) command.readProgramOf(child);
    }
    parseAndGoOn(this.setting.run, this.draft);
    return this.self;
  }

  private get isBare(): boolean {
    return this.children.length + this.own.options.length + this.draft.operands.length === 0 && this.name !== 'help';
  }

  private addHelpCommand(): void {
    const { helpCommand, children, draft } = this;
    const isImplied = this.setting.isModern ? !this.hasAction : children.some(({ executable }) => executable);
    if (helpCommand === null ? !isImplied || children.length === 0 : !helpCommand) return;
    const model = modelOf(helpCommand);
    const [name = ''] = toText(model instanceof CommandModel ? model.name : (knownText(helpCommand) ?? 'help')).split(
      ' ',
    );
    if (!draft.subcommands.has(name)) draft.attach(name, Object.assign(new Draft('commander'), { description: HELP }));
  }

  private readProgramOf(child: CommandModel): void {
    const { executable } = child;
    child.executable = undefined;
    if (!executable || !this.setting.executables.spend()) return;
    readExecutable(child.draft, this.setting.program, {
      command: toText(child.name),
      parent: knownText(this.name),
      directory: this.executableDirectory,
      file: executable.file,
    });
  }
}

export function commanderLibrary(program: Program): Library {
  let setting: Setting | undefined;
  const isModern = (): boolean =>
    (majorVersionOf(program, 'commander') ?? FIRST_MODERN_VERSION) >= FIRST_MODERN_VERSION;
  const create = (run: Run, name: Value = null): CommandModel => {
    setting ??= { run, program, isModern: isModern(), executables: new Budget(MAX_EXECUTABLES, PROGRAMS) };
    const command = new CommandModel(setting, name);
    run.built.push(command.draft);
    return command;
  };
  let shared: CommandModel | undefined;
  const sharedCommand = (run: Run): CommandModel => (shared ??= create(run));
  const command: Library[string] = ({ positional }, run) => create(run, positional[0]);
  const option: Library[string] = ({ positional }) => new OptionModel(positional);
  const argument: Library[string] = ({ positional }) => new ArgumentModel(positional);
  const names = ['commander', 'commander/esm.mjs', '@commander-js/extra-typings'];
  return {
    ...underNames(names, {
      Command: command,
      createCommand: command,
      Option: option,
      createOption: option,
      Argument: argument,
      createArgument: argument,
    }),
    ...Object.fromEntries(
      names.flatMap((name): [string, Library[string]][] => [
        [`=${name}`, (_, run) => new ParserModule(run, name, () => sharedCommand(run))],
        [`=${name}.program`, (_, run) => sharedCommand(run)],
      ]),
    ),
  };
}
