import { Draft } from '../draft.js';
import { Closure } from '../evaluate/closure.js';
import { Model, modelOf, underNames } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  choicesOf,
  type Dictionary,
  entry,
  given,
  invoke,
  itemsOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { once } from '../text.js';
import { ClickCommand, commandName, HELP, HelpNames } from './click-command.js';
import { addDeclared, operandsOf, ParameterType, pathType } from './click-parameters.js';
import type { Modules } from './modules.js';
import { importRegistrations } from './registrations.js';
import { installedVersion } from './search-path.js';

const PARAMETERS = '__click_params__';

function newOption(declarations: Value[], settings: Dictionary): Model {
  const option = new Model(new Draft('click'));
  addDeclared(option.draft, declarations, settings);
  return option;
}

function newArgument(name: Value, settings: Dictionary): Model {
  const model = new Model(new Draft('click'));
  model.draft.operands.push(...operandsOf(name, settings));
  return model;
}

/** Decorators apply from the bottom up, so each goes in front. */
function attaching(parameter: Model): Thing {
  return new Native(({ positional: [subject] }) => {
    const command = modelOf(subject);
    const holder = command ? 'params' : PARAMETERS;
    if (subject instanceof Thing) subject.set(holder, [parameter, ...itemsOf(subject.get(holder) ?? null)]);
    if (command instanceof ClickCommand) command.readParameters();
    return subject;
  });
}

function readyMade(name: string, description: string, isFlag = true): Library[string] {
  return ({ positional, named }) => {
    const declarations = positional.filter((each) => toText(each).startsWith('-'));
    const settings = new Map<string, Value>([['is_flag', isFlag], ['help', description], ...named]);
    return attaching(newOption(declarations.length > 0 ? declarations : [name], settings));
  };
}

export function clickLibrary(modules: Modules): Library {
  const { run } = modules;
  const helpNames = new HelpNames();
  const isFrom82 = once(() => {
    const [major = 0, minor = 0] = installedVersion(modules.host, modules.searchPath().sites, 'click') ?? [];
    return major > 8 || (major === 8 && minor >= 2);
  });

  /** From click 8.2 on, `def sync_cmd` is the command `sync`. */
  function defaultName(subject: Value): string {
    const name = commandName(subject);
    const stem = name.replace(/-(?:cmd|command|group|grp)$/, '');
    return stem !== name && isFrom82() ? stem : name;
  }

  /** From click 8.2 on, the member of an enumeration is chosen by its name, not its value. */
  function newChoice(args: Arguments): ParameterType {
    const choices = itemsOf(argument(args, 0, 'choices'));
    const named = choices.map((each) => (each instanceof Thing && isFrom82() ? each.get('name') : each));
    return new ParameterType({ values: choicesOf(named) });
  }

  function newCommand({ positional: [name, commands], named }: Arguments, isGroup: boolean): ClickCommand {
    const settings = new Map(named);
    if (name) settings.set('name', name);
    if (commands && isGroup) settings.set('commands', commands);
    const command = new ClickCommand(settings, isGroup);
    const nested = (asGroup: boolean) => (args: Arguments) => decorator(args, asGroup, command);
    helpNames.note(command.draft, settings);
    const parse = () => {
      if (isGroup) importRegistrations(modules);
      command.settle(run);
      helpNames.addTo(command.draft);
      return run.parsed(command.draft);
    };
    command.onCall = parse;
    command.methods = {
      main: parse,
      command: nested(false),
      group: nested(true),
      add_command: (args) => void command.attach(argument(args, 0, 'cmd'), argument(args, 1, 'name')),
      parse_args: ({ positional: [, words] }) => void command.set('%words', words),
      list_commands: () => [...command.commands.keys()],
      get_command: ({ positional: [, wanted] }) => entry(command.commands, toText(wanted)),
    };
    run.built.push(command.draft);
    return command;
  }

  function decorator(args: Arguments, isGroup: boolean, parent?: ClickCommand): Value {
    const [first] = args.positional;
    if (first instanceof Closure) return invoke(decorator(given(), isGroup, parent), first);
    return new Native(({ positional: [subject] }) => {
      if (!(subject instanceof Thing)) return undefined;
      const named = new Map<string, Value>([['help', subject.get('__doc__')], ['callback', subject], ...args.named]);
      named.set('params', [...itemsOf(entry(args.named, 'params')), ...itemsOf(subject.get(PARAMETERS) ?? null)]);
      named.set('name', argument(args, 0, 'name') ?? defaultName(subject));
      const type = argument(args, 1, 'cls');
      named.delete('cls');
      const own = type instanceof Thing ? type.call({ positional: [], named: new Map(named) }) : undefined;
      const command = modelOf(own) ? own : newCommand({ positional: [], named }, isGroup);
      if (type !== null && command !== own) modelOf(command)?.escape();
      parent?.attach(command);
      return command;
    });
  }

  const construct = (isGroup: boolean) => (args: Arguments) => newCommand(args, isGroup);
  const option: Library[string] = ({ positional, named }) => attaching(newOption(positional, named));
  return {
    ...underNames<Library[string]>(
      ['click', 'click.core', 'click.decorators', 'click.types', 'rich_click', 'cloup', 'asyncclick'],
      {
        command: (args) => decorator(args, false),
        group: (args) => decorator(args, true),
        Command: construct(false),
        RichCommand: construct(false),
        Group: construct(true),
        RichGroup: construct(true),
        MultiCommand: construct(true),
        CommandCollection: construct(true),
        option,
        Option: (args) => newOption(itemsOf(argument(args, 0, 'param_decls')), args.named),
        argument: ({ positional, named }) => attaching(newArgument(positional[0], named)),
        Argument: (args) => newArgument(itemsOf(argument(args, 0, 'param_decls'))[0], args.named),
        Tuple: (args) => argument(args, 0, 'types'),
        version_option: readyMade('--version', 'Show the version and exit'),
        help_option: readyMade('--help', HELP.description),
        confirmation_option: readyMade('--yes', 'Confirm the action without prompting'),
        password_option: readyMade('--password', '', false),
        Choice: newChoice,
        File: () => new ParameterType({ metavar: 'FILE', valueKind: 'file' }),
        Path: ({ named }) => pathType(named),
        IntRange: () => new ParameterType({ valueKind: 'number' }),
        FloatRange: () => new ParameterType({ valueKind: 'number' }),
      },
    ),
    'click_option_group.optgroup.option': option,
  };
}
