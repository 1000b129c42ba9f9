import { External } from '../../evaluate/externals.js';
import { contains, operate, truthOf } from '../../evaluate/operators.js';
import {
  ARGUMENT,
  ARGV,
  given,
  invoke,
  itemsOf,
  listOf,
  Native,
  Thing,
  toText,
  type Value,
} from '../../evaluate/values.js';
import { HOLE } from '../../text.js';
import { PythonClass } from './classes.js';
import { dictionaryMethod, keysOf, newDictionary, store } from './dictionaries.js';
import { Instance } from './instances.js';
import { argumentMethod, argumentsMethod, distinct, lengthOf, listMethod, shared, without } from './lists.js';
import { PythonObject } from './python-object.js';
import type { PythonRun } from './python-run.js';
import { textMethod, textOf } from './texts.js';

/** `object.name`. */
export function attribute(object: Value, name: string, run: PythonRun): Value {
  if (object === ARGV) return argumentsMethod(ARGV, name, run);
  if (object === ARGUMENT) return argumentMethod(ARGUMENT, name, run);
  if (typeof object === 'string') return textMethod(object, name, run);
  if (Array.isArray(object))
    return listMethod(/^(?:append|extend)$/.test(name) ? object : run.scanning(object), name, run);
  if (object instanceof Map) return dictionaryMethod(object, name, run);
  if (!(object instanceof Thing)) return undefined;
  const value = object.get(name);
  if (value instanceof Native && object.model && name.startsWith('add')) {
    return new Native((args) => {
      run.noteProgress(toText(args.positional[0]));
      return value.call(args);
    });
  }
  return value === undefined && hasAttribute(object, name, run) === false ? run.fail('AttributeError') : value;
}

export function hasAttribute(object: Value, name: string, run: PythonRun): boolean | undefined {
  if (object instanceof PythonObject) return object.has(name);
  if (object === undefined || object instanceof External) return undefined;
  if (object instanceof Thing) return object.get(name) !== undefined || undefined;
  return attribute(object, name, run) !== undefined || (name.startsWith('_') && object !== null ? undefined : false);
}

/** The method behind an operator, if the value has one. */
function special(object: Value, name: string, run: PythonRun): Thing | undefined {
  if (object instanceof PythonClass) return undefined;
  // Of an external, `*` asks only for what is modelled.
  const method =
    object instanceof Thing ? object.get(object instanceof External ? `*${name}` : name) : attribute(object, name, run);
  return method instanceof Thing ? method : undefined;
}

/** `object[key]`. */
export function subscript(object: Value, key: Value, run: PythonRun): Value {
  if (object === ARGV) return ARGUMENT;
  if (typeof object === 'string') {
    const known = run.scanning(object).split(HOLE);
    return typeof key === 'number' ? known.at(key < 0 ? -1 : 0)?.at(key) : undefined;
  }
  if (object instanceof PythonClass) return object.enumMembers() ? subscript(object.enumMembers(), key, run) : object;
  const method = special(object, '__getitem__', run);
  if (method) return invoke(method, key);
  run.fail('KeyError', false);
  return object instanceof External ? new External(run, object.name, listOf(key)) : undefined;
}

export function setSubscript(object: Value, key: Value, value: Value, run: PythonRun): void {
  if (object instanceof Map) store(object, key, value, run);
  else if (!Array.isArray(object)) invoke(special(object, '__setitem__', run), key, value);
  else if (typeof key === 'number' && key >= 0 && key < object.length && object[key] !== ARGV) object[key] = value;
}

/** What a loop over the value sees, as a list where that is known. */
export function iterable(value: Value, run: PythonRun): Value {
  run.scanning(value);
  if (value instanceof Map) return run.derived(keysOf(value), value);
  if (value instanceof Instance && value.base instanceof Map && !value.type.find('__iter__'))
    return iterable(value.base, run);
  if (Array.isArray(value) && value.includes(ARGV)) return value.map((item) => (item === ARGV ? ARGUMENT : item));
  return value instanceof Thing ? (value.items() ?? value) : value;
}

export function iterate(value: Value, run: PythonRun): Value[] {
  const items = itemsOf(iterable(value, run));
  run.spend(items.length);
  return items;
}

export function length(value: Value, run: PythonRun): Value {
  if (!(value instanceof Instance)) return lengthOf(value, run);
  return value.type.find('__len__') ? invoke(value.get('__len__')) : lengthOf(value.base, run);
}

const OPERATOR_METHODS: Record<string, string> = {
  '+': '__add__',
  '/': '__truediv__',
  '|': '__or__',
  '%': '__mod__',
  '==': '__eq__',
};
const SET_OPERATORS: Record<string, (left: Value[], right: Value[]) => Value[]> = {
  '|': (left, right) => distinct([...left, ...right]),
  '-': without,
  '&': shared,
};

/** An object that extends `str`, as a member of an enumeration may, counts as its text. */
function plain(value: Value): Value {
  return value instanceof Instance && (typeof value.base === 'string' || Array.isArray(value.base))
    ? value.base
    : value;
}

export function binaryOperation(operator: string, left: Value, right: Value, run: PythonRun): Value {
  if (operator === 'is') return left instanceof PythonObject && left === right ? true : operate('==', left, right, run);
  if (operator === 'in') {
    const method = special(right, '__contains__', run);
    return method ? truthOf(invoke(method, plain(left)), run) : contains(iterable(right, run), plain(left), run);
  }
  const name = OPERATOR_METHODS[operator];
  const method = name && left instanceof Thing && special(left, name, run);
  if (method) return invoke(method, right);
  if (operator === '|' && left instanceof Map) return newDictionary(given(left, right), run);
  if (operator === '|' && typeof left === 'number' && typeof right === 'number') return left | right;
  if (Array.isArray(left) && Array.isArray(right) && operator in SET_OPERATORS) {
    run.spend(left.length + right.length);
    return SET_OPERATORS[operator]?.(left, right);
  }
  if (Array.isArray(left) && Array.isArray(right) && /^[<>]=?$/.test(operator)) {
    // Versions, which the first numbers that differ decide.
    const at = run.scanning(right).findIndex((item, position) => item !== left[position]);
    return at < 0 ? operate(operator, left.length, right.length, run) : operate(operator, left[at], right[at], run);
  }
  if (operator === '%' && typeof left === 'string' && !(right instanceof Map))
    return operate(operator, left, (Array.isArray(right) ? right : [right]).map(textOf), run);
  return operate(operator, plain(left), plain(right), run);
}
