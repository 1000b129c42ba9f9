import type { Value } from '../../evaluate/values.js';
import { Argument, Argv } from '../command-line.js';
import { matchesAny } from '../core/comparing.js';
import { each, toList } from '../core/lists.js';
import type { RubyRun } from '../ruby-run.js';
import { assign, placeOf } from './assignments.js';
import { findMethod } from './calls.js';
import { constantOf, findConstant } from './constants.js';
import { evaluate, evaluateItems, type Rules } from './evaluate.js';
import { Exit, type Frame, Jump } from './frame.js';
import { Block, RubyObject } from './objects.js';
import { is, type Node, type NodeOf } from './prism.js';

type Truth = boolean | undefined;

/** One way through an `if` or `case`. The last one's test is always true. */
interface Arm {
  test(): Truth;
  body: Node | null;
}

/** Enough to get through the known words of a command line, or a table. A loop that goes on is left. */
const MAX_ROUNDS = 200;

export function negate(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** Takes the arm whose test holds, or else each one whose test may. */
function choose(arms: Iterable<Arm>, frame: Frame): Value {
  const { run } = frame;
  const values: Value[] = [];
  let jump: Jump | undefined;
  for (const arm of arms) {
    const [truth, body] = run.byHand.watch(arm.test, () => evaluate(arm.body, frame));
    if (truth === false) continue;
    if (truth && values.length === 0 && !jump) return body();
    const outcome = arm.body ? run.maybe(body) : body();
    if (!(outcome instanceof Jump)) values.push(outcome);
    else if (!jump || outcome.exit.number > jump.exit.number) jump = outcome;
    if (truth) break;
  }
  if (values.length === 0 && jump) throw jump;
  return run.oneOf(values);
}

/** The truth of a condition can be known where its value is not, as in `unknown && false`. */
function test(node: Node, frame: Frame): Truth {
  if (is(node, 'ParenthesesNode') && is(node.body, 'StatementsNode') && node.body.body.length === 1) {
    return test(node.body.body[0] as Node, frame);
  }
  if (is(node, 'CallNode') && node.name === '!' && node.receiver) return negate(test(node.receiver, frame));
  const decides = is(node, 'OrNode');
  if (!decides && !is(node, 'AndNode')) return frame.run.truthOf(evaluate(node, frame));
  const { left, right } = node as NodeOf<'AndNode'>;
  const first = test(left, frame);
  if (first !== undefined) return first === decides ? first : test(right, frame);
  return frame.run.maybeValue(() => test(right, frame)) === decides ? decides : undefined;
}

function logical({ left, right }: NodeOf<'AndNode' | 'OrNode'>, frame: Frame, decides: boolean): Value {
  const { run } = frame;
  const first = evaluate(left, frame);
  const truth = run.truthOf(first);
  if (truth !== undefined) return truth === decides ? first : evaluate(right, frame);
  const second = run.maybe(() => evaluate(right, frame));
  if (second instanceof Jump) return first;
  if (decides) return second === true || run.either(second, first);
  return run.truthOf(second) === false ? second : run.either(undefined, second);
}

function* armsOfIf(first: NodeOf<'IfNode'>, frame: Frame): Iterable<Arm> {
  let node: Node | null = first;
  while (is(node, 'IfNode')) {
    const { predicate, statements, subsequent }: NodeOf<'IfNode'> = node;
    yield { test: () => test(predicate, frame), body: statements };
    node = subsequent;
  }
  yield otherwise(node);
}

function otherwise(body: Node | null): Arm {
  return { test: () => true, body };
}

function evaluateCase({ predicate, conditions, elseClause }: NodeOf<'CaseNode'>, frame: Frame): Value {
  const subject = evaluate(predicate, frame);
  const arms = (conditions as NodeOf<'WhenNode'>[]).map((when) => ({
    test: () => {
      const wanted = evaluateItems(when.conditions, frame);
      return predicate ? matchesAny(frame, subject, wanted) : some(wanted.map((each) => frame.run.truthOf(each)));
    },
    body: when.statements,
  }));
  return choose([...arms, otherwise(elseClause)], frame);
}

export function some(truths: Truth[]): Truth {
  return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
}

export function every(truths: Truth[]): Truth {
  return negate(some(truths.map(negate)));
}

/** `case ... in`. Alternatives, lists and plain values are matched; what other patterns bind is unknown. */
function matchPattern(pattern: Node, subject: Value, frame: Frame): Truth {
  if (is(pattern, 'LocalVariableTargetNode')) {
    assign(pattern, subject, frame);
    return true;
  }
  if (is(pattern, 'AlternationPatternNode')) {
    return some([pattern.left, pattern.right].map((side) => matchPattern(side, subject, frame)));
  }
  if (is(pattern, 'ArrayPatternNode') && subject instanceof Argv) {
    const line = subject.copy();
    const truths = pattern.requireds.map((item) => matchPattern(item, line.shift(), frame));
    if (is(pattern.rest, 'SplatNode') && pattern.rest.expression) assign(pattern.rest.expression, line, frame);
    return every([...truths, pattern.rest ? true : undefined]);
  }
  if (is(pattern, 'StringNode') || is(pattern, 'SymbolNode') || is(pattern, 'RegularExpressionNode')) {
    return matchesAny(frame, subject, [evaluate(pattern, frame)]);
  }
  for (const part of pattern.compactChildNodes()) matchPattern(part, undefined, frame);
  return undefined;
}

/** Goes round while the condition is known to hold, and once more if it may. */
export function repeat(run: RubyRun, holds: () => Truth, round: () => Value): Value {
  for (let rounds = 0; rounds < MAX_ROUNDS; rounds++) {
    const truth = holds();
    if (truth === undefined) run.maybe(round);
    if (!truth) return null;
    const { clock } = run;
    round();
    // A `break` that may have been taken is the only way out of `loop do`, and the next round would be the same.
    if (run.clock !== clock && rounds >= run.words.length + 1) break;
  }
  return undefined;
}

/** Evaluates a loop that is no block, and so has no variables of its own. */
function loop(frame: Frame, body: Node | null, rounds: (round: () => Value) => Value): Value {
  const end = new Exit();
  return end.around(frame.run, () =>
    rounds(() => {
      const next = new Exit();
      return next.around(frame.run, () => evaluate(body, { ...frame, exits: { ...frame.exits, next, break: end } }));
    }),
  );
}

function evaluateWhile(node: NodeOf<'WhileNode' | 'UntilNode'>, frame: Frame): Value {
  const holds = () => (is(node, 'UntilNode') ? negate : (truth: Truth) => truth)(test(node.predicate, frame));
  return loop(frame, node.statements, (round) => {
    if (node.isBeginModifier()) round();
    return repeat(frame.run, holds, round);
  });
}

function jump(kind: keyof Frame['exits']) {
  return ({ arguments_ }: NodeOf<'ReturnNode' | 'NextNode' | 'BreakNode'>, frame: Frame): Value => {
    const values = evaluateItems(arguments_?.arguments_ ?? [], frame);
    const exit = [frame.exits[kind], frame.exits.next, frame.exits.file].find((each) => each?.isOpen);
    if (!exit) return undefined;
    exit.results.push(values.length > 1 ? values : values.length === 1 ? values[0] : null);
    throw new Jump(exit);
  };
}

/** Nothing is taken to be raised, except by the `require` of a file that is missing. */
function evaluateBegin(node: NodeOf<'BeginNode'>, frame: Frame): Value {
  const { run } = frame;
  const { failures } = run.loader;
  const isProbe =
    node.rescueClause && node.statements?.body.every((each) => is(each, 'CallNode') && each.name === 'require');
  if (isProbe) run.loader.probing = frame.file;
  const value = evaluate(node.statements, frame);
  if (isProbe) run.loader.probing = undefined;
  for (let clause = node.rescueClause; clause && run.loader.failures > failures; clause = clause.subsequent) {
    if (!clause.exceptions.some((each) => is(each, 'ConstantReadNode') && each.name === 'LoadError')) continue;
    run.loader.failures = failures;
    return run.maybeValue(() => evaluate((clause as NodeOf<'RescueNode'>).statements, frame));
  }
  return node.elseClause ? evaluate(node.elseClause, frame) : value;
}

function isDefined(node: Node, frame: Frame): Truth {
  const { run, self } = frame;
  if (is(node, 'ConstantReadNode')) return findConstant(node.name, frame, false) !== undefined;
  if (is(node, 'ConstantPathNode')) {
    if (node.parent && isDefined(node.parent, frame) === false) return false;
    const parent = node.parent ? evaluate(node.parent, frame) : run.classes.object;
    return constantOf(parent, node.name ?? '', frame, false) !== undefined;
  }
  if (is(node, 'InstanceVariableReadNode')) return self instanceof RubyObject && self.variables.has(node.name);
  if (is(node, 'YieldNode')) return frame.method?.call.block instanceof Block;
  if (is(node, 'CallNode')) return node.receiver || !findMethod(run, self, node.name) ? undefined : true;
  const value = placeOf(node, frame)?.read();
  return value === undefined || value instanceof Argument ? undefined : value !== null;
}

export const controlFlow = (): Rules => ({
  IfNode: (node, frame) => choose(armsOfIf(node, frame), frame),
  UnlessNode: ({ predicate, statements, elseClause }, frame) =>
    choose([{ test: () => test(predicate, frame), body: elseClause }, otherwise(statements)], frame),
  ElseNode: ({ statements }, frame) => evaluate(statements, frame),
  CaseNode: evaluateCase,
  CaseMatchNode: ({ predicate, conditions, elseClause }, frame) => {
    const subject = evaluate(predicate, frame);
    const arms = (conditions as NodeOf<'InNode'>[]).map(({ pattern, statements }) => ({
      test: () => matchPattern(pattern, subject, frame),
      body: statements,
    }));
    return choose([...arms, otherwise(elseClause)], frame);
  },
  AndNode: (node, frame) => logical(node, frame, false),
  OrNode: (node, frame) => logical(node, frame, true),
  WhileNode: evaluateWhile,
  UntilNode: evaluateWhile,
  ForNode: ({ index, collection, statements }, frame) =>
    loop(frame, statements, (round) =>
      each(frame, toList(evaluate(collection, frame)), (item) => {
        assign(index, item, frame);
        return round();
      }),
    ),
  ReturnNode: jump('return'),
  NextNode: jump('next'),
  BreakNode: jump('break'),
  BeginNode: evaluateBegin,
  RescueModifierNode: ({ expression }, frame) => evaluate(expression, frame),
  PreExecutionNode: ({ statements }, frame) => evaluate(statements, frame),
  DefinedNode: ({ value }, frame) => {
    const truth = isDefined(value, frame);
    return truth === undefined ? undefined : truth ? 'expression' : null;
  },
});
