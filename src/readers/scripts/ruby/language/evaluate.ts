import type { Value } from '../../evaluate/values.js';
import { Nesting } from '../../nesting.js';
import { Rest } from '../command-line.js';
import { toList } from '../core/lists.js';
import { Pattern } from '../core/patterns.js';
import { concatenate, toText } from '../core/strings.js';
import { assignments } from './assignments.js';
import { calls } from './calls.js';
import { controlFlow } from './control-flow.js';
import { definitions } from './definitions.js';
import type { Frame } from './frame.js';
import { Hash, Range, Sym } from './objects.js';
import { is, KINDS, type Kind, type Node, type NodeOf } from './prism.js';

/** What each kind of node evaluates to. One that is not listed is unknown. */
export type Rules = { [K in Kind]?: (node: NodeOf<K>, frame: Frame) => Value };

type Rule = ((node: never, frame: Frame) => Value) | undefined;

/** By the class of the node. Made on first use, since the files of the rules import this one. */
let rules: Map<unknown, Rule> | undefined;

function allRules(): Map<unknown, Rule> {
  const all: Rules = { ...LITERALS, ...assignments(), ...controlFlow(), ...calls(), ...definitions() };
  return new Map([...KINDS].map(([type, kind]) => [type, all[kind as Kind]]));
}

/** Of expressions and the calls between them together. */
const nesting = new Nesting(600);

export function evaluate(node: Node | null, frame: Frame): Value {
  if (!node) return null;
  frame.run.spend(1);
  rules ??= allRules();
  if (!nesting.enter()) return undefined;
  try {
    return rules.get(node.constructor)?.(node as never, frame);
  } finally {
    nesting.leave();
  }
}

/** The items of a list or the arguments of a call, with each `*list` spread. */
export function evaluateItems(nodes: readonly Node[], frame: Frame): Value[] {
  const items: Value[] = [];
  for (const node of nodes) {
    if (is(node, 'SplatNode') || is(node, 'ForwardingArgumentsNode')) {
      const list = is(node, 'SplatNode') && node.expression ? evaluate(node.expression, frame) : anonymous('*', frame);
      const spread = toList(list);
      frame.run.spend(spread.length);
      for (const item of spread) items.push(item);
    } else {
      const value = evaluate(node, frame);
      const isNoKeywords = is(node, 'KeywordHashNode') && value instanceof Hash && value.variables.size === 0;
      if (!isNoKeywords) items.push(value);
    }
  }
  return items;
}

/** What a method has been given for a parameter without a name: `*` or `**`. */
function anonymous(name: string, frame: Frame): Value {
  return frame.outer && !frame.variables.has(name) ? anonymous(name, frame.outer) : frame.variables.get(name);
}

function hash({ elements }: NodeOf<'HashNode' | 'KeywordHashNode'>, frame: Frame): Value {
  const pairs = elements.flatMap((element): [Value, Value][] => {
    if (is(element, 'AssocNode')) return [[evaluate(element.key, frame), evaluate(element.value, frame)]];
    const { value } = element as NodeOf<'AssocSplatNode'>;
    const spread = value ? evaluate(value, frame) : anonymous('**', frame);
    return spread instanceof Hash ? spread.pairs : spread === null ? [] : [[undefined, undefined]];
  });
  return frame.run.hash(pairs);
}

function interpolate({ parts }: { parts: Node[] }, frame: Frame): string {
  return concatenate(
    frame.run,
    parts.map((part) => toText(evaluate(part, frame), frame)),
  );
}

const LITERALS: Rules = {
  NilNode: () => null,
  TrueNode: () => true,
  FalseNode: () => false,
  IntegerNode: ({ value }) => Number(value),
  FloatNode: ({ value }) => value,
  SelfNode: (_, { self }) => self,
  SourceFileNode: (_, { file, run }) => (file === run.sources.script ? run.sources.invokedAs : file.path),
  StringNode: ({ unescaped }) => unescaped.value,
  SymbolNode: ({ unescaped }) => new Sym(unescaped.value),
  InterpolatedStringNode: interpolate,
  InterpolatedSymbolNode: (node, frame) => new Sym(interpolate(node, frame)),
  EmbeddedStatementsNode: ({ statements }, frame) => evaluate(statements, frame),
  EmbeddedVariableNode: ({ variable }, frame) => evaluate(variable, frame),
  RegularExpressionNode: (node) => new Pattern(node.unescaped.value, node),
  InterpolatedRegularExpressionNode: (node, frame) => new Pattern(interpolate(node, frame), node),
  RangeNode: (node, frame) => new Range(evaluate(node.left, frame), evaluate(node.right, frame), node.isExcludeEnd()),
  ArrayNode: ({ elements }, frame) => {
    const items = evaluateItems(elements, frame);
    return items.length === 1 && items[0] instanceof Rest ? items[0].argv : items;
  },
  HashNode: hash,
  KeywordHashNode: hash,
  ImplicitNode: ({ value }, frame) => evaluate(value, frame),
  ParenthesesNode: ({ body }, frame) => evaluate(body, frame),
  ShareableConstantNode: ({ write }, frame) => evaluate(write, frame),
  StatementsNode: ({ body }, frame) => body.reduce<Value>((_, statement) => evaluate(statement, frame), null),
};
