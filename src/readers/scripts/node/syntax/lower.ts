import type * as ES from 'acorn';
import { assign, evaluate, evaluateItems } from '../../evaluate/expressions.js';
import type { Scope } from '../../evaluate/scope.js';
import { assignment, binary, constant, type Expression, type Item, UNKNOWN, variable } from '../../evaluate/syntax.js';
import { ARGV, type Dictionary, given, itemsOf, type Value } from '../../evaluate/values.js';
import { Nesting } from '../../nesting.js';
import { once } from '../../text.js';
import { Pattern } from '../builtins/patterns.js';
import { pathPartOf } from '../command-files.js';
import { OptionValue } from '../parsers/results.js';
import { callWith, construct } from '../runtime/calls.js';
import { Super } from '../runtime/classes.js';
import { asTuple, deleteProperty, Getter, setProperty, toKey } from '../runtime/objects.js';
import { chargeSearch, isPresent, numberOf, operate, typeOf } from '../runtime/operators.js';
import { copyProperties } from '../runtime/properties.js';
import { lowerChain } from './lower-chains.js';
import { lowerClass, lowerFunction } from './lower-functions.js';
import { importOf } from './lower-modules.js';
import { lowerTarget } from './lower-patterns.js';
import { fileOf, nameOf, textOf } from './parse.js';

const LOGICAL: Record<string, string> = { '&&': 'and', '||': 'or', '??': '??' };

/** The arguments always start with the paths of Node and of the script. */
const HAS_SCRIPT_PATH = /^process\.argv\.length ?(?:>= ?2|> ?1)$/;

/** The parser reads `a + b + c` and `a.b().c()` in a loop, but each link is one level more of the tree. */
const chains = new Nesting(1000);

export function special(evaluate: (scope: Scope) => Value): Expression {
  return { kind: 'special', evaluate };
}

/** Lowered when it is first evaluated. */
export function later(node: ES.AnyNode | null | undefined, name?: string): Expression {
  return { kind: 'unparsed', parse: once(() => lower(node, name)) };
}

/** `name` is what a function or class without one of its own is assigned to. */
export function lower(node: ES.AnyNode | null | undefined, name = ''): Expression {
  if (!chains.enter()) return UNKNOWN;
  try {
    return lowerByType(node, name);
  } finally {
    chains.leave();
  }
}

function lowerByType(node: ES.AnyNode | null | undefined, name: string): Expression {
  switch (node?.type) {
    case 'Literal': {
      const { regex } = node;
      if (regex) return special(({ run }) => new Pattern(regex.pattern, regex.flags, run));
      return node.bigint ? UNKNOWN : constant(node.value as string | number | boolean | null);
    }
    case 'Identifier':
      return node.name === 'undefined' ? constant(null) : variable(node.name);
    case 'ThisExpression':
      return variable('this');
    case 'Super':
      return special((scope) => new Super(scope));
    case 'MetaProperty':
      return node.meta.name === 'import' ? variable('%meta') : UNKNOWN;
    case 'TemplateLiteral':
      return lowerTemplate(node);
    // The tag nearly always only indents or colours the text.
    case 'TaggedTemplateExpression': {
      const text = lower(node.quasi);
      return /chalk/i.test(textOf(node.tag)) ? special((scope) => withoutStyles(evaluate(text, scope))) : text;
    }
    case 'ArrayExpression':
    case 'ObjectExpression':
    case 'ClassExpression':
    case 'ClassDeclaration': {
      const whole = fileOf(node).filled(node);
      if (whole?.type === 'ArrayExpression') return lowerList(whole);
      return whole?.type === 'ObjectExpression' ? lowerRecord(whole) : whole ? lowerClass(whole, name) : UNKNOWN;
    }
    case 'MemberExpression':
    case 'CallExpression':
      return lowerChain(node);
    case 'NewExpression': {
      const [callee, items] = [lower(node.callee), node.arguments.map(lowerItem)];
      return special((scope) => {
        const [type, args] = [evaluate(callee, scope), evaluateItems(items, scope)];
        scope.run.callerPath = scope.path;
        return construct(type, args, scope.run);
      });
    }
    case 'ImportExpression':
      return importOf(lower(node.source));
    case 'FunctionExpression':
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return lowerFunction(node, { name });
    case 'AssignmentExpression':
      return lowerAssignment(node);
    case 'UpdateExpression':
      return lowerUpdate(node);
    case 'BinaryExpression':
      return lowerBinary(node);
    case 'LogicalExpression':
      return binary(
        LOGICAL[node.operator] ?? '',
        node.operator === '&&' ? lowerTest(node.left) : lowerWithDefault(node.left, node.right),
        later(node.right),
      );
    case 'UnaryExpression':
      return lowerUnary(node);
    case 'ConditionalExpression':
      return {
        kind: 'conditional',
        test: lowerTest(node.test),
        yes: later(node.consequent),
        no: later(node.alternate),
      };
    case 'SequenceExpression': {
      const parts = node.expressions.map((part) => later(part));
      return special((scope) => parts.map((part) => evaluate(part, scope)).at(-1));
    }
    case 'YieldExpression':
      return lowerYield(node);
    // A promise is taken for its value.
    case 'AwaitExpression':
      return lower(node.argument);
    case 'ChainExpression':
      return lower(node.expression);
    default:
      return UNKNOWN;
  }
}

