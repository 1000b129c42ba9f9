import type * as ES from 'acorn';
import { LIMITS } from '../../../../host/limits.js';
import { assign, evaluate } from '../../evaluate/expressions.js';
import { truthOf } from '../../evaluate/operators.js';
import type { Scope } from '../../evaluate/scope.js';
import { endOfBoth, execute } from '../../evaluate/statements.js';
import { type Body, type Completion, constant, type Expression, type Statement } from '../../evaluate/syntax.js';
import { ARGUMENT, itemsOf, type Value } from '../../evaluate/values.js';
import { once } from '../../text.js';
import { compareArgument, isArgument } from '../builtins/command-line.js';
import { areWords, followWords } from '../runtime/branches.js';
import { keysOf } from '../runtime/objects.js';
import { equals, operate } from '../runtime/operators.js';
import { later, lower, lowerTest, special } from './lower.js';
import { lowerCount } from './lower-chains.js';
import { modulesOf } from './lower-modules.js';
import { lowerTarget } from './lower-patterns.js';
import { blockOf, isLexical, lowerStatements } from './lower-statements.js';
import { nameOf, textOf } from './parse.js';

type Loop = ES.ForStatement | ES.WhileStatement | ES.DoWhileStatement;
type Execution = (scope: Scope) => Completion;

/** The variable of a call that says where its last jump goes: to a label, to a `catch`, or with '' to the nearest end. */
const JUMP = '%jump';
const THROWN = '%catch';

