import type * as ES from 'acorn';
import { assign, evaluate } from '../../evaluate/expressions.js';
import { modelOf } from '../../evaluate/externals.js';
import type { Scope } from '../../evaluate/scope.js';
import { assignment, type Expression, evaluation, type Statement, variable } from '../../evaluate/syntax.js';
import { ARGV, Deferred, forced, type Value } from '../../evaluate/values.js';
import { holderOf, KEY_READER } from '../runtime/objects.js';
import { getProperty } from '../runtime/properties.js';
import { later, lower, lowerRecord, special } from './lower.js';
import { modulesOf } from './lower-modules.js';
import { lowerTarget } from './lower-patterns.js';
import { fileOf, isFunction, nameOf, textOf } from './parse.js';

/*
 * A program computes far more than its parser needs, and a bundle holds all of its dependencies. So a value that is
 * bound at the top of a module, and a module that is loaded anywhere, is only worked out when it is first used.
 */

/** A call with such a name may add to a parser, or run it, whether its value is used or not. */
const MAY_ACT = /^(?:add|register|main$|run|cli$|cac$|sade$|yargs$)|command|option|parse|program/i;
/** A minifier leaves `exports` a letter or two. */
const NAMES_EXPORTS = /^(?:exports[\d$_]*|[a-z]{1,2})$/;
/** Looking for a variable in a longer text would cost more than it saves. */
const MAX_SEARCHED_LENGTH = 2000;
/** Enough for a function that only enters its argument in a table. */
const STEPS_TO_REGISTER = 1000;

/** What is known of the statements around a binding. */
export interface Place {
  isTopOfModule: boolean;
  /** Functions of a short module. Calling one may enter something in a table, so that is tried at once. */
  ownFunctions?: Set<string>;
  /** What stands for each declarator that wraps a module of a bundle. */
  initializers?: Map<ES.Node, Statement>;
}

/** The calls along `a.b(c).d(e)`, and its `a`. */
function spineOf(node: ES.AnyNode): { root: ES.AnyNode; calls: (ES.CallExpression | ES.NewExpression)[] } {
  const calls = [];
  for (let root = node; ; ) {
    if (root.type === 'CallExpression' || root.type === 'NewExpression') {
      calls.push(root);
      root = root.callee;
    } else if (root.type === 'MemberExpression') root = root.object;
    else if (root.type === 'AwaitExpression') root = root.argument;
    else if (root.type === 'ChainExpression') root = root.expression;
    else return { root, calls };
  }
}

/** `require('x')`, a bundle's `load(123)`, and those with a helper around them. */
function onlyLoads(node: ES.AnyNode | undefined): boolean {
  if (node?.type === 'MemberExpression') return onlyLoads(node.object);
  if (node?.type !== 'CallExpression') return false;
  const [name, [first, ...others]] = [nameOf(node.callee), node.arguments];
  if (/^_*(?:webpack_|nccwpck_)?require(?:_|$)/.test(name)) return true;
  const isNumbered = first?.type === 'Literal' && typeof first.value === 'number' && others.length === 0;
  return name !== '' && (isNumbered ? name.length <= 2 : name.startsWith('_') && onlyLoads(first));
}

function isProcessArgv(node: ES.AnyNode): boolean {
  return /^process\.argv(?:\.slice\(\d\))?$/.test(textOf(node));
}

function canWait(node: ES.AnyNode, { isTopOfModule }: Place): boolean {
  if (isFunction(node) || onlyLoads(node)) return true;
  if (!isTopOfModule) return false;
  if (/^(?:(?:Object|Array|Class|TaggedTemplate)Expression|TemplateLiteral|Identifier)$/.test(node.type)) return true;
  const { root, calls } = spineOf(node);
  if (root === node || root.type === 'AssignmentExpression' || root.type === 'ThisExpression') return false;
  if (calls.length === 0) return !/prototype|argv/.test(textOf(node));
  if (calls.some((call) => call.arguments.some(isProcessArgv))) return false;
  const nameCalled = ({ callee }: ES.CallExpression | ES.NewExpression) =>
    nameOf(callee.type === 'MemberExpression' ? callee.property : callee);
  return !calls.some((call) => MAY_ACT.test(nameCalled(call)));
}