/** In `given.port || 8000`, the default shows that the option takes a value. */
function lowerWithDefault(node: ES.AnyNode, fallback: ES.AnyNode): Expression {
  const syntax = lower(node);
  if (fallback.type !== 'Literal' || !/^(?:string|number)$/.test(typeof fallback.value)) return syntax;
  return special((scope) => {
    const value = evaluate(syntax, scope);
    if (value instanceof OptionValue) value.option.argument ??= 'required';
    return value;
  });
}

/** For a value of which only the truth matters. Programs often ask whether a built-in function is there. */
export function lowerTest(node: ES.AnyNode): Expression {
  const test = lower(node);
  if (node.type !== 'Identifier' && node.type !== 'MemberExpression') return test;
  return special((scope) => {
    const value = evaluate(test, scope);
    return isPresent(value) || value;
  });
}

export function lowerItem(node: ES.AnyNode | null): Item {
  if (!node) return { value: constant(null) };
  return node.type === 'SpreadElement' ? { value: lower(node.argument), spread: 'list' } : { value: lower(node) };
}

/** The name of a property or member. */
export function lowerKey(key: ES.AnyNode, isComputed: boolean): (scope: Scope) => string {
  const [name, computed] = [nameOf(key), isComputed && lower(key)];
  if (!computed) return () => name;
  return (scope) => {
    const value = evaluate(computed, scope);
    chargeSearch(value, scope.run);
    return toKey(value);
  };
}

function lowerTemplate({ quasis, expressions }: ES.TemplateLiteral): Expression {
  const values = expressions.map((each) => lower(each));
  return special((scope) =>
    quasis.reduce<Value>((text, { value: { cooked } }, at) => {
      const value = values[at];
      return operate('+', text, (cooked ?? '') + (value ? pathPartOf(evaluate(value, scope)) : ''), scope.run);
    }, ''),
  );
}

/** chalk's templates write a style as `{bold Usage}`. */
function withoutStyles(text: Value): Value {
  return typeof text === 'string' ? text.replace(/\{[a-z][\w.]* ([^{}]*)\}/g, '$1') : text;
}

function lowerList({ elements }: ES.ArrayExpression): Expression {
  const items = elements.map(lowerItem);
  const spreads = items.some(({ spread }) => spread);
  return special((scope) => {
    const list = evaluateItems(items, scope).positional;
    if (!spreads) return list.includes(ARGV) ? asTuple(list) : list;
    return list.length === 1 && list[0] === ARGV ? ARGV : list;
  });
}

