import { basename, dirname, join } from 'node:path';
import { ClassValue, FieldFactory, Instance } from '../evaluate/classes.js';
import { Closure } from '../evaluate/closure.js';
import { External, underNames } from '../evaluate/externals.js';
import { attributeOf, lengthOf, pairsOf } from '../evaluate/members.js';
import { truthOf } from '../evaluate/operators.js';
import { noteHandoff } from '../evaluate/outcome.js';
import type { Library, Run } from '../evaluate/run.js';
import {
  ARGV,
  type Arguments,
  type Dictionary,
  entry,
  invoke,
  itemsOf,
  knownText,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../evaluate/values.js';
import { onHost } from '../files.js';
import { HOLE, isKnownText } from '../text.js';
import type { Modules } from './modules.js';
import { findEntryPoint } from './search-path.js';

/** A longer `range()` is not a list of choices that anyone would pick from a menu. */
const MAX_RANGE = 100;
const first = ({ positional }: Arguments): Value => positional[0];
const toList = ({ positional }: Arguments): Value =>
  positional[0] === ARGV ? ARGV : positional.slice(0, 1).flatMap(itemsOf);
const startsCommand = ({ positional }: Arguments, run: Run): Value => noteHandoff(run, positional[0]);

/** A `pathlib.Path`, as far as scripts use one to find their own modules. */
class PathValue extends Thing {
  constructor(readonly text: string) {
    super();
  }

  override get(name: string): Value {
    if (name === 'parent') return new PathValue(dirname(this.text));
    if (name === 'parents') return [1, 2, 3, 4].map((levels) => new PathValue(join(this.text, '../'.repeat(levels))));
    if (name === '__truediv__' || name === 'joinpath')
      return new Native(({ positional }) => new PathValue(join(this.text, ...positional.map(pathText))));
    return name === 'resolve' || name === 'absolute' ? new Native(() => this) : undefined;
  }
}

/** An enumeration that is made by a call: all that is known is that its members differ. */
class Sentinels extends Thing {
  private readonly members = new Map<string, Thing>();

  override get(name: string): Value {
    if (!this.members.has(name)) this.members.set(name, new Sentinels());
    return this.members.get(name);
  }
}

function pathText(value: Value): string {
  return value instanceof PathValue ? value.text : toText(value);
}

function toDictionary({ positional: [source = null], named }: Arguments): Dictionary {
  const pairs = Array.isArray(source)
    ? source.map((pair): [string, Value] => [knownText(itemsOf(pair)[0]) ?? HOLE, itemsOf(pair)[1]])
    : pairsOf(source);
  return new Map([...pairs, ...named]);
}

function isInstance({ positional: [value, types] }: Arguments): Value {
  if (value === undefined || value instanceof External) return undefined;
  const kinds = Array.isArray(value)
    ? ['list', 'tuple']
    : value instanceof Map
      ? ['dict']
      : typeof value === 'string'
        ? ['str']
        : [];
  const verdicts = listOf(types).map((type) => {
    if (type instanceof ClassValue) return value instanceof Instance && value.type.lineage.includes(type);
    return type instanceof External && /^(?:list|tuple|dict|str)$/.test(type.name) && value !== ARGV
      ? kinds.includes(type.name)
      : undefined;
  });
  return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
}

const BUILTINS: Library = {
  list: toList,
  tuple: toList,
  set: toList,
  frozenset: toList,
  iter: toList,
  reversed: toList,
  sorted: (args) => {
    const items = toList(args);
    return Array.isArray(items) && items.every(isKnownText) ? items.toSorted() : items;
  },
  dict: toDictionary,
  'collections.OrderedDict': toDictionary,
  str: ({ positional }) => pathText(positional[0]),
  bool: ({ positional }, run) => truthOf(positional[0], run),
  len: ({ positional }, run) => lengthOf(positional[0], run),
  enumerate: (args) => itemsOf(first(args)).map((item) => item && [undefined, item]),
  zip: ({ positional }) => itemsOf(positional[0]).map((_, at) => positional.map((list) => itemsOf(list)[at])),
  map: ({ positional: [transform, items] }) => itemsOf(items).map((item) => invoke(transform, item)),
  range: ({ positional }) => {
    const [from, to] = positional.length === 1 ? [0, positional[0]] : positional;
    if (typeof from !== 'number' || typeof to !== 'number' || positional.length > 2 || to - from > MAX_RANGE)
      return undefined;
    return Array.from({ length: to - from }, (_, at) => from + at);
  },
  isinstance: isInstance,
  object: () => new Sentinels(),
  'enum.Enum': ({ positional: [, names] }) => (names === undefined ? undefined : new Sentinels()),
  'dataclasses.field': ({ named }) =>
    named.has('default_factory') ? new FieldFactory(named.get('default_factory')) : named.get('default'),
  issubclass: ({ positional: [type, base] }) =>
    type instanceof ClassValue && base instanceof ClassValue ? type.lineage.includes(base) : undefined,
  getattr: ({ positional: [object, name] }, run) => (isKnownText(name) ? attributeOf(object, name, run) : undefined),
  setattr: ({ positional: [object, name, value] }) =>
    object instanceof Thing ? void object.set(toText(name), value) : null,
  type: ({ positional: [value] }) => (value instanceof Instance ? value.type : undefined),
  ...Object.fromEntries(
    ['textwrap.dedent', 'inspect.cleandoc', 'copy.copy', 'copy.deepcopy'].map((name) => [name, first]),
  ),
  'typing.cast': ({ positional }) => positional[1],
  'itertools.chain': ({ positional }) => positional.flatMap(itemsOf),
  'functools.partial': ({ positional: [callee, ...bound], named }) =>
    new Native((args) =>
      callee instanceof Thing
        ? callee.call({ positional: [...bound, ...args.positional], named: new Map([...named, ...args.named]) })
        : undefined,
    ),
  'functools.wraps': ({ positional: [wrapped] }) =>
    new Native(({ positional: [wrapper] }) => {
      if (!(wrapped instanceof Closure && wrapper instanceof Closure)) return wrapper;
      for (const name of [...wrapped.attributes.keys(), '__name__', '__doc__']) wrapper.set(name, wrapped.get(name));
      wrapper.set('__wrapped__', wrapped.get('__wrapped__') ?? wrapped);
      return wrapper;
    }),
  'pathlib.Path': ({ positional }) => new PathValue(positional.map(pathText).join('/')),
  ...underNames<Library[string]>(['os.path'], {
    dirname: ({ positional }) => (isKnownText(pathText(positional[0])) ? dirname(pathText(positional[0])) : HOLE),
    basename: ({ positional }) => basename(pathText(positional[0])),
    join: ({ positional }) => positional.map(pathText).join('/'),
    abspath: first,
    realpath: first,
    normpath: first,
  }),
  ...underNames(['subprocess'], {
    run: startsCommand,
    call: startsCommand,
    check_call: startsCommand,
    Popen: startsCommand,
  }),
  ...Object.fromEntries(
    ['execv', 'execve', 'execvp', 'execvpe'].map((name): [string, Library[string]] => [
      `os.${name}`,
      ({ positional: [file, words] }, run) =>
        noteHandoff(run, [pathText(file), ...(words === ARGV ? [ARGV] : itemsOf(words).slice(1))]),
    ]),
  ),
  '=sys.argv': () => ARGV,
  '=sys.platform': () => 'linux',
  '=os.name': () => 'posix',
  '=os.pardir': () => '..',
  '=typing.TYPE_CHECKING': () => false,
};

/** The parts of Python and its standard library that programs use on the way to their parser. */
export function standardLibrary(modules: Modules): Library {
  const { host } = modules;
  const addDirectory = ({ positional }: Arguments): null => {
    const directory = onHost(host, pathText(positional.at(-1)));
    if (directory) modules.ownDirectories.unshift(directory);
    return null;
  };
  const importByName = ({ positional: [name], named }: Arguments): Value => {
    if (!isKnownText(name)) return undefined;
    const whole = name.startsWith('.') ? toText(entry(named, 'package')) + name : name;
    return modules.importModule(whole, modules.run.stack.length === 0 ? (modules.starter ?? '') : '');
  };
  const runModule = ({ positional: [name] }: Arguments): Value => void modules.runModule(toText(name));
  const loadEntryPoint = ({ positional: [requirement, , command] }: Arguments, run: Run): Value => {
    const distribution = toText(requirement).replace(/[=<>[].*/, '');
    const directories = [...modules.ownDirectories, ...modules.searchPath().sites];
    const [module = '', name = ''] = findEntryPoint(host, directories, distribution, toText(command))?.split(':') ?? [];
    const loaded = modules.importModule(module, modules.starter ?? '');
    return name.split('.').reduce((owner, part) => attributeOf(owner, part, run), loaded);
  };
  return {
    ...BUILTINS,
    'sys.path.insert': addDirectory,
    'sys.path.append': addDirectory,
    'site.addsitedir': addDirectory,
    'importlib.import_module': importByName,
    'runpy.run_module': runModule,
    'pkg_resources.load_entry_point': loadEntryPoint,
    // Setuptools' scripts define this one through `globals()`.
    load_entry_point: loadEntryPoint,
  };
}
