import {
  assignment,
  attribute,
  call,
  constant,
  type Expression,
  type Item,
  type Statement,
  UNKNOWN,
  variable,
} from '../../evaluate/syntax.js';
import { decodeEscapes } from '../../text.js';
import type { PythonParameter } from '../objects/functions.js';
import {
  comprehension,
  dictionary,
  formatted,
  functionOf,
  iterated,
  operation,
  sliceOf,
  subscriptOf,
  superOf,
} from './operations.js';
import { insideBrackets, type Node, splitAt } from './tree.js';

const TRANSLATES = /^(?:__?|N_|_l|(?:\w+\.)?(?:u|lazy_)?gettext(?:_lazy)?)$/;
const NEGATED: Record<string, string> = { '!=': '==', 'is not': 'is', 'not in': 'in' };

export function lower(node: Node | undefined): Expression {
  if (!node) return UNKNOWN;
  const { children } = node;
  switch (node.name) {
    case 'VariableName':
      return variable(node.text);
    case 'String':
    case 'FormatString':
      return lowerString(node);
    case 'ContinuedString':
      return { kind: 'template', parts: children.map(lower) };
    case 'Number':
      return constant(Number(node.text.replaceAll('_', '')));
    case 'Boolean':
      return constant(node.text === 'True');
    case 'None':
      return constant(null);
    case 'ParenthesizedExpression':
    case 'AwaitExpression':
      return lower(children[1]);
    case 'TupleExpression':
    case 'ArrayExpression':
    case 'SetExpression':
      return { kind: 'list', items: lowerItems(insideBrackets(node)) };
    case 'DictionaryExpression':
      return dictionary(
        splitAt(insideBrackets(node), ',').map((run) => ({
          key: run[0]?.name === '**' ? undefined : lower(run[0]),
          value: lower(run.at(-1)),
        })),
      );
    case 'ComprehensionExpression':
    case 'ArrayComprehensionExpression':
    case 'SetComprehensionExpression':
      return lowerComprehension(insideBrackets(node));
    case 'DictionaryComprehensionExpression':
      return call(variable('dict'), lowerComprehension(insideBrackets(node)));
    case 'CallExpression':
      // Programs define their own translation functions, but give them the same names.
      if (TRANSLATES.test(children[0]?.text ?? '')) return lowerArguments(children[1])[0]?.value ?? UNKNOWN;
      if (children[0]?.text === 'super') return superOf(lowerArguments(children[1]));
      return { kind: 'call', callee: lower(children[0]), items: lowerArguments(children[1]) };
    case 'MemberExpression':
      return lowerMember(children);
    case 'BinaryExpression':
      return isLogical(node) ? lowerLogical(logicalTokens(node), 'or') : lowerBinary(children);
    case 'UnaryExpression':
      if (isLogical(node)) return lowerLogical(logicalTokens(node), 'or');
      return operation(children[0]?.text ?? '', constant(0), lower(children[1]));
    case 'ConditionalExpression':
      return { kind: 'conditional', yes: lower(children[0]), test: lower(children[2]), no: lower(children[4]) };
    case 'NamedExpression':
      return assignment(lower(children[0]), lower(children[2]), true);
    case 'LambdaExpression':
      return lowerLambda(children);
    case 'YieldExpression':
    case 'YieldStatement':
      return children[1]?.name === 'from'
        ? { kind: 'yield', item: { value: lower(children[2]), spread: 'list' } }
        : { kind: 'yield', item: { value: lowerSequence(children.slice(1)) } };
    default:
      return UNKNOWN;
  }
}

/** One expression, or several that commas make a tuple of. */
export function lowerSequence(nodes: Node[]): Expression {
  return nodes.some((node) => node.name === ',') ? { kind: 'list', items: lowerItems(nodes) } : lower(nodes[0]);
}

export function lowerArguments(list: Node | undefined): Item[] {
  const nodes = list ? insideBrackets(list) : [];
  return nodes.some((node) => node.name === 'for') ? [{ value: lowerComprehension(nodes) }] : lowerItems(nodes);
}

/** The grammar has no node for a `/`, so that is looked for in the text after each comma. */
export function lowerParameters(list: Node | undefined): PythonParameter[] {
  if (!list) return [];
  const nodes = list.text.startsWith('(') ? insideBrackets(list) : list.children;
  const precedesSlash = ({ name, from }: Node) => name === ',' && /^,\s*\//.test(list.text.slice(from - list.from));
  const slash = nodes.find(precedesSlash)?.from ?? -1;
  return splitAt(nodes, ',').flatMap((run): PythonParameter[] => {
    const name = run.find((node) => node.name === 'VariableName');
    const rest = run[0]?.text === '*' ? 'list' : run[0]?.text === '**' ? 'record' : undefined;
    const annotation = run.find((node) => node.name === 'TypeDef')?.children.at(-1);
    const hasDefault = run.some((node) => node.name === 'AssignOp');
    if (!name && !rest) return [];
    const fallback = hasDefault ? lower(run.at(-1)) : undefined;
    return [
      {
        target: variable(name?.text ?? '*'),
        rest,
        fallback,
        annotation: annotation && lower(annotation),
        isPositionalOnly: (run[0] as Node).from < slash,
      },
    ];
  });
}

