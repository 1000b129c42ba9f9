import type * as ES from 'acorn';
import { CONSTRUCTOR } from '../evaluate/classes.js';
import {
  assignment,
  attribute,
  binary,
  call,
  constant,
  type Entry,
  type Expression,
  evaluation,
  type Item,
  type Parameter,
  type Statement,
  UNKNOWN,
  variable,
} from '../evaluate/syntax.js';
import { once } from '../text.js';
import { lowerBody } from './lower-statements.js';

const OPERATORS: Record<string, string> = { '===': '==', '&&': 'and', '||': 'or' };
/** What compilers wrap `require` in, to make an ES module of the result. */
const INTEROP =
  /^_*(?:import(?:Default|Star)|interopRequire(?:Default|Wildcard)|interop(?:Default|Namespace)\w*|toESM)(?:\$\d+)?$/;

/** A library's class that a bundler has copied in, by a method that only it has. */
const BUNDLED = new Map<string, Expression>([
  ['_findOption', attribute({ kind: 'import', module: 'commander' }, 'Command')],
  ['makeOptionMandatory', attribute({ kind: 'import', module: 'commander' }, 'Option')],
  ['runMatchedCommand', { kind: 'import', module: 'cac' }],
]);

export function lower(node: ES.AnyNode | null | undefined): Expression {
  if (!node) return UNKNOWN;
  switch (node.type) {
    case 'Literal':
      return node.regex || node.bigint ? UNKNOWN : constant(node.value as string | number | boolean | null);
    case 'Identifier':
      return node.name === 'undefined' ? constant(null) : variable(node.name);
    case 'ThisExpression':
      return variable('this');
    case 'Super':
      return variable('super');
    case 'MetaProperty':
      return variable('%meta');
    case 'TemplateLiteral':
      return {
        kind: 'template',
        parts: node.quasis.flatMap(({ value, tail }, at) => [
          constant(value.cooked ?? ''),
          ...(tail ? [] : [lower(node.expressions[at])]),
        ]),
      };
    case 'TaggedTemplateExpression':
      return lower(node.quasi);
    case 'ArrayExpression':
    case 'ArrayPattern':
      return { kind: 'list', items: node.elements.map(lowerItem) };
    case 'ObjectExpression':
    case 'ObjectPattern':
      return { kind: 'record', entries: node.properties.map(lowerEntry) };
    case 'MemberExpression':
      return node.computed
        ? { kind: 'index', object: lower(node.object), key: lower(node.property) }
        : attribute(lower(node.object), nameOf(node.property));
    case 'CallExpression':
    case 'NewExpression':
      return lowerCall(node);
    case 'ImportExpression':
      return call(variable('%import'), lower(node.source), variable('__filename'));
    case 'FunctionExpression':
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return lowerFunction(node);
    case 'ClassExpression':
    case 'ClassDeclaration':
      return lowerClass(node);
    case 'AssignmentPattern':
      return assignment(lower(node.left), lower(node.right), true);
    case 'AssignmentExpression': {
      const [target, value, operator] = [lower(node.left), lower(node.right), node.operator.slice(0, -1)];
      return assignment(target, operator ? binary(OPERATORS[operator] ?? operator, target, value) : value, false);
    }
    case 'UpdateExpression':
      return assignment(lower(node.argument), UNKNOWN, false);
    case 'BinaryExpression':
    case 'LogicalExpression': {
      const [left, right] = [lower(node.left), lower(node.right)];
      if (node.operator.startsWith('!=')) return { kind: 'not', operand: binary('==', left, right) };
      return binary(OPERATORS[node.operator] ?? node.operator, left, right);
    }
    case 'UnaryExpression':
      if (node.operator === '!') return { kind: 'not', operand: lower(node.argument) };
      if (node.operator === 'typeof') return call(variable('%typeof'), lower(node.argument));
      return node.operator === 'void'
        ? last([lower(node.argument), constant(null)])
        : { kind: 'opaque', parts: [lower(node.argument)] };
    case 'ConditionalExpression':
      return { kind: 'conditional', test: lower(node.test), yes: lower(node.consequent), no: lower(node.alternate) };
    case 'SequenceExpression':
      return last(node.expressions.map(lower));
    // A generator is nearly always an async function, compiled.
    case 'AwaitExpression':
    case 'YieldExpression':
      return lower(node.argument);
    case 'ChainExpression':
      return lower(node.expression);
    default:
      return UNKNOWN;
  }
}

