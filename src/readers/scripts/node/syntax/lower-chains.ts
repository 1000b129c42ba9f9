import type * as ES from 'acorn';
import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { evaluate, evaluateItems } from '../../evaluate/expressions.js';
import { External, modelOf } from '../../evaluate/externals.js';
import type { Scope } from '../../evaluate/scope.js';
import type { Expression } from '../../evaluate/syntax.js';
import { ARGUMENT, ARGV, given, invoke, type Value } from '../../evaluate/values.js';
import { callWith } from '../runtime/calls.js';
import { getComputed, getProperty } from '../runtime/properties.js';
import { lowerHelperCall } from './helpers.js';
import { later, lower, lowerItem, special } from './lower.js';
import { initializeFields } from './lower-functions.js';
import { modulesOf } from './lower-modules.js';
import { nameOf, textOf } from './parse.js';

/** One `.name`, `[key]` or `(arguments)`. `receiver` is the object that `value` was taken from. */
type Link = (value: Value, receiver: Value, scope: Scope) => Value;

/** In `word.slice(isLong ? 2 : 1)`, either way gives an option's name. */
const ONE_OR_TWO = /\?\s*(?:2\s*:\s*1|1\s*:\s*2)$/;
/** Called on an unknown list, these still show what the callback does with an item. */
const ITERATES = /^(?:forEach|map|flatMap)$/;

/** `a.b(c).d` is followed in a loop, since a parser may be one chain of thousands of calls. */
export function lowerChain(last: ES.MemberExpression | ES.CallExpression): Expression {
  const links: { follow: Link; isOptional: boolean; isCall: boolean }[] = [];
  let start: Expression | undefined;
  for (let node: ES.AnyNode = last; !start; ) {
    if (node.type === 'MemberExpression') {
      start = lowerKnownMember(node);
      if (!start) links.push({ follow: memberLink(node), isOptional: node.optional, isCall: false });
      node = node.object;
    } else if (node.type === 'CallExpression') {
      const callee: ES.AnyNode = node.callee;
      const method = callee.type === 'MemberExpression' && !callee.computed ? nameOf(callee.property) : '';
      const settles = /^(?:then|catch|finally)$/.test(method);
      start = lowerHelperCall(node, method || nameOf(callee));
      const link = settles ? promiseLink : callLink;
      if (!start) links.push({ follow: link(node, method), isOptional: node.optional, isCall: true });
      node = settles && callee.type === 'MemberExpression' ? callee.object : callee;
    } else start = lower(node);
  }
  const root = start;
  links.reverse();
  return special((scope) => {
    let value = evaluate(root, scope);
    let receiver: Value;
    for (const { follow, isOptional, isCall } of links) {
      if (isOptional && value === null) return null;
      scope.run.spend(1);
      const next = follow(value, receiver, scope);
      receiver = isCall ? undefined : value;
      value = next;
    }
    return value;
  });
}

function lowerKnownMember(node: ES.MemberExpression): Expression | undefined {
  const [object, property] = [nameOf(node.object), nameOf(node.property)];
  if (object === 'arguments' && property === 'length') return lowerCount(node.object);
  // These are the paths of Node and of the script, and none of the user's arguments.
  if (!/^[01]$/.test(property) || !/^[\w$.]{1,40}\.argv$/.test(textOf(node.object))) return undefined;
  const list = lower(node.object);
  return special((scope) => {
    const value = evaluate(list, scope);
    const isProcess = value === ARGV && /process|default/.test(textOf(node.object));
    return isProcess ? ['node', modulesOf(scope).invokedAs][Number(property)] : getProperty(value, property, scope.run);
  });
}

/** The `length` of a list, counting each unknown item as one. */
export function lowerCount(node: ES.AnyNode): Expression {
  const list = lower(node);
  return special((scope) => {
    const value = evaluate(list, scope);
    return Array.isArray(value) ? value.length : getProperty(value, 'length', scope.run);
  });
}

function memberLink({ computed, property }: ES.MemberExpression): Link {
  const [name, key] = [nameOf(property), computed && lower(property)];
  if (key)
    return (object, _, scope) => {
      const value = evaluate(key, scope);
      scope.run.callerPath = scope.path;
      return getComputed(object, value, scope.run);
    };
  return (object, _, { run, path }) => {
    run.callerPath = path;
    return getProperty(object, name, run);
  };
}

function callLink(node: ES.CallExpression, method: string): Link {
  const items = node.arguments.map(lowerItem);
  const [isSuper, iterates] = [node.callee.type === 'Super', ITERATES.test(method)];
  const mayDeclare = method === 'option' || method === 'command';
  const [first] = node.arguments;
  const skipsDashes = first?.type === 'ConditionalExpression' && ONE_OR_TWO.test(textOf(first).slice(-12));
  return (callee, receiver, scope) => {
    const { run } = scope;
    if (modelOf(receiver)) run.noteParserUse();
    const args = skipsDashes && receiver === ARGUMENT ? given(2) : evaluateItems(items, scope);
    run.callerPath = scope.path;
    if (iterates && receiver === undefined) run.perhaps(() => invoke(args.positional[0], undefined, undefined));
    if (callee === undefined || (callee instanceof External && !callee.isModelled))
      keepCallbacks(args.positional, scope);
    const result = callWith(callee, receiver, args, run);
    if (mayDeclare) run.library[`%called.${method}`]?.(given(receiver, result, ...args.positional), run);
    if (isSuper) initializeFields(scope);
    return result;
  };
}

/** They are tried if the evaluation ends without a parser. Code that gets the arguments too parses them itself. */
function keepCallbacks(values: Value[], scope: Scope): void {
  if (scope.run.isAside || values.includes(ARGV)) return;
  for (const value of values)
    if (value instanceof Closure || value instanceof BoundMethod) modulesOf(scope).callbacks.add(value);
}

/** A promise is taken for its value. */
function promiseLink(node: ES.CallExpression, method: string): Link {
  const [callback, onFailure] = [lower(node.arguments[0]), later(node.arguments[method === 'then' ? 1 : 0])];
  return (value, _, scope) => {
    keepCallbacks([evaluate(onFailure, scope)], scope);
    if (method !== 'then') return value;
    const callee = evaluate(callback, scope);
    return callee === null ? value : callWith(callee, undefined, given(value), scope.run);
  };
}