export function lowerRecord({ properties }: ES.ObjectExpression, lowerValue = lower): Expression {
  const steps = properties.map((property): ((record: Dictionary, scope: Scope) => void) => {
    if (property.type === 'SpreadElement') {
      const source = lower(property.argument);
      return (record, scope) => {
        const value = evaluate(source, scope);
        scope.run.regardless(() => copyProperties(record, value, scope.run));
      };
    }
    const [keyIn, syntax] = [
      lowerKey(property.key, property.computed),
      (property.kind === 'init' ? lowerValue : lower)(property.value, nameOf(property.key)),
    ];
    return (record, scope) => {
      if (property.kind === 'set') return;
      const [key, value] = [keyIn(scope), evaluate(syntax, scope)];
      if (property.kind === 'get')
        record.set(key, new Getter((self) => callWith(value, self ?? record, given(), scope.run)));
      else if (property.computed || key === '__proto__')
        scope.run.regardless(() => setProperty(record, key, value, scope.run));
      else record.set(key, value);
    };
  });
  return special((scope) => {
    const record: Dictionary = new Map();
    for (const step of steps) step(record, scope);
    return record;
  });
}

function lowerAssignment({ operator, left, right }: ES.AssignmentExpression): Expression {
  const name = nameOf(left.type === 'MemberExpression' ? left.property : left);
  const [target, value, sign] = [lowerTarget(left, false), lower(right, name), operator.slice(0, -1)];
  if (sign === '') return assignment(target, value, false);
  const [current, logical] = [lower(left), LOGICAL[sign]];
  if (logical) return binary(logical, current, assignment(target, value, false));
  const result = special((scope) => operate(sign, evaluate(current, scope), evaluate(value, scope), scope.run));
  return assignment(target, result, false);
}

function lowerUpdate({ operator, argument, prefix }: ES.UpdateExpression): Expression {
  const [target, current] = [lowerTarget(argument, false), lower(argument)];
  return special((scope) => {
    const before = numberOf(evaluate(current, scope));
    const after = before === undefined ? undefined : before + (operator === '++' ? 1 : -1);
    assign(target, after, scope, false);
    return prefix ? after : before;
  });
}

/** In a loop, since a long text may be thousands of pieces with `+` between them. */
function lowerBinary(node: ES.BinaryExpression): Expression {
  if (HAS_SCRIPT_PATH.test(textOf(node))) return constant(true);
  const operations: [operator: string, right: Expression][] = [];
  let left: ES.AnyNode = node;
  for (; left.type === 'BinaryExpression'; left = left.left) operations.push([left.operator, lower(left.right)]);
  const start = lower(left);
  return special((scope) =>
    operations.reduceRight(
      (value, [operator, right]) => {
        const other = evaluate(right, scope);
        scope.run.callerPath = scope.path;
        return operate(operator, value, other, scope.run);
      },
      evaluate(start, scope),
    ),
  );
}

function lowerUnary({ operator, argument }: ES.UnaryExpression): Expression {
  if (operator === '!') return { kind: 'not', operand: lowerTest(argument) };
  if (operator === 'delete' && argument.type === 'MemberExpression') {
    const [object, keyIn] = [lower(argument.object), lowerKey(argument.property, argument.computed)];
    return special((scope) => void deleteProperty(evaluate(object, scope), keyIn(scope), scope.run));
  }
  const operand = lower(argument);
  return special((scope) => {
    const value = evaluate(operand, scope);
    if (operator === 'void') return null;
    if (operator === 'typeof') return typeOf(value, scope.run);
    return operator === '~' ? operate('^', value, -1, scope.run) : operate(operator, 0, numberOf(value), scope.run);
  });
}

/** A generator runs to its end at once, and gives a list. In one that stands for an async function, this is `await`. */
function lowerYield({ argument, delegate }: ES.YieldExpression): Expression {
  const operand = argument ? lower(argument) : constant(null);
  return special((scope) => {
    const value = evaluate(operand, scope);
    const { yielded } = scope.frame;
    if (!yielded) return value;
    const items = delegate ? itemsOf(value) : [value];
    scope.run.spend(items.length);
    scope.run.changing(yielded);
    for (const item of items) yielded.push(item);
    return value;
  });
}
