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
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import type { Modules } from './modules.js';
import { importRegistrations } from './registrations.js';

const PARAMETERS = '__click_params__';
export const HELP = { argument: 'none', description: 'Show this message and exit' } as const;

/** Adds the option that declarations such as `-v`, `--color/--no-color` and `name` describe. */
export function addDeclared(draft: Draft, declarations: Value[], settings: Dictionary): void {
  const setting = (name: string) => entry(settings, name);
  const sides = declarations.map((each) =>
    toText(each)
      .split('/')
      .map((name) => name.trim()),
  );
  const flagValue = setting('flag_value') !== null;
  const isFlag =
    setting('is_flag') === true ||
    setting('count') === true ||
    (flagValue && setting('is_flag') !== false) ||
    sides.some((pair) => pair.length > 1);
  const type = modelOf(setting('type'));
  const details = {
    argument: isFlag ? 'none' : flagValue ? 'optional' : 'required',
    argumentName: isFlag ? undefined : (knownText(setting('metavar')) ?? knownText(type?.get('metavar'))),
    values: choicesOf(type?.get('choices')),
    description: typeof setting('help') === 'string' ? toText(setting('help')) : undefined,
    hidden: setting('hidden') === true || undefined,
  } as const;
  for (const side of [0, 1])
    draft.add(
      sides.flatMap((pair) => pair[side] ?? []),
      details,
    );
}

function newOption(declarations: Value[], settings: Dictionary): Model {
  const option = new Model(new Draft('click'));
  addDeclared(option.draft, declarations, settings);
  return option;
}

/** Decorators apply from the bottom up, so each goes in front. */
function attaching(option: Model): Thing {
  return new Native(({ positional: [subject] }) => {
    const command = modelOf(subject);
    if (command) command.draft.options.unshift(...option.draft.options);
    else if (subject instanceof Thing) subject.set(PARAMETERS, [option, ...itemsOf(subject.get(PARAMETERS) ?? null)]);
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

function parameterType(metavar: string | undefined, choices?: Value): Model {
  const type = new Model(new Draft('click'));
  type.set('metavar', metavar);
  type.set('choices', choices);
  return type;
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

  function newCommand(name: Value, settings: Dictionary, run: Run, isGroup: boolean): Model {
    const draft = new Draft('click');
    const command = new Model(draft);
    const attach = (child: Value, as: Value = null): Value => {
      const model = modelOf(child);
      if (model) draft.attach(as ?? model.get('name'), model.draft);
      return child;
    };
    const nested = (asGroup: boolean) => (args: Arguments) => decorator(args, run, asGroup, attach);
    command.set('name', name);
    if (isGroup) draft.operands.push({ valueKind: 'subcommand' });
    draft.description = entry(settings, 'short_help') ?? entry(settings, 'help');
    draft.hidden = entry(settings, 'hidden') === true;
    helpNames.note(draft, settings);
    for (const parameter of itemsOf(entry(settings, 'params')))
      draft.options.push(...(modelOf(parameter)?.draft.options ?? []));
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
      const command = newCommand(argument(args, 0, 'name') ?? commandName(subject), settings, run, isGroup);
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
        version_option: readyMade('--version', 'Show the version and exit'),
        help_option: readyMade('--help', HELP.description),
        confirmation_option: readyMade('--yes', 'Confirm the action without prompting'),
        password_option: readyMade('--password', '', false),
        Choice: (args) => parameterType(undefined, argument(args, 0, 'choices')),
        File: () => parameterType('FILE'),
        Path: ({ named }) =>
          parameterType(
            entry(named, 'file_okay') === false ? 'DIR' : entry(named, 'dir_okay') === false ? 'FILE' : 'PATH',
          ),
      },
    ),
    'click_option_group.optgroup.option': option,
  };
}