const REFUSES = /^[\s\S]{0,300}?(?:\bthrow\b|\bexit\([^0)]|\b(?:error|fail|die|fatal)\()/;

/** Branches, loops, jumps, `switch` and `try`. */
export function lowerControl(node: ES.AnyNode): Statement[] {
  const execution = once(() => lowerExecution(node, ''));
  return [{ kind: 'special', execute: (scope) => execution()(scope) }];
}

function lowerExecution(node: ES.AnyNode, label: string): Execution {
  switch (node.type) {
    case 'ReturnStatement': {
      const value = node.argument ? lower(node.argument) : constant(null);
      return (scope) => {
        scope.results.push(evaluate(value, scope));
        return jump('return', '', scope);
      };
    }
    case 'ThrowStatement':
      return (scope) => jump('return', THROWN, scope);
    case 'BreakStatement':
    case 'ContinueStatement':
      return (scope) => jump(node.type === 'BreakStatement' ? 'break' : 'continue', nameOf(node.label), scope);
    case 'LabeledStatement': {
      const { name } = node.label;
      const [loop, body] = [
        /^(?:For|While|DoWhile)/.test(node.body.type) && lowerExecution(node.body, name),
        blockOf(node.body),
      ];
      return (scope) => {
        const completion = loop ? loop(scope) : execute(body, scope);
        return completion === 'break' && jumpOf(scope) === name ? undefined : completion;
      };
    }
    case 'IfStatement':
      return lowerIf(node);
    case 'TryStatement':
      return lowerTry(node);
    case 'SwitchStatement':
      return lowerSwitch(node);
    case 'ForOfStatement':
    case 'ForInStatement':
      return lowerEach(node, label);
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return lowerLoop(node, label);
    default:
      return () => undefined;
  }
}

function jump(completion: Completion, target: string, { frame }: Scope): Completion {
  frame.variables.set(JUMP, target);
  return completion;
}

function jumpOf({ frame }: Scope): Value {
  return frame.variables.get(JUMP);
}

/** Whether a test can only hold (`true`), or only fail (`false`), if something is one of the words that it names. */
function singlesOutWords(test: ES.AnyNode): boolean | undefined {
  if (test.type === 'BinaryExpression') return /^[=!]==?$/.test(test.operator) ? test.operator[0] === '=' : undefined;
  if (test.type === 'CallExpression')
    return /^(?:includes|has)$/.test(nameOf((test.callee as ES.MemberExpression).property)) || undefined;
  if (test.type === 'UnaryExpression' && test.operator === '!')
    return singlesOutWords(test.argument) === true ? false : undefined;
  if (test.type !== 'LogicalExpression') return undefined;
  const [left, right, isEither] = [singlesOutWords(test.left), singlesOutWords(test.right), test.operator === '||'];
  return left === right && (left === isEither || left === true) ? left : undefined;
}

/** The words in `command === 'build' || command === 'b'` may name a subcommand. */
function lowerIf({ test, consequent, alternate }: ES.IfStatement): Execution {
  const [condition, isForWords] = [lowerTest(test), singlesOutWords(test)];
  const [yes, no] = [blockOf(consequent), alternate ? blockOf(alternate) : undefined];
  return (scope) => {
    const { run } = scope;
    const before = run.wordsCompared.length;
    const { made } = modulesOf(scope).checks;
    const checked = made.length;
    const truth = truthOf(evaluate(condition, scope), run);
    // In `if (RESERVED.includes(name)) throw`, the words are those that an option does not take.
    if (made.length > checked && isForWords && REFUSES.test(textOf(consequent))) made.length = checked;
    const words = run.wordsCompared.splice(before);
    if (truth !== undefined) return truth ? execute(yes, scope) : no && execute(no, scope);
    const parses = run.parses.length;
    const first = followWords(isForWords ? words : [], run, () => execute(yes, scope));
    // After `if (word !== 'serve') return main()`, the rest of the function is for that word alone.
    if (isForWords === false && first && !no && run.parses.length > parses && areWords(words)) return 'return';
    return endOfBoth(first, no && followWords(isForWords === false ? words : [], run, () => execute(no, scope)));
  };
}

/** Only a `throw` of the same function is caught. A call that throws has an unknown value. */
function lowerTry({ block, handler, finalizer }: ES.TryStatement): Execution {
  const [body, recovery, last] = [block, handler?.body, finalizer].map((part) => part && blockOf(part));
  const error = lowerTarget(handler?.param ?? null, true);
  return (scope) => {
    let completion = body ? execute(body, scope) : undefined;
    if (recovery && completion === 'return' && jumpOf(scope) === THROWN) {
      const own = scope.block();
      assign(error, undefined, own, true);
      completion = execute(recovery, own);
    }
    return (last && execute(last, scope)) ?? completion;
  };
}

/** Runs one round of a loop. `'next'` says that the loop goes on; anything else is how the loop itself ends. */
function round(body: Body, scope: Scope, label: string): Completion | 'next' {
  const completion = execute(body, scope);
  if (!completion) return 'next';
  const isOwn = completion !== 'return' && (jumpOf(scope) === '' || jumpOf(scope) === label);
  return !isOwn ? completion : completion === 'continue' ? 'next' : undefined;
}

function lowerEach({ type, left, right, body: node }: ES.ForOfStatement | ES.ForInStatement, label: string): Execution {
  const declares = isLexical(left);
  const target = lowerTarget(left.type === 'VariableDeclaration' ? (left.declarations[0]?.id ?? null) : left, declares);
  const [source, body] = [lower(right), blockOf(node)];
  return (outer) => {
    const { run } = outer;
    const value = evaluate(source, outer);
    const items = type === 'ForInStatement' ? keysOf(value) : value instanceof Map ? [undefined] : itemsOf(value);
    // The list may grow while it is walked, as a queue does.
    for (const item of items) {
      const scope = declares ? outer.block() : outer;
      run.spend(1);
      assign(target, item, scope, declares);
      const isGuess = item === undefined || item === ARGUMENT;
      const end = isGuess ? run.perhaps(() => round(body, scope, label)) : round(body, scope, label);
      if (!isGuess && end !== 'next' && end !== 'finished') return end;
      if (isGuess && items.length > LIMITS.tableRows) break;
    }
    return undefined;
  };
}

/** In `at < list.length`, a list with unknown items is still walked to its end. */
function lowerLoopTest(test: ES.Expression): Expression {
  if (test.type !== 'BinaryExpression' || test.right.type !== 'MemberExpression') return lowerTest(test);
  if (nameOf(test.right.property) !== 'length') return lowerTest(test);
  const [counter, count] = [lower(test.left), lowerCount(test.right.object)];
  return special((scope) => operate(test.operator, evaluate(counter, scope), evaluate(count, scope), scope.run));
}

/** Round by round while the test is known. After that the body is run once more, which shows what it can add. */
function lowerLoop(node: Loop, label: string): Execution {
  const { init, update } = node.type === 'ForStatement' ? node : { init: null, update: null };
  const start = init?.type === 'VariableDeclaration' ? lowerStatements([init]) : [];
  const [first, step] = [later(start.length > 0 ? null : init), later(update)];
  const [test, body] = [node.test ? lowerLoopTest(node.test) : constant(true), blockOf(node.body)];
  const isEndless =
    !node.test ||
    node.test.type === 'Literal' ||
    (node.test.type === 'UnaryExpression' && node.test.argument.type === 'Literal');
  return (outer) => {
    const { run } = outer;
    let scope = outer.block();
    execute(() => start, scope);
    evaluate(first, scope);
    for (let rounds = 0; rounds <= LIMITS.tableRows; rounds++) {
      const truth = (rounds === 0 && node.type === 'DoWhileStatement') || truthOf(evaluate(test, scope), run);
      if (truth === false) return undefined;
      if (truth === undefined) break;
      const { guesses } = run;
      const end = round(body, scope, label);
      if (end !== 'next') return end;
      // Only a jump ends such a loop, and it may have been in a branch that was guessed at.
      if (isEndless && run.guesses > guesses) return undefined;
      scope = nextRound(scope, outer);
      evaluate(step, scope);
    }
    run.perhaps(() => evaluate(step, scope));
    run.perhaps(() => execute(body, scope));
    return undefined;
  };
}

/** Each round has its own `let` variables, which the functions made in it keep. */
function nextRound({ variables }: Scope, outer: Scope): Scope {
  const scope = outer.block();
  for (const [name, value] of variables) scope.variables.set(name, value);
  return scope;
}

function lowerSwitch({ discriminant, cases }: ES.SwitchStatement): Execution {
  const subject = lower(discriminant);
  const arms = cases.map(({ test, consequent }) => ({
    test: test && later(test),
    body: once(() => lowerStatements(consequent)),
    isEmpty: consequent.length === 0,
  }));
  const from = (start: number, scope: Scope): Completion => {
    for (let at = start; at >= 0 && at < arms.length; at++) {
      const completion = execute(arms[at]?.body ?? (() => []), scope);
      if (completion) return completion === 'break' && jumpOf(scope) === '' ? undefined : completion;
    }
    return undefined;
  };
  return (outer) => {
    const { run } = outer;
    const [value, scope] = [evaluate(subject, outer), outer.block()];
    /** The cases that may be the one, and the labels that share the next body. */
    const possible: [start: number, words: Value[]][] = [];
    let labels: Value[] = [];
    let chosen = arms.findIndex(({ test }) => !test);
    for (const [at, { test, isEmpty }] of arms.entries()) {
      const label = test ? evaluate(test, scope) : undefined;
      const verdict = test ? (isArgument(value) ? undefined : equals(value, label, run)) : false;
      if (verdict) {
        chosen = at;
        break;
      }
      if (verdict === undefined) labels.push(label);
      if (isEmpty || labels.length === 0) continue;
      run.callerPath = outer.path;
      if (isArgument(value)) compareArgument(value, labels, run);
      possible.push([at, value === ARGUMENT ? labels : []]);
      labels = [];
    }
    if (possible.length === 0) return from(chosen, scope);
    const ends = possible.map(([at, words]) => followWords(words, run, () => from(at, scope)));
    ends.push(run.perhaps(() => from(chosen, scope)));
    return ends.every((end) => end === 'return' || end === 'finished') ? 'return' : undefined;
  };
}