export function nameOf(node: ES.AnyNode | null | undefined): string {
  if (node?.type === 'Literal') return String(node.value);
  return node?.type === 'Identifier' ? node.name : node?.type === 'PrivateIdentifier' ? `#${node.name}` : '';
}

function last(values: Expression[]): Expression {
  return { kind: 'index', object: { kind: 'list', items: values.map((value) => ({ value })) }, key: constant(-1) };
}

function lowerItem(node: ES.AnyNode | null): Item {
  const isSpread = node?.type === 'SpreadElement' || node?.type === 'RestElement';
  return isSpread ? { value: lower(node.argument), spread: 'list' } : { value: lower(node) };
}

function lowerEntry(node: ES.Property | ES.AssignmentProperty | ES.SpreadElement | ES.RestElement): Entry {
  if (node.type !== 'Property') return { value: lower(node.argument) };
  return {
    key: node.computed ? lower(node.key) : constant(nameOf(node.key)),
    value: node.kind === 'init' ? lower(node.value) : UNKNOWN,
  };
}

function lowerCall({ callee, arguments: args }: ES.CallExpression | ES.NewExpression): Expression {
  const method = callee.type === 'MemberExpression' && !callee.computed ? nameOf(callee.property) : '';
  // A promise is taken for its value.
  if (callee.type === 'MemberExpression' && /^(?:then|catch|finally)$/.test(method)) {
    return method === 'then' ? call(lower(args[0]), lower(callee.object)) : lower(callee.object);
  }
  const name = method || nameOf(callee);
  if (INTEROP.test(name)) return call(variable('%interop'), lower(args[0]));
  if (name === '__awaiter' || name === '__async') return call(attribute(lower(args.at(-1)), 'call'), lower(args[0]));
  if (name === '__exportStar') return call(attribute(variable('Object'), 'assign'), lower(args[1]), lower(args[0]));
  return { kind: 'call', callee: lower(callee), items: args.map(lowerItem) };
}

function lowerFunction(node: ES.Function): Expression {
  const parameters = once(() =>
    node.params.map((parameter): Parameter => {
      if (parameter.type === 'RestElement') return { target: lower(parameter.argument), rest: 'list' };
      return parameter.type === 'AssignmentPattern'
        ? { target: lower(parameter.left), fallback: lower(parameter.right) }
        : { target: lower(parameter) };
    }),
  );
  const { body } = node;
  const block =
    body.type === 'BlockStatement'
      ? lowerBody(body.body)
      : once((): Statement[] => [{ kind: 'return', value: lower(body) }]);
  const receiver = node.type === 'ArrowFunctionExpression' ? 'none' : 'this';
  return { kind: 'function', definition: { name: node.id?.name ?? '', receiver, parameters, body: block } };
}

function lowerClass({ id, superClass, body: { body: members } }: ES.Class): Expression {
  const bundled = members.map((member) => BUNDLED.get('key' in member ? nameOf(member.key) : '')).find(Boolean);
  if (bundled) return bundled;
  const isField = (member: ES.AnyNode): member is ES.PropertyDefinition =>
    member.type === 'PropertyDefinition' && !member.static;
  const body = once(() =>
    members.flatMap((member): Statement[] => {
      if (member.type === 'StaticBlock' || isField(member) || ('kind' in member && member.kind === 'set')) return [];
      const kind = 'kind' in member ? member.kind : 'method';
      const subject = lower(member.value);
      const value: Expression =
        kind === 'get' ? { kind: 'decorated', decorators: [variable('property')], subject } : subject;
      return [{ kind: 'define', name: kind === 'constructor' ? CONSTRUCTOR : nameOf(member.key), value }];
    }),
  );
  const fields = once(() =>
    members
      .filter(isField)
      .map(({ key, value }) =>
        evaluation(assignment(attribute(variable('this'), nameOf(key)), value ? lower(value) : constant(null), false)),
      ),
  );
  return { kind: 'class', name: id?.name ?? '', bases: superClass ? [lower(superClass)] : [], body, fields };
}