function lowerItems(nodes: Node[]): Item[] {
  return splitAt(nodes, ',').map(([first, second, third]): Item => {
    if (first?.name === '*') return { value: lower(second), spread: 'list' };
    if (first?.name === '**') return { value: lower(second), spread: 'record' };
    if (second?.text === ':=') return { value: assignment(lower(first), lower(third), true) };
    return second?.name === 'AssignOp' ? { name: first?.text, value: lower(third) } : { value: lower(first) };
  });
}

function lowerMember([owner, accessor, property]: Node[]): Expression {
  const object = lower(owner);
  if (accessor?.name !== 'Subscript') return attribute(object, property?.text ?? '');
  if (owner?.text === 'sys.argv' && accessor.text === '[0]') return variable('%program');
  const inside = insideBrackets(accessor);
  const parts = inside[0]?.name === 'Slice' ? inside[0].children : inside;
  const colon = parts.findIndex((node) => node.name === ':');
  if (colon < 0) return subscriptOf(object, lowerSequence(inside));
  const bound = (node: Node | undefined) => (node && node.name !== ':' ? lower(node) : constant(null));
  return sliceOf(object, bound(parts[colon - 1]), bound(parts[colon + 1]));
}

function isLogical({ name, children }: Node): boolean {
  if (name === 'UnaryExpression') return children[0]?.name === 'not';
  return name === 'BinaryExpression' && /^(?:and|or)$/.test(children[1]?.name ?? '');
}

/** The grammar reads `not a or b` as `not (a or b)`, so such an expression is flattened and grouped again. */
function logicalTokens(node: Node): Node[] {
  return isLogical(node) ? node.children.flatMap(logicalTokens) : [node];
}

function lowerLogical(tokens: Node[], operator: 'or' | 'and'): Expression {
  const negated = (run: Node[]): Expression =>
    run.slice(0, -1).reduce<Expression>((operand) => ({ kind: 'not', operand }), lower(run.at(-1)));
  const [first = UNKNOWN, ...rest] = splitAt(tokens, operator).map((run) =>
    operator === 'or' ? lowerLogical(run, 'and') : negated(run),
  );
  return rest.reduce((left, right) => operation(operator, left, right), first);
}

function lowerBinary(children: Node[]): Expression {
  const written = children
    .slice(1, -1)
    .map((node) => node.text)
    .join(' ');
  const result = operation(NEGATED[written] ?? written, lower(children[0]), lower(children.at(-1)));
  return written in NEGATED ? { kind: 'not', operand: result } : result;
}

/** A generator is worked out at once too. That of a dictionary gives pairs. */
function lowerComprehension(nodes: Node[]): Expression {
  const starts = nodes.flatMap((node, at) => (node.name === 'for' || node.name === 'if' ? [at] : []));
  const element = nodes.slice(0, starts[0]);
  const pair: Expression = { kind: 'list', items: [{ value: lower(element[0]) }, { value: lower(element[2]) }] };
  const value = element[1]?.name === ':' ? pair : lower(element[0]);
  return comprehension(value, (add) =>
    starts.reduceRight<Statement>((inner, start, position) => {
      const clause = nodes.slice(start + 1, starts[position + 1]);
      if (nodes[start]?.name === 'if') return { kind: 'if', test: lower(clause[0]), yes: () => [inner] };
      const [target = [], items = []] = splitAt(clause, 'in');
      return { kind: 'each', target: lowerSequence(target), items: iterated(lower(items[0])), body: () => [inner] };
    }, add),
  );
}

function lowerLambda(children: Node[]): Expression {
  const parameters = lowerParameters(children[1]);
  const body: Statement[] = [{ kind: 'return', value: lower(children.at(-1)) }];
  return functionOf({ name: '', receiver: 'first', parameters: () => parameters, body: () => body });
}

function lowerString({ name, text, from, children }: Node): Expression {
  const [opening = '', prefix = '', quote = ''] = /^([a-z]*)("""|'''|["'])/i.exec(text) ?? [];
  const literal = (start: number, end: number): Expression => {
    const raw = name === 'String' ? text.slice(start, end) : text.slice(start, end).replace(/([{}])\1/g, '$1');
    return constant(/r/i.test(prefix) ? raw : decodeEscapes(raw));
  };
  const parts: Expression[] = [];
  let at = opening.length;
  for (const child of children.filter((each) => each.name === 'FormatReplacement')) {
    const isRepr = child.children.some((each) => each.text === '!r');
    parts.push(literal(at, child.from - from), formatted(lower(child.children[1]), isRepr));
    at = child.from - from + child.text.length;
  }
  const last = literal(at, text.length - quote.length);
  return parts.length === 0 ? last : { kind: 'template', parts: [...parts, last] };
}
