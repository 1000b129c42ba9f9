import type { ParserTraits } from '../../../spec/model.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { Model, modelOf, underNames } from '../evaluate/externals.js';
import { pairsOf } from '../evaluate/members.js';
import type { Library } from '../evaluate/run.js';
import { type Arguments, argument, invoke, itemsOf, knownText, Thing, toText, type Value } from '../evaluate/values.js';
import { Namespace } from './objects/python-object.js';
import type { PythonRun } from './objects/python-run.js';

const TRAITS: ParserTraits = { ...GNU_TRAITS, optionalFromNextWord: true, abbreviations: false, afterSubcommand: true };

const OWN_OPTIONS: [string[], string][] = [
  [['-h', '--help'], 'Display help for the given command'],
  [['-q', '--quiet'], 'Do not output any message'],
  [['-v', '--verbose'], 'Increase the verbosity of messages'],
  [['-V', '--version'], 'Display this application version'],
  [['--ansi'], 'Force ANSI output'],
  [['--no-ansi'], 'Disable ANSI output'],
  [['-n', '--no-interaction'], 'Do not ask any interactive question'],
];
const OWN_COMMANDS = { help: 'Displays help for a command', list: 'Lists commands' };

/** Without the tags that colour it, as in `<info>text</>`. */
const plain = (text: Value): string | undefined =>
  typeof text === 'string'
    ? text.replace(/<\/?(?:info|comment|warning|error|b|c\d|(?:fg|options)=\w+)?>/g, '')
    : undefined;

/** `order` names the parameters, which `option()` and `Option` have in different orders. */
function newOption(order: string): Library[string] {
  const parameters = order.split(' ');
  return (args) => {
    const setting = (pattern: RegExp): Value => {
      const position = parameters.findIndex((name) => pattern.test(name));
      return argument(args, position, parameters[position] as string);
    };
    const option = new Model(new Draft('cleo'));
    const short = knownText(setting(/short/))?.split('|') ?? [];
    const names = [...short.map((name) => name.replace(/^-*/, '-')), toText(setting(/name$/)).replace(/^-*/, '--')];
    option.draft.add(names, {
      argument: setting(/flag/) !== false ? 'none' : setting(/requir/) === false ? 'optional' : 'required',
      description: plain(setting(/description/)),
      repeats: setting(/multiple|is_list/) === true,
    });
    return option;
  };
}

function newArgument(name: Value, description: Value, isOptional: boolean, isList: boolean): Model {
  const model = new Model(new Draft('cleo'));
  const valueCount = isList || isOptional ? { min: isOptional ? 0 : 1, max: isList ? undefined : 1 } : undefined;
  model.draft.operands.push({ name: toText(name), description: plain(description), valueCount });
  return model;
}

function addAll(draft: Draft, parameters: Value): null {
  for (const parameter of itemsOf(parameters).map(modelOf)) {
    if (parameter) draft.copy(parameter.draft);
    else draft.whole = false;
  }
  return null;
}

function newDefinition(parameters: Value = null): Model {
  const definition = new Model(new Draft('cleo', TRAITS));
  const { draft } = definition;
  const addOne = ({ positional }: Arguments) => addAll(draft, positional);
  const addMany = ({ positional }: Arguments) => addAll(draft, positional[0]);
  addAll(draft, parameters);
  definition.methods = { add_option: addOne, add_argument: addOne, add_options: addMany, add_arguments: addMany };
  return definition;
}

function newCommand(): Model {
  const definition = newDefinition();
  const command = new Model(definition.draft);
  for (const name of ['options', 'arguments', 'aliases']) command.set(name, []);
  command.set('_definition', definition);
  command.set('definition', definition);
  return command;
}

/** A name with spaces, such as `cache clear`, is a subcommand of a subcommand. */
function draftAt(root: Draft, name: string): Draft {
  return name.split(' ').reduce((parent, word) => {
    const child = parent.subcommands.get(word) ?? new Draft('cleo', TRAITS);
    parent.attach(word, child);
    return child;
  }, root);
}

