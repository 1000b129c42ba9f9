/**
 * invoke's `Program`, which fabric extends. Its own options differ by version, so the lists of those are evaluated from
 * the installed source. Tasks and collections are modelled.
 */
import { isWithin } from '../../../gaps/budget.js';
import { dashed } from '../../../spec/text.js';
import { GNU_TRAITS } from '../../../spec/traits.js';
import { Draft } from '../draft.js';
import { externalName, Model } from '../evaluate/externals.js';
import type { Library } from '../evaluate/run.js';
import {
  type Arguments,
  argument,
  type Dictionary,
  entry,
  invoke,
  itemsOf,
  knownText,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { docstringOf } from './docstrings.js';
import { PythonModule } from './module.js';
import type { Modules } from './modules.js';
import { Namespace } from './objects/python-object.js';
import { parametersOf } from './standard/signatures.js';

const TRAITS = { ...GNU_TRAITS, optionalFromNextWord: true, abbreviations: false, afterSubcommand: true };
/** Collections may hold each other. */
const MAX_DEPTH = 6;

class Task extends Thing {
  constructor(
    readonly body: Value,
    readonly settings: Dictionary,
  ) {
    super();
  }

  get name(): Value {
    return entry(this.settings, 'name') ?? (this.body instanceof Thing ? this.body.get('__name__') : undefined);
  }
}

class Collection extends Model {
  readonly members: { name: Value; member: Task | Collection; aliases: Value[]; isDefault: boolean }[] = [];

  constructor(
    readonly name: Value,
    readonly hasDashes = true,
  ) {
    super(new Draft('invoke'));
    const add = (args: Arguments) => this.add(args.positional[0], argument(args, 1, 'name'), args.named);
    this.methods = { add_task: add, add_collection: add };
  }

  add(written: Value, name: Value = null, settings: Dictionary = new Map()): null {
    const member = written instanceof PythonModule ? fromModule(written) : written;
    if (!(member instanceof Task || member instanceof Collection)) {
      this.draft.miss('subcommands');
      return null;
    }
    const own = member instanceof Task ? member.settings : null;
    const aliases = [own, settings].flatMap((each) => itemsOf(entry(each, 'aliases')));
    const isDefault = (entry(settings, 'default') ?? entry(own, 'default')) === true;
    this.members.push({ name: name ?? member.name, member, aliases, isDefault });
    return null;
  }
}

/** The module's own collection, or else one of all its tasks. */
function fromModule(module: PythonModule, name: Value = null): Collection {
  const own = ['ns', 'namespace']
    .map((key) => module.has(key) && module.get(key))
    .find((each) => each instanceof Collection);
  const collection = new Collection(name ?? own?.name ?? module.name.replace(/.*\./, ''));
  if (own) collection.members.push(...own.members);
  else for (const task of module.keys().map((key) => module.get(key))) if (task instanceof Task) collection.add(task);
  return collection;
}

function addFlag(draft: Draft, names: Value[], setting: (name: string) => Value, isBoolean: boolean): void {
  const isCounted = setting('incrementable') === true;
  const description = knownText(setting('help'));
  const takes = isBoolean || isCounted ? 'none' : setting('optional') === true ? 'optional' : 'required';
  const spell = (name: Value) =>
    dashed(
      toText(name)
        .replace(/^_+|_+$/g, '')
        .replaceAll('_', '-'),
    );
  draft.add(names.map(spell), { argument: takes, description });
  if (isBoolean && setting('default') === true)
    draft.add([spell(`no-${toText(names[0])}`)], { argument: 'none', description });
}

/** Each parameter after the context also gets the first letter of its name that is still free. */
function draftOf({ body, settings }: Task): Draft {
  const draft = new Draft('invoke', TRAITS);
  const parameters = parametersOf(body)?.slice(1);
  const taken = new Set(parameters?.map(({ name }) => name));
  const lists = (list: string, name: string) => itemsOf(entry(settings, list)).includes(name);
  for (const { name, default: initial } of parameters ?? []) {
    const long = name.replace(/^_+|_+$/g, '').replaceAll('_', '-');
    const short =
      entry(settings, 'auto_shortflags') === false
        ? undefined
        : [...long].find((each) => each !== long && !taken.has(each));
    taken.add(short ?? long);
    const facts = Namespace.of({
      help: entry(entry(settings, 'help'), long) ?? entry(entry(settings, 'help'), name),
      optional: lists('optional', name),
      incrementable: lists('incrementable', name),
      default: initial,
    });
    addFlag(
      draft,
      short ? [long, short] : [long],
      (key) => facts.get(key),
      typeof initial === 'boolean' && !lists('optional', name),
    );
  }
  draft.whole = parameters !== undefined;
  draft.description = docstringOf(body).summary;
  return draft;
}

export function invokeLibrary({ run }: Modules): Library {
  /** A task in a collection is `collection.task`, and the default one also `collection`. */
  function addTasks(root: Draft, collection: Collection, path: string[], hasDashes: boolean): void {
    if (!isWithin(path.length, MAX_DEPTH, { doing: 'reading its collections of tasks', unit: 'levels' })) return;
    const spell = (name: Value) => (hasDashes ? toText(name).replace(/(?<=[^.])_(?=[^.])/g, '-') : toText(name));
    root.gaps.push(...collection.draft.gaps);
    for (const { name, member, aliases, isDefault } of collection.members) {
      run.spend(1);
      if (member instanceof Collection) addTasks(root, member, [...path, spell(name)], hasDashes);
      else {
        const draft = draftOf(member);
        draft.aliases.push(...aliases.map((alias) => [...path, spell(alias)].join('.')));
        if (isDefault && path.length > 0) draft.aliases.push(path.join('.'));
        root.attach([...path, spell(name)].join('.'), draft);
      }
    }
  }

  function parse({ positional: [program] }: Arguments): undefined {
    if (!(program instanceof Thing)) return undefined;
    const draft = new Draft('invoke', TRAITS);
    const namespace = program.get('namespace');
    for (const method of namespace === null ? ['core_args', 'task_args'] : ['core_args']) {
      for (const each of itemsOf(run.inEarnest(() => invoke(program.get(method))))) {
        if (each instanceof Thing)
          addFlag(draft, itemsOf(each.get('names')), (key) => each.get(key), externalName(each.get('kind')) === 'bool');
        else draft.miss('options');
      }
    }
    if (namespace instanceof Collection) {
      addTasks(draft, namespace, [], namespace.hasDashes);
      draft.operands.push({ valueKind: 'subcommand', valueCount: { min: 1 } });
    } else if (namespace !== null) draft.miss('subcommands');
    return run.parsed(draft);
  }

  return {
    '+invoke.program:Program.run': parse,
    '+invoke.parser.argument:Argument': (args) => {
      const names = argument(args, 1, 'names');
      return new Namespace(new Map([...args.named, ['names', names ?? [argument(args, 0, 'name')]]]));
    },
    '+invoke.tasks:task': ({ positional: [first], named }) =>
      parametersOf(first) ? new Task(first, named) : new Native(({ positional: [body] }) => new Task(body, named)),
    '+invoke.collection:Collection': ({ positional, named }) => {
      const hasName = typeof positional[0] === 'string';
      const collection = new Collection(hasName ? positional[0] : null, named.get('auto_dash_names') !== false);
      for (const member of positional.slice(hasName ? 1 : 0)) collection.add(member);
      for (const [name, member] of named)
        if (!/^(?:auto_dash_names|loaded_from)$/.test(name)) collection.add(member, name);
      return collection;
    },
    '+invoke.collection:Collection.from_module': (args) => {
      const module = argument(args, 0, 'module');
      return module instanceof PythonModule ? fromModule(module, argument(args, 1, 'name')) : undefined;
    },
  };
}
