import { External } from '../../evaluate/externals.js';
import { charged } from '../../evaluate/operators.js';
import type { Run } from '../../evaluate/run.js';
import { ARGV, isObject, Thing, type Value } from '../../evaluate/values.js';
import { HOLE, isKnownText } from '../../text.js';
import { Collection } from '../builtins/collections.js';
import { compareArgument, isArgument } from '../builtins/command-line.js';
import { Pattern } from '../builtins/patterns.js';
import { pathPartOf } from '../command-files.js';
import { ClassValue, Instance } from './classes.js';
import { chainOf, SYMBOL } from './objects.js';
import { getProperty, hasProperty, isCallable } from './properties.js';

const SEARCHED_CHARACTERS_PER_STEP = 2000;

const ARITHMETIC: Record<string, (left: number, right: number) => Value> = {
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': (left, right) => left ** right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '>>>': (left, right) => left >>> right,
};

const ORDER: Record<string, <T>(left: T, right: T) => boolean> = {
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
};

/** An external that is known to be there. Any other may be missing, or hold a number or a text. */
export function isPresent(value: Value): boolean {
  return value instanceof External && (value.isModelled || /^[A-Z][a-z]\w*$/.test(value.name));
}

/** Nearly any use of a text first searches it for unknown parts. */
export function chargeSearch(value: Value, run: Run): void {
  if (typeof value === 'string') run.spend(value.length / SEARCHED_CHARACTERS_PER_STEP);
}

export function operate(operator: string, left: Value, right: Value, run: Run): Value {
  chargeSearch(left, run);
  chargeSearch(right, run);
  if (operator === '===' || operator === '==') return equals(left, right, run);
  if (operator === '!==' || operator === '!=') return negated(equals(left, right, run));
  if (operator === 'in') return hasProperty(right, left, run);
  if (operator === 'instanceof') return isInstance(left, right, run);
  if (operator === '+' && (typeof left === 'string' || typeof right === 'string'))
    return charged(pathPartOf(left) + pathPartOf(right), run);
  if (isKnownText(left) && isKnownText(right)) return ORDER[operator]?.(left, right);
  const [first, second] = [numberOf(left), numberOf(right)];
  if (first === undefined || second === undefined) return undefined;
  return operator === '+' ? first + second : (ARITHMETIC[operator] ?? ORDER[operator])?.(first, second);
}

export function negated(truth: boolean | undefined): boolean | undefined {
  return truth === undefined ? undefined : !truth;
}

export function numberOf(value: Value): number | undefined {
  return typeof value === 'number' || typeof value === 'boolean' || isKnownText(value) ? Number(value) : undefined;
}

export function equals(left: Value, right: Value, run: Run): boolean | undefined {
  if (isArgument(left)) return compareArgument(left, [right], run);
  if (isArgument(right)) return compareArgument(right, [left], run);
  if (left instanceof External && right instanceof External && left.name === right.name) return true;
  if (isVague(left, run) || isVague(right, run)) return undefined;
  if (typeof left === 'string' && typeof right === 'string' && (left.includes(HOLE) || right.includes(HOLE)))
    return undefined;
  return left === right;
}

function isVague(value: Value, run: Run): boolean {
  return value === undefined || (value instanceof External ? !isPresent(value) : run.isDoubted(value));
}

export function typeOf(value: Value, run: Run): string | undefined {
  if (value instanceof External && value.name === 'process') return 'object';
  if (isArgument(value)) return value instanceof Thing && value.isVague ? undefined : 'string';
  if (isVague(value, run) || (value instanceof Thing && value.model === value)) return undefined;
  if (isCallable(value) || value instanceof External || value instanceof ClassValue) return 'function';
  if (typeof value === 'string' && value.startsWith(SYMBOL)) return 'symbol';
  // Null stands for both `null` and `undefined`, and programs ask for the type to find the second.
  return value === null ? 'undefined' : typeof value;
}

function isInstance(value: Value, type: Value, run: Run): boolean | undefined {
  if (isVague(value, run)) return undefined;
  if (!isObject(value)) return false;
  if (value instanceof Instance) {
    const { lineage } = value.type;
    const verdicts = lineage.map((each) => equals(each, type, run));
    return verdicts.includes(true) || (type instanceof ClassValue ? false : undefined);
  }
  if (type instanceof External) {
    const kind = value instanceof Collection ? value.kind : value instanceof Pattern ? 'RegExp' : '';
    if (type.name === 'Object' || type.name === kind) return true;
    if (type.name === 'Array') return Array.isArray(value) || value === ARGV;
    if (type.name === 'Function') return isCallable(value);
    return value instanceof Thing && !kind ? undefined : false;
  }
  if (type instanceof ClassValue) return value instanceof Thing && value.model ? undefined : false;
  const prototype = getProperty(type, 'prototype', run);
  return prototype instanceof Map ? chainOf(value).includes(prototype) : undefined;
}