/** Up to cleo 1, the docstring could declare a command: a summary, then `greet {name? : Whom} {--y|yell : Loudly}`. */
function signatureOf(command: Thing): { name: string; summary: string; fields: string[] } | undefined {
  const [summary = '', ...lines] = knownText(command.get('__doc__'))?.trim().split('\n') ?? [];
  const [name, ...fields] =
    lines
      .join(' ')
      .trim()
      .match(/^\S+|(?<=\{)[^{}]*/g) ?? [];
  return name ? { name, summary, fields } : undefined;
}

function addSignatureField(draft: Draft, field: string): void {
  const [written = '', description] = field.trim().split(/\s:\s/);
  const token = written.replace(/\(.*/, '').trim();
  const [, first, second, value] = /^--([\w-]+)(?:\s*\|\s*([\w-]+))?(=.*)?$/.exec(token) ?? [];
  if (!first)
    return void draft.copy(
      newArgument(token.replace(/[?*=].*/, ''), description, /[?=]/.test(token), token.includes('*')).draft,
    );
  draft.add(second ? [`-${first}`, `--${second}`] : [`--${first}`], {
    argument: value === undefined ? 'none' : /^=\?(?!\*)/.test(value) ? 'optional' : 'required',
    description: plain(description?.trim()),
    repeats: value?.includes('*') ?? false,
  });
}

function addCommand(root: Draft, command: Value, as?: string): void {
  const own = command instanceof Thing ? knownText(command.get('name')) : undefined;
  const signature = command instanceof Thing && own === undefined ? signatureOf(command) : undefined;
  const name = as ?? own ?? signature?.name;
  if (name === undefined) return;
  const draft = draftAt(root, name);
  if (!(command instanceof Thing)) return void Object.assign(draft, { whole: false });
  addAll(draft, [...itemsOf(command.get('arguments')), ...itemsOf(command.get('options')), command.get('_definition')]);
  for (const field of signature?.fields ?? []) addSignatureField(draft, field);
  draft.description = plain(signature?.summary ?? command.get('description'));
  draft.hidden = command.get('hidden') === true;
  if (!name.includes(' ')) draft.aliases.push(...itemsOf(command.get('aliases')));
}

function newApplication(run: PythonRun): Model {
  const definition = newDefinition();
  const { draft } = definition;
  const application = new Model(draft);
  const self = () => (application.get('%self') ?? application) as Thing;
  for (const [names, description] of OWN_OPTIONS) draft.add(names, { argument: 'none', description });
  for (const [name, description] of Object.entries(OWN_COMMANDS)) draftAt(draft, name).description = description;
  draft.demandsSubcommand = true;
  application.set('_default_definition', definition);
  application.set('definition', definition);
  const parse = (): Value => {
    // A subclass adds its options when this is first asked for.
    self().get('_default_definition');
    const loader = application.get('_command_loader');
    run.attempt(() => {
      for (const [name, factory] of pairsOf(loader instanceof Thing ? loader.get('_factories') : null)) {
        run.noteProgress(`command ${name}`);
        addCommand(draft, invoke(factory), name);
      }
    });
    return run.parsed(draft);
  };
  application.methods = {
    add: ({ positional: [command] }) => void addCommand(draft, command),
    add_commands: ({ positional }) => {
      for (const command of positional) addCommand(draft, command);
      return null;
    },
    set_command_loader: ({ positional: [loader] }) => void application.set('_command_loader', loader),
    _run: parse,
    // An own `_run` is where plugins add their commands.
    run: () => {
      invoke(self().get('_run'), undefined);
      return parse();
    },
  };
  run.built.push(draft);
  return application;
}

export function cleoLibrary(run: PythonRun): Library {
  const models: Library = {
    'application.Application': () => newApplication(run),
    'commands.command.Command': newCommand,
    'commands.base_command.BaseCommand': newCommand,
    'io.inputs.definition.Definition': ({ positional }) => newDefinition(positional[0] ?? null),
    'helpers.option': newOption('long_name short_name description flag value_required multiple'),
    'io.inputs.option.Option': newOption('name shortcut flag requires_value is_list description'),
    'helpers.argument': (args) =>
      newArgument(
        argument(args, 0, 'name'),
        argument(args, 1, 'description'),
        argument(args, 2, 'optional') === true,
        argument(args, 3, 'multiple') === true,
      ),
    'io.inputs.argument.Argument': (args) =>
      newArgument(
        argument(args, 0, 'name'),
        argument(args, 3, 'description'),
        argument(args, 1, 'required') === false,
        argument(args, 2, 'is_list') === true,
      ),
    'loaders.factory_command_loader.FactoryCommandLoader': (args) =>
      Namespace.of({ _factories: argument(args, 0, 'factories') }),
  };
  // cleo 0.8 also has the main ones at its top, as in `from cleo import Command`.
  const atTop = Object.entries(models).map(([name, model]) => [name.replace(/.*\./, ''), model]);
  return underNames(['cleo'], { ...models, ...Object.fromEntries(atTop) });
}
