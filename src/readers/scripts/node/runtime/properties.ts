import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { External, lookup } from '../../evaluate/externals.js';
import { noteComparison } from '../../evaluate/operators.js';
import type { Run } from '../../evaluate/run.js';
import { ARGUMENT, ARGV, forced, given, invoke, itemsOf, Native, Thing, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { ARGUMENT_METHODS, ARGV_METHODS, isArgument, lookUpArgument } from '../builtins/command-line.js';
import { countOf, LIST_METHODS } from '../builtins/lists.js';
import { each, Method, type Methods } from '../builtins/method.js';
import { TEXT_METHODS } from '../builtins/texts.js';
import { callWith } from './calls.js';
import { ClassValue, Instance } from './classes.js';
import { Dispatch } from './dispatch.js';
import { Namespace } from './namespaces.js';
import {
  chainOf,
  Getter,
  holderOf,
  itemAt,
  KEY_READER,
  keysOf,
  prototypeOf,
  setProperty,
  slotsOf,
  stringOf,
  toKey,
  unlistedOf,
} from './objects.js';
import { chargeSearch, typeOf } from './operators.js';

/** A class keeps a static member under this and its name, if its instances have a member of that name too. */
export const STATIC = 'static ';

const OBJECT_METHODS: Methods<Value> = each<Methods<Value>[string]>(
  'hasOwnProperty propertyIsEnumerable',
  () =>
    (self, [key], run) =>
      hasProperty(self, key, run, true),
);

const FUNCTION_METHODS: Methods<Value> = {
  call: (self, [receiver, ...rest], run) => callWith(rebound(self, receiver, run), receiver, given(...rest), run),
  apply: (self, [receiver, list = null], run) =>
    callWith(rebound(self, receiver, run), receiver, given(...(list === ARGV ? [ARGV] : itemsOf(list))), run),
  bind: (self, [receiver, ...first], run) =>
    first.length === 0 && self instanceof Closure
      ? new BoundMethod(self, receiver)
      : new Native(({ positional }) =>
          callWith(rebound(self, receiver, run), receiver, given(...first, ...positional), run),
        ),
};

/** The `prototype` of a class. */
class Prototype extends Thing {
  constructor(private readonly type: ClassValue) {
    super();
  }

  override get(name: string): Value {
    return name === 'constructor' ? this.type : this.type.member(name, this.type);
  }

  override set(name: string, value: Value): void {
    this.type.set(name, value);
  }
}

/** A method that was taken from one object, for use on another: `Array.prototype.slice.call(list)`. */
function rebound(method: Value, receiver: Value, run: Run): Value {
  if (method instanceof BoundMethod) return receiver instanceof Instance ? method.closure : method;
  if (method instanceof Method) return builtInMember(receiver, method.name, run);
  const [, owner, name] = (method instanceof External && /^(.+)\.prototype\.(\w+)$/.exec(method.name)) || [];
  if (!name) return method;
  if (owner === 'Object' && name === 'toString') return new Native(() => tagOf(receiver, run));
  return receiver instanceof Thing && receiver.model ? receiver.model.get(name) : builtInMember(receiver, name, run);
}

function tagOf(value: Value, run: Run): Value {
  const type = Array.isArray(value) ? 'array' : typeOf(value, run);
  return type && `[object ${type.charAt(0).toUpperCase()}${type.slice(1)}]`;
}

function methodOf<T extends Value>(methods: Methods<T>, self: T, name: string, run: Run): Value {
  const behaviour = lookup(methods, name);
  return behaviour && new Method(name, ({ positional }) => behaviour(self, positional, run));
}

export function isCallable(value: Value): boolean {
  return value instanceof Closure || value instanceof BoundMethod || value instanceof Native;
}

function builtInMember(object: Value, name: string, run: Run): Value {
  if (name === 'constructor' && (object === ARGV || Array.isArray(object))) return run.dialect.builtin('Array');
  if (object === ARGV) return methodOf(ARGV_METHODS, object, name, run);
  if (isArgument(object)) return methodOf(ARGUMENT_METHODS, object, name, run);
  if (typeof object === 'string') return methodOf(TEXT_METHODS, object, name, run);
  if (typeof object === 'number') return name === 'toString' ? new Native(() => stringOf(object)) : undefined;
  const isFunction = isCallable(object) || object instanceof External;
  return (
    (Array.isArray(object) ? methodOf(LIST_METHODS, object, name, run) : undefined) ??
    (isFunction ? methodOf(FUNCTION_METHODS, object, name, run) : undefined) ??
    methodOf(OBJECT_METHODS, object, name, run)
  );
}

/** Null for a property that is certainly missing. */
export function getProperty(object: Value, name: string, run: Run): Value {
  if (object === undefined || object === null) return undefined;
  const holder = holderOf(object, name);
  if (holder && name !== HOLE) return read(holder.get(name), object);
  if (object === ARGV && (name === HOLE || /^\d/.test(name))) return ARGUMENT;
  if (name === HOLE) return undefined;
  if (object instanceof Map || object instanceof Closure) return inherited(object, name, run);
  if (object instanceof Thing) return memberOfThing(object, name, run);
  if (typeof object === 'string') return memberOfText(object, name, run);
  if (!Array.isArray(object)) return builtInMember(object, name, run);
  if (name === 'length') return countOf(object, run);
  if (!/^\d/.test(name)) return builtInMember(object, name, run) ?? (name in [] ? undefined : null);
  if (Number(name) < object.length) return itemAt(object, Number(name));
  return countOf(object, run) === undefined ? undefined : null;
}

/** `object[key]` */
export function getComputed(object: Value, key: Value, run: Run): Value {
  chargeSearch(key, run);
  if (isOptionKey(object, key)) noteComparison([key], run);
  if (!isArgument(key) || !(object instanceof Map || object instanceof Namespace))
    return getProperty(object, toKey(key), run);
  const keys = keysOf(object);
  lookUpArgument(key, keys, object, run);
  return key === ARGUMENT ? Dispatch.among(keys, (name) => getProperty(object, name, run), run) : undefined;
}

/** `flags['--fix']`, where a parser of the program's own has filled the record with whatever it was given. */
function isOptionKey(object: Value, key: Value): boolean {
  if (!(object instanceof Map) || typeof key !== 'string' || !key.startsWith('--')) return false;
  return object.has(HOLE) && !object.has(key) && !holderOf(object, KEY_READER);
}

function read(stored: Value, receiver: Value): Value {
  return stored instanceof Getter ? stored.read(receiver) : forced(stored);
}

function inherited(object: Map<string, Value> | Closure, name: string, run: Run): Value {
  if (name === '__proto__') return prototypeOf(object);
  const special = object instanceof Closure ? object.get(name) : undefined;
  if (special !== undefined) return special;
  let isOpen = false;
  for (const link of chainOf(object)) {
    const holder = holderOf(link, name);
    if (holder) return read(holder.get(name), object);
    if (link instanceof Map || link instanceof Closure) isOpen ||= holderOf(link, HOLE) !== undefined;
    else return builtInMember(object, name, run) ?? getProperty(link, name, run);
  }
  const member = builtInMember(object, name, run);
  if (member !== undefined || name in {}) return member;
  return isOpen ? invoke(holderOf(object, KEY_READER)?.get(KEY_READER), name) : null;
}

function memberOfText(text: string, name: string, run: Run): Value {
  chargeSearch(text, run);
  if (name === 'length' || /^\d/.test(name))
    return isKnownText(text) ? (name === 'length' ? text.length : (text[Number(name)] ?? null)) : undefined;
  // The URL of a file is kept as its path.
  if (name === 'href' || name === 'pathname') return text.startsWith('/') ? text : undefined;
  return builtInMember(text, name, run) ?? (name in String.prototype || !isKnownText(text) ? undefined : null);
}

function memberOfThing(thing: Thing, name: string, run: Run): Value {
  if (thing instanceof External) {
    if (name === '__esModule') return null;
    const member = lookup(FUNCTION_METHODS, name) ? builtInMember(thing, name, run) : thing.get(name);
    return name === 'default' && member instanceof External && !member.isModelled ? thing : member;
  }
  const type = thing instanceof Instance ? thing.type : thing;
  if (!(type instanceof ClassValue)) {
    const member = thing.get(name);
    return member === undefined ? builtInMember(thing, name, run) : forced(member);
  }
  if (thing === type && name === 'prototype') return new Prototype(type);
  if (thing !== type && name === 'constructor') return type;
  const has = (key: string) => type.ownerOf(key) !== undefined;
  if (thing === type && has(STATIC + name)) return type.get(STATIC + name);
  if (has(name)) return thing.get(name);
  if (thing === type && name === 'name') return type.name;
  const isOpen = holderOf(thing, HOLE) || type.lineage.some((each) => !(each instanceof ClassValue));
  return builtInMember(thing, name, run) ?? (isOpen ? thing.get(name) : null);
}

/** `key in object`, or with `isOwn` what `Object.hasOwn` gives. */
export function hasProperty(object: Value, key: Value, run: Run, isOwn = false): boolean | undefined {
  if (isArgument(key)) return lookUpArgument(key, keysOf(object), object, run);
  const name = toKey(key);
  if (name === HOLE || run.isDoubted(object)) return undefined;
  if (object instanceof Thing && !slotsOf(object)) return object.keys()?.includes(name);
  if (Array.isArray(object) || !slotsOf(object)) return undefined;
  const chain = isOwn ? [object] : chainOf(object);
  if (chain.some((link) => holderOf(link, name))) return true;
  if (!isOwn && object instanceof Instance) {
    const member = getProperty(object, name, run);
    return member === undefined ? undefined : member !== null;
  }
  return chain.some((link) => !slotsOf(link) || holderOf(link, HOLE)) ? undefined : false;
}

/** As `Object.assign` and `...` do. What has not been worked out yet stays so. */
export function copyProperties(target: Value, source: Value, run: Run): void {
  if (typeof source === 'string') return;
  const reader = holderOf(source, KEY_READER)?.get(KEY_READER);
  if (reader && target instanceof Map) unlistedOf(target).set(KEY_READER, reader);
  const keys = keysOf(source);
  run.spend(keys.length);
  for (const key of keys) {
    const stored = key === undefined ? undefined : holderOf(source, key)?.get(key);
    const isLazy = stored !== undefined && target instanceof Map && !(stored instanceof Getter);
    setProperty(target, key ?? HOLE, isLazy ? stored : getProperty(source, key ?? HOLE, run), run);
  }
}