/** A value that is worked out when it is first used, unless it is made from a parser or from the arguments. */
function lowerPutOff(node: ES.AnyNode, name: string, place: Place): Expression {
  const syntax = later(node, name);
  if (node.type === 'Identifier') {
    // Another name for a value that may not have been worked out yet.
    return special((scope) => {
      const stored = scope.holderOf(node.name).variables.get(node.name);
      return stored instanceof Deferred ? stored : evaluate(syntax, scope);
    });
  }
  const { root, calls } = spineOf(node);
  const used = [root, ...calls.flatMap((call) => call.arguments)].flatMap((each) =>
    each.type === 'Identifier' ? each.name : [],
  );
  return special((scope) => {
    const isUrgent = (each: string): boolean => {
      const stored = scope.holderOf(each).variables.get(each);
      const value = stored instanceof Deferred ? stored.peek() : stored;
      return value === ARGV || modelOf(value) !== undefined || isParseResult(value);
    };
    if (used.some(isUrgent)) return evaluate(syntax, scope);
    const deferred = putOff(scope, () => evaluate(syntax, scope));
    if (calls.length > 0 && place.ownFunctions?.has(nameOf(root)))
      scope.run.briefly(() => deferred.force(), STEPS_TO_REGISTER);
    if (calls.length > 0) modulesOf(scope).putOff.push({ deferred, path: scope.path });
    return deferred;
  });
}

/** Reading a key of it shows an option, whether the value is used or not. */
function isParseResult(value: Value): boolean {
  return holderOf(value, KEY_READER) !== undefined;
}

export function putOff({ run }: Scope, compute: () => Value): Deferred {
  return new Deferred(() => run.regardless(compute));
}

/** Gives a variable or a pattern its value. */
export function lowerBinding(
  pattern: ES.AnyNode | string,
  node: ES.AnyNode,
  declares: boolean,
  place: Place,
): Statement {
  const name = typeof pattern === 'string' ? pattern : nameOf(pattern);
  const target = typeof pattern === 'string' ? variable(pattern) : lowerTarget(pattern, declares);
  const waits = canWait(node, place);
  if (waits && name) return evaluation(assignment(target, lowerPutOff(node, name, place), declares));
  const properties = typeof pattern !== 'string' && pattern.type === 'ObjectPattern' ? pattern.properties : [];
  const parts = properties.flatMap((each) =>
    each.type === 'Property' && !each.computed && each.value.type === 'Identifier'
      ? { key: nameOf(each.key), part: variable(each.value.name) }
      : [],
  );
  if (!waits || parts.length === 0 || parts.length < properties.length)
    return evaluation(assignment(target, later(node, name), declares));
  const source = lowerPutOff(node, '', place);
  return evaluation(
    special((scope) => {
      const object = evaluate(source, scope);
      for (const { key, part } of parts) {
        const read = (): Value => {
          const whole = forced(object);
          scope.run.callerPath = scope.path;
          return getProperty(whole, key, scope.run);
        };
        assign(part, isParseResult(object) ? read() : putOff(scope, read), scope, declares);
      }
      return undefined;
    }),
  );
}

/** `x = value` and `exports.x = value` at the top of a module are how compilers write a declaration. */
export function lowerTopAssignment(
  { operator, left, right }: ES.AssignmentExpression,
  place: Place,
): Statement | undefined {
  if (operator !== '=' || !canWait(right, place)) return undefined;
  const exports = right.type === 'ObjectExpression' && textOf(left) === 'module.exports' && fileOf(right).filled(right);
  if (exports) {
    const lowerValue = (node?: ES.AnyNode | null, name = '') =>
      node && (node.type === 'Identifier' || onlyLoads(node)) ? lowerPutOff(node, name, place) : lower(node, name);
    return evaluation(assignment(lowerTarget(left, false), lowerRecord(exports, lowerValue), false));
  }
  const isExport = left.type === 'MemberExpression' && !left.computed && NAMES_EXPORTS.test(nameOf(left.object));
  if (!isExport && left.type !== 'Identifier') return undefined;
  // In `x = wrap(x)`, the old value is meant.
  const isSelfReferring = !isFunction(right) && mentions(textOf(right).slice(-MAX_SEARCHED_LENGTH), textOf(left));
  if (isSelfReferring) return undefined;
  const name = nameOf(left.type === 'MemberExpression' ? left.property : left);
  return evaluation(assignment(lowerTarget(left, false), lowerPutOff(right, name, place), false));
}

function mentions(text: string, name: string): boolean {
  const isPartOfWord = (at: number) => /[\w$]/.test(text.charAt(at));
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (!isPartOfWord(at - 1) && !isPartOfWord(at + name.length)) return true;
  }
  return false;
}
