import type { Value } from '../../evaluate/values.js';
import { argvIn, Rest } from '../command-line.js';
import { toList } from '../core/lists.js';
import { assign } from './assignments.js';
import { evaluate } from './evaluate.js';
import type { Frame } from './frame.js';
import { type Block, Hash, Sym } from './objects.js';
import { is, type Node, type NodeOf } from './prism.js';

type Parameters = NodeOf<'ParametersNode'>;
type Keyword = NodeOf<'OptionalKeywordParameterNode' | 'RequiredKeywordParameterNode'>;

/** A block that is no lambda `spreads` a single list over several parameters. */
export function bindParameters(
  node: Node | null,
  given: Value[],
  block: Block | undefined,
  frame: Frame,
  spreads = false,
) {
  const parameters = is(node, 'BlockParametersNode') ? node.parameters : node;
  if (!parameters) return;
  const count = is(parameters, 'ParametersNode')
    ? parameters.requireds.length + parameters.optionals.length + Number(parameters.rest !== null)
    : is(parameters, 'NumberedParametersNode')
      ? parameters.maximum
      : 1;
  const [first] = given;
  const isSpread = spreads && count > 1 && given.length === 1 && (Array.isArray(first) || first === undefined);
  const args = [...(isSpread ? toList(first) : given)];
  if (is(parameters, 'ParametersNode')) bindNamed(parameters, args, block, frame);
  else for (let at = 0; at < count; at++) frame.variables.set(`_${at + 1}`, args[at]);
}

function bindNamed(parameters: Parameters, args: Value[], block: Block | undefined, frame: Frame): void {
  const { requireds, optionals, rest, posts, keywords, keywordRest } = parameters;
  const { run, variables } = frame;
  const takesKeywords = keywords.length > 0 || is(keywordRest, 'KeywordRestParameterNode');
  const hasKeywords = takesKeywords && args.length > requireds.length && args.at(-1) instanceof Hash;
  const named = hasKeywords ? (args.pop() as Hash) : undefined;
  // An unknown value at the end may have been a list that was spread.
  const missing = args.length > 0 && args.at(-1) === undefined ? undefined : null;
  const take = (): Value => (args[0] instanceof Rest ? args[0].argv.shift() : args.length > 0 ? args.shift() : missing);
  for (const target of requireds) assign(target, take(), frame);
  const last = args.splice(Math.max(0, args.length - posts.length), posts.length);
  for (const { name, value } of optionals as NodeOf<'OptionalParameterNode'>[]) {
    variables.set(name, args.length > 0 ? take() : evaluate(value, frame));
  }
  if (is(rest, 'RestParameterNode')) {
    const isCommandLine = args.every((each) => each instanceof Rest || run.words.includes(each as string));
    variables.set(rest.name ?? '*', (isCommandLine && argvIn(run, args)) || args);
  }
  if (is(keywordRest, 'ForwardingParameterNode')) variables.set('*', args);
  posts.forEach((target, at) => {
    assign(target, last[at], frame);
  });
  const others = takesKeywords ? run.hash(named?.pairs) : undefined;
  for (const keyword of keywords as Keyword[]) {
    const isLeftOut = 'value' in keyword && !named?.has(keyword.name);
    variables.set(keyword.name, isLeftOut ? evaluate(keyword.value, frame) : named?.at(keyword.name));
    others?.delete(keyword.name);
  }
  if (is(keywordRest, 'KeywordRestParameterNode')) variables.set(keywordRest.name ?? '**', others);
  if (is(parameters.block, 'BlockParameterNode')) variables.set(parameters.block.name ?? '&', block ?? null);
}

/** What `super` without brackets passes on: the values that the method's parameters have now. */
export function currentArguments(frame: Frame): Value[] {
  if (frame.outer) return currentArguments(frame.outer);
  const { method, variables, run } = frame;
  if (!method?.parameters) return method?.call.args ?? [];
  const { requireds, optionals, rest, posts, keywords, keywordRest } = method.parameters;
  const held = (node: Node, fallback = ''): Value => variables.get(('name' in node && node.name) || fallback);
  const others = keywordRest && held(keywordRest, '**');
  const named = run.hash([
    ...(keywords as Keyword[]).map((each) => [new Sym(each.name), held(each)] as const),
    ...(others instanceof Hash ? others.pairs : []),
  ]);
  return [
    ...[...requireds, ...optionals].map((each) => held(each)),
    ...(rest ? toList(held(rest, '*')) : variables.has('*') ? toList(variables.get('*')) : []),
    ...posts.map((each) => held(each)),
    ...(named.variables.size > 0 ? [named] : []),
  ];
}

/** As `Proc#arity` counts, which libraries use to choose between `yield` and `instance_eval`. */
export function arityOf({ node }: Block): number | undefined {
  const parameters = is(node?.parameters, 'BlockParametersNode') ? node.parameters.parameters : node?.parameters;
  if (!is(parameters, 'ParametersNode')) return node && (parameters ? 1 : 0);
  const required = parameters.requireds.length + parameters.posts.length;
  return is(parameters.rest, 'RestParameterNode') ? -required - 1 : required;
}
