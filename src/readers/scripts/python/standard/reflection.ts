import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { External, externalName, lookup, underNames } from '../../evaluate/externals.js';
import { truthOf } from '../../evaluate/operators.js';
import type { Library } from '../../evaluate/run.js';
import { Scope } from '../../evaluate/scope.js';
import {
  ARGUMENT,
  ARGV,
  type Arguments,
  forced,
  invoke,
  isObject,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { PythonModule } from '../module.js';
import type { Modules } from '../modules.js';
import { makeClass, PythonClass } from '../objects/classes.js';
import { Descriptor, PartialCall } from '../objects/functions.js';
import { Instance } from '../objects/instances.js';
import { attribute, hasAttribute } from '../objects/protocols.js';
import { Namespace, PythonObject } from '../objects/python-object.js';
import { AutomaticValue, annotationsOf, Field } from '../objects/records.js';

/** An enumeration that is made by a call: all that is known is that its members differ. */
class Sentinels extends Thing {
  private readonly members = new Map<string, Thing>();

  override get(name: string): Value {
    if (name.startsWith('__')) return undefined;
    if (!this.members.has(name)) this.members.set(name, new Sentinels());
    return this.members.get(name);
  }
}

const isFunction = (value: Value): boolean => value instanceof Closure || value instanceof BoundMethod;
const isList = (value: Value): boolean => Array.isArray(value) || value === ARGV;
const isMapping = (value: Value): boolean => value instanceof Map;
const isText = (value: Value): boolean => typeof value === 'string' || value === ARGUMENT;

/** Lists, tuples and sets are not told apart. */
const BUILT_IN_TYPES: Record<string, (value: Value) => boolean> = {
  list: isList,
  tuple: isList,
  set: isList,
  dict: isMapping,
  Mapping: isMapping,
  str: isText,
  bytes: () => false,
  bool: (value) => typeof value === 'boolean',
  int: (value) => typeof value === 'number' || typeof value === 'boolean',
  float: (value) => typeof value === 'number' && !Number.isInteger(value),
  type: (value) => value instanceof PythonClass,
  ModuleType: (value) => value instanceof PythonModule,
  FunctionType: isFunction,
};

const isUnknown = (value: Value): boolean => value === undefined || value instanceof External;
const anyOf = (verdicts: (boolean | undefined)[]) =>
  verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
/** A tuple of types, or a union such as `str | list`. */
const alternatives = (types: Value): Value[] =>
  externalName(types) === 'Union' ? (types as External).parameters.flatMap(alternatives) : listOf(types);

function isSubclass(type: Value, base: Value): boolean | undefined {
  if (!(type instanceof PythonClass))
    return type instanceof External && base instanceof PythonClass ? false : undefined;
  if (base instanceof PythonClass) return type.lineage.includes(base);
  if (type.lineage.some((each) => base instanceof External && externalName(each) === externalName(base))) return true;
  return type.isKnown && base instanceof External && !/abc|typing|object/.test(base.name) ? false : undefined;
}

function isInstance(value: Value, type: Value): boolean | undefined {
  if (isUnknown(value)) return undefined;
  const test = lookup(BUILT_IN_TYPES, externalName(type));
  if (value instanceof Instance) return test ? test(value.base) : isSubclass(value.type, type);
  if (test) return test(value);
  if (type instanceof PythonClass) return value instanceof PythonClass && value.metaclass === type;
  return value === null ? false : undefined;
}

function wraps({ positional: [wrapped] }: Arguments): Value {
  return new Native(({ positional: [wrapper] }) => {
    if (!(wrapped instanceof Closure && wrapper instanceof Closure)) return wrapper;
    for (const name of [...wrapped.attributes.keys(), '__name__', '__doc__']) wrapper.set(name, wrapped.get(name));
    wrapper.set('__wrapped__', wrapped.get('__wrapped__') ?? wrapped);
    return wrapper;
  });
}

/** A function without arguments under `@cache` gives the same object each time, and that may be the parser. */
function cached({ positional: [subject] }: Arguments): Value {
  if (!(subject instanceof Closure)) return new Native(cached);
  if (subject.definition.parameters().length > 0) return subject;
  let result: Value;
  return new Native((args) => {
    result ??= subject.call(args);
    return result;
  });
}

/** Types, attributes and decorators. */
export function reflection(modules: Modules): Library {
  const { run } = modules;
  const namesOf = (object: Value) => (object instanceof Thing ? object.keys()?.toSorted() : undefined);
  const testing =
    (test: (value: Value) => boolean) =>
    ({ positional: [value] }: Arguments) =>
      isUnknown(value) ? undefined : test(value);
  const describing =
    (role: Descriptor['role']) =>
    ({ positional }: Arguments) =>
      new Descriptor(role, positional[0]);
  /** A name such as `'do_' + command` may be how a subcommand is chosen. */
  const isComputed = (object: Value, name: Value): boolean => {
    if (isKnownText(name)) return false;
    const [prefix = '', suffix = ''] = name === ARGUMENT ? [] : toText(name).split(HOLE);
    if (object instanceof PythonObject && (name === ARGUMENT || prefix + suffix !== '')) {
      const fitting = namesOf(object)?.filter((each) => each.startsWith(prefix) && each.endsWith(suffix)) ?? [];
      modules.noteWords?.(
        fitting.map((each) => each.slice(prefix.length, each.length - suffix.length)),
        true,
      );
    }
    return true;
  };
  const setAttribute = ({ positional: [object, name, value] }: Arguments) =>
    object instanceof Thing ? void object.set(toText(name), value) : null;
  const field = ({ named }: Arguments) => new Field(named);
  const variablesOfCaller = () => modules.loaded.get(run.callerPath)?.scope.variables;
  return {
    isinstance: ({ positional: [value, types] }) => anyOf(alternatives(types).map((type) => isInstance(value, type))),
    issubclass: ({ positional: [type, bases] }) => anyOf(alternatives(bases).map((base) => isSubclass(type, base))),
    getattr: ({ positional: [object, name, ...fallback] }) => {
      if (isComputed(object, name)) return undefined;
      const isMissing = fallback.length > 0 && hasAttribute(object, toText(name), run) === false;
      const isSubmodule = isMissing && object instanceof PythonModule && object.get(toText(name)) !== undefined;
      return isMissing && !isSubmodule ? fallback[0] : attribute(object, toText(name), run);
    },
    hasattr: ({ positional: [object, name] }) =>
      isComputed(object, name) ? undefined : hasAttribute(object, toText(name), run),
    setattr: setAttribute,
    'object.__setattr__': setAttribute,
    'object.__new__': ({ positional: [type] }) => (type instanceof PythonClass ? new Instance(type) : undefined),
    'type.__new__': ({ positional: [type] }) => (type instanceof PythonClass ? type.making : undefined),
    callable: ({ positional: [value] }) => {
      if (isFunction(value) || value instanceof PythonClass || value instanceof PartialCall) return true;
      if (value instanceof PythonObject) return value.has('__call__');
      return value === undefined || value instanceof Thing ? undefined : false;
    },
    type: (args) => {
      const [value] = args.positional;
      if (args.positional.length > 1) return makeClass(args, new Scope(run, run.callerPath));
      if (value instanceof Instance) return value.type;
      const name = ['str', 'dict', 'bool', 'int', 'float'].find((each) => BUILT_IN_TYPES[each]?.(value));
      return name && new External(run, name);
    },
    dir: ({ positional: [object] }) => namesOf(object),
    vars: ({ positional: [object] }) => (object instanceof Thing ? object.get('__dict__') : undefined),
    globals: variablesOfCaller,
    object: () => new Sentinels(),
    property: describing('property'),
    staticmethod: describing('staticmethod'),
    classmethod: describing('classmethod'),
    ...underNames<Library[string]>(['inspect'], {
      isclass: testing((value) => value instanceof PythonClass),
      ismodule: testing((value) => value instanceof PythonModule),
      isfunction: testing((value) => value instanceof Closure),
      ismethod: testing((value) => value instanceof BoundMethod),
      isroutine: testing(isFunction),
      getdoc: ({ positional: [value] }) => (value instanceof Thing ? value.get('__doc__') : undefined),
      getmembers: ({ positional: [object, test] }) =>
        namesOf(object)
          ?.map((name) => [name, (object as Thing).get(name)])
          .filter(([, value]) => !isObject(test) || truthOf(invoke(test, value), run) === true),
    }),
    ...underNames<Library[string]>(['functools'], {
      partial: ({ positional: [callee, ...positional], named }) => new PartialCall(callee, { positional, named }),
      wraps,
      update_wrapper: ({ positional: [wrapper, wrapped] }) =>
        invoke(wraps({ positional: [wrapped], named: new Map() }), wrapper),
      cache: cached,
      lru_cache: cached,
      cached_property: describing('cached_property'),
    }),
    'enum.Enum': ({ positional: [, names] }) => (names === undefined ? undefined : new Sentinels()),
    'enum.auto': () => new AutomaticValue(),
    'dataclasses.field': field,
    'attr.ib': field,
    'attr.field': field,
    'attrs.field': field,
    'dataclasses.fields': ({ positional: [subject] }) => {
      const type = subject instanceof Instance ? subject.type : subject;
      if (!(type instanceof PythonClass)) return undefined;
      return [...annotationsOf(type)].map(([name, annotation]) => {
        const written = type.find(name)?.value;
        const settings = written instanceof Field ? written.settings : new Map([['default', written]]);
        return new Namespace(
          new Map<string, Value>([['metadata', new Map()], ...settings, ['name', name], ['type', forced(annotation)]]),
        );
      });
    },
  };
}
