/** knack's declarations: a loader fills a table of commands through groups, and adjusts their arguments through scopes. */
import { Draft } from '../../draft.js';
import { External, Model, modelOf } from '../../evaluate/externals.js';
import {
  type Arguments,
  argument,
  type Behaviour,
  type Dictionary,
  entry,
  knownText,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { Namespace } from '../objects/python-object.js';

/** A `CLIArgumentType` or `CliCommandType`: keywords to be used again. */
export class Settings extends Thing {
  readonly settings: Dictionary;

  constructor(base: Value, own: Dictionary) {
    super();
    this.settings = new Map([...(base instanceof Settings ? base.settings : []), ...own]);
  }

  override get(name: string): Value {
    return name === 'settings' ? this.settings : undefined;
  }
}

export const IGNORED: Dictionary = new Map([['%ignored', true]]);
/** Stands for what `deprecate(hide=True)` returns. */
export const HIDDEN = new Namespace();

/** A command. Its arguments are the parameters of its handlers, which are named as `module#function`. */
export class Command extends Model {
  readonly extra = new Map<string, Dictionary>();

  constructor(
    readonly handlers: Value[],
    readonly settings: Dictionary,
  ) {
    super(new Draft('knack'));
    this.methods.add_argument = ({ positional: [name, ...spellings], named }) =>
      void this.extra.set(
        toText(name),
        new Settings(named.get('arg_type'), new Map([['options_list', spellings], ...named])).settings,
      );
  }
}

/** Something that is declared only for versions of a service up to some date is gone from the newest. */
const isOutdated = (settings: Dictionary): boolean => typeof settings.get('max_api') === 'string';
const deprecate: Behaviour = ({ named }) => (entry(named, 'hide') === true ? HIDDEN : null);
const words = (...names: Value[]): string => names.map(toText).join(' ').trim().replace(/\s+/g, ' ');

export class Loader extends Model {
  /** Programs also put objects of their own here. */
  readonly table: Dictionary = new Map();
  readonly hiddenGroups = new Set<string>();
  /** By scope, which is the start of a command's name, and then by parameter. */
  readonly scopes = new Map<string, Map<string, Dictionary>>();
  readonly extras = new Map<string, Set<string>>();
  /** Adds the commands that lie beside the loader as generated classes. */
  addGenerated: (() => void) | undefined;

  constructor(readonly settings: Dictionary) {
    super(new Draft('knack'));
    this.set('command_table', this.table);
    this.set('module_kwargs', settings);
    const construct = (key: string, usual: Behaviour, { positional, named }: Arguments): Value => {
      const [own, args] = [entry(settings, key), { positional: [this.get('%self') ?? this, positional[0]], named }];
      return own instanceof Thing && !(own instanceof External) ? own.call(args) : usual(args);
    };
    this.methods = {
      command_group: (args) => {
        const type = argument(args, 1, 'command_type');
        const named = new Map([...args.named, ...(type === null ? [] : [['command_type', type] as const])]);
        return construct('command_group_cls', newGroup, { positional: [argument(args, 0, 'group_name')], named });
      },
      argument_context: (args) => construct('argument_context_cls', newScope, args),
      supported_api_version: ({ named }) => !isOutdated(named),
      load_command_table: () => this.table,
      deprecate,
    };
  }
}

function loaderOf(value: Value): Loader {
  const model = modelOf(value);
  return model instanceof Loader ? model : new Loader(new Map());
}

/** `CommandGroup(loader, name, template)`. */
export function newGroup(args: Arguments): Value {
  const [loader, name] = [loaderOf(args.positional[0]), argument(args, 1, 'group_name')];
  const inherited = new Map([...loader.settings, ...args.named]);
  if (args.positional.length > 2) inherited.set('operations_tmpl', args.positional[2]);
  if (inherited.get('deprecate_info') === HIDDEN) loader.hiddenGroups.add(words(name));
  inherited.delete('deprecate_info');
  const declare =
    (kind: string, isCustom: boolean) =>
    (own: Arguments): Value => {
      const settings = new Map([...inherited, ...own.named, ['%kind', kind]]);
      const handler = (method: Value, type: Value, asCustom: boolean): Value => {
        const usual = asCustom
          ? settings.get('custom_command_type')
          : (own.named.get('command_type') ?? (inherited.has('operations_tmpl') ? null : settings.get('command_type')));
        const source = type ?? usual;
        const template = knownText(entry(source instanceof Settings ? source.settings : settings, 'operations_tmpl'));
        return template?.replace('{}', () => toText(method));
      };
      const method =
        own.positional[1] ??
        ['handler_name', 'method_name', 'getter_name'].map((key) => settings.get(key)).find(Boolean);
      const handlers = [handler(method ?? 'get', entry(settings, 'getter_type'), isCustom)];
      if (settings.has('custom_func_name'))
        handlers.push(handler(settings.get('custom_func_name'), entry(settings, 'custom_func_type'), true));
      const full = words(name, argument(own, 0, 'name'));
      if (!isOutdated(settings)) loader.table.set(full, new Command(handlers, settings));
      return full;
    };
  const group = new Model(loader.draft);
  group.attributes.set('command_loader', args.positional[0]).set('group_name', name).set('group_kwargs', inherited);
  group.methods = {
    command: declare('plain', false),
    custom_command: declare('plain', true),
    show_command: declare('plain', false),
    custom_show_command: declare('plain', true),
    wait_command: declare('wait', false),
    generic_wait_command: declare('wait', false),
    custom_wait_command: declare('wait', true),
    generic_update_command: declare('update', false),
    deprecate,
  };
  return group;
}

/** `ArgumentsContext(loader, scope)`. */
export function newScope(args: Arguments): Value {
  const [loader, name] = [loaderOf(args.positional[0]), words(argument(args, 1, 'scope'))];
  const registered = loader.scopes.get(name) ?? new Map<string, Dictionary>();
  loader.scopes.set(name, registered);
  const register = (own: Arguments, more: Dictionary = new Map()): null => {
    const { settings } = new Settings(argument(own, 1, 'arg_type'), new Map([...args.named, ...own.named, ...more]));
    const parameter = toText(argument(own, 0, 'argument_dest'));
    if (!isOutdated(settings)) registered.set(parameter, settings.set('%ignored', settings.get('%ignored') === true));
    else if (!registered.has(parameter)) registered.set(parameter, IGNORED);
    return null;
  };
  const scope = new Model(loader.draft);
  scope.attributes.set('command_loader', args.positional[0]).set('scope', name).set('command_scope', name);
  const ignore: Behaviour = ({ positional }) => {
    for (const parameter of positional) registered.set(toText(parameter), IGNORED);
    return null;
  };
  scope.methods = {
    argument: register,
    positional: (own) => register(own, new Map([['%positional', true]])),
    extra: (own) => {
      loader.extras.set(name, (loader.extras.get(name) ?? new Set<string>()).add(toText(own.positional[0])));
      return register(own);
    },
    ignore,
    // The parameter gives way to those of a class of the service's, which are not known.
    expand: ({ positional, named }) => ignore({ positional: positional.slice(0, 1), named }),
    deprecate,
  };
  return scope;
}
