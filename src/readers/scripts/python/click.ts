import { Draft } from '../draft.js';
import { Closure } from '../evaluate/closure.js';
import { Model, modelOf, underNames } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library, Run } from '../evaluate/run.js';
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
import { addDeclared, CLICK_TRAITS, operandOf, ParameterType, pathType, subcommandPlace } from './click-parameters.js';
import type { Modules } from './modules.js';
import { importRegistrations } from './registrations.js';
import { installedVersion } from './search-path.js';

const PARAMETERS = '__click_params__';
export const HELP = { argument: 'none', description: 'Show this message and exit' } as const;

function newOption(declarations: Value[], settings: Dictionary): Model {
  const option = new Model(new Draft('click'));
  addDeclared(option.draft, declarations, settings);
  return option;
}

function newArgument(name: Value, settings: Dictionary): Model {
  const model = new Model(new Draft('click'));
  model.draft.operands.push(operandOf(name, settings));
  return model;
}

/** Decorators apply from the bottom up, so each goes in front. */
function attaching(option: Model): Thing {
  return new Native(({ positional: [subject] }) => {
    const command = modelOf(subject);
    command?.draft.options.unshift(...option.draft.options);
    command?.draft.operands.unshift(...option.draft.operands);
    if (!command && subject instanceof Thing)
      subject.set(PARAMETERS, [option, ...itemsOf(subject.get(PARAMETERS) ?? null)]);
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

export function commandName(subject: Value): string {
  return toText(subject instanceof Thing ? subject.get('__name__') : undefined)
    .toLowerCase()
    .replaceAll('_', '-');
}

/** Gives each command of a tree its help option. The names of that are inherited, and so are only known at the end. */
export class HelpNames {
  private readonly chosen = new Map<Draft, Value>();

  note(draft: Draft, settings: Dictionary): void {
    const names = entry(entry(settings, 'context_settings'), 'help_option_names');
    if (entry(settings, 'add_help_option') === false) this.chosen.set(draft, false);
    else if (Array.isArray(names)) this.chosen.set(draft, names);
  }

  addTo(draft: Draft, inherited: Value[] = ['--help'], seen = new Set<Draft>()): void {
    if (seen.has(draft)) return;
    seen.add(draft);
    const own = this.chosen.get(draft);
    const names = Array.isArray(own) ? own : inherited;
    if (own !== false) draft.add(names, HELP);
    for (const subcommand of draft.subcommands.values()) this.addTo(subcommand, names, seen);
  }
}

export function clickLibrary(modules: Modules): Library {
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

  function newCommand(name: Value, settings: Dictionary, run: Run, isGroup: boolean): Model {
    const draft = new Draft('click', CLICK_TRAITS);
    const command = new Model(draft);
    const attach = (child: Value, as: Value = null): Value => {
      const model = modelOf(child);
      if (model) draft.attach(as ?? model.get('name'), model.draft);
      return child;
    };
    const nested = (asGroup: boolean) => (args: Arguments) => decorator(args, run, asGroup, attach);
    command.set('name', name);
    draft.description = entry(settings, 'short_help') ?? entry(settings, 'help');
    draft.hidden = entry(settings, 'hidden') === true;
    helpNames.note(draft, settings);
    for (const parameter of itemsOf(entry(settings, 'params'))) {
      draft.options.push(...(modelOf(parameter)?.draft.options ?? []));
      draft.operands.push(...(modelOf(parameter)?.draft.operands ?? []));
    }
    if (isGroup) draft.operands.push(subcommandPlace(settings));
    const children = entry(settings, 'commands');
    if (Array.isArray(children)) for (const child of children) attach(child);
    else for (const [key, child] of pairsOf(children)) attach(child, key);
    for (const source of itemsOf(entry(settings, 'sources'))) {
      for (const [key, child] of modelOf(source)?.draft.subcommands ?? []) draft.attach(key, child);
    }
    command.onCall = () => {
      if (isGroup) importRegistrations(modules);
      helpNames.addTo(draft);
      return run.parsed(draft);
    };
    command.methods = {
      main: command.onCall,
      command: nested(false),
      group: nested(true),
      add_command: (args) => attach(argument(args, 0, 'cmd'), argument(args, 1, 'name')),
    };
    run.built.push(draft);
    return command;
  }

  function decorator(args: Arguments, run: Run, isGroup: boolean, finish = (command: Value) => command): Value {
    const [first] = args.positional;
    if (first instanceof Closure) return invoke(decorator(given(), run, isGroup, finish), first);
    return new Native(({ positional: [subject] }) => {
      if (!(subject instanceof Thing)) return undefined;
      const params = [...itemsOf(entry(args.named, 'params')), ...itemsOf(subject.get(PARAMETERS) ?? null)];
      const settings = new Map<string, Value>([['help', subject.get('__doc__')], ...args.named, ['params', params]]);
      const command = newCommand(argument(args, 0, 'name') ?? defaultName(subject), settings, run, isGroup);
      // A class of the program's own may add options as it parses.
      if (entry(args.named, 'cls') !== null) command.escape();
      return finish(command);
    });
  }

  const construct =
    (isGroup: boolean): Library[string] =>
    (args, run) =>
      newCommand(argument(args, 0, 'name'), args.named, run, isGroup);
  const option: Library[string] = ({ positional, named }) => attaching(newOption(positional, named));
  return {
    ...underNames<Library[string]>(
      ['click', 'click.core', 'click.decorators', 'click.types', 'rich_click', 'cloup', 'asyncclick'],
      {
        command: (args, run) => decorator(args, run, false),
        group: (args, run) => decorator(args, run, true),
        Command: construct(false),
        Group: construct(true),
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
