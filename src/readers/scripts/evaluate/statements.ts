import { assign, evaluate } from './expressions.js';
import { truthOf } from './operators.js';
import type { Scope } from './scope.js';
import type { Body, Completion, Statement } from './syntax.js';
import { Deferred, itemsOf } from './values.js';

export type { Completion };

export function execute(block: Body, scope: Scope): Completion {
  for (const statement of block()) {
    const completion = executeOne(statement, scope);
    if (completion) return completion;
  }
  return undefined;
}

function executeOne(statement: Statement, scope: Scope): Completion {
  scope.run.spend(1);
  switch (statement.kind) {
    case 'evaluate':
      return void evaluate(statement.value, scope);
    case 'define':
      return void scope.assign(statement.name, new Deferred(() => evaluate(statement.value, scope)), true);
    case 'if':
      return executeIf(statement, scope);
    case 'each':
      return executeEach(statement, scope);
    case 'while': {
      // The body is run once: that shows which options it can add, and the loop may never end.
      const truth = truthOf(evaluate(statement.test, scope), scope.run);
      if (truth !== false) scope.run.perhaps(() => execute(statement.body, scope));
      return undefined;
    }
    case 'block': {
      const completion = execute(statement.body, scope);
      return completion === 'break' && statement.breakable ? undefined : completion;
    }
    case 'return':
      if (statement.value) scope.results.push(evaluate(statement.value, scope));
      return 'return';
    case 'global':
      scope.outerNames = [...scope.outerNames, ...statement.names];
      return undefined;
    case 'importAll':
      return void scope.wildcards.unshift(new Deferred(() => evaluate(statement.module, scope)));
    case 'special':
      return statement.execute(scope);
    default:
      return statement.kind;
  }
}

function executeIf({ test, yes, no }: Extract<Statement, { kind: 'if' }>, scope: Scope): Completion {
  const truth = truthOf(evaluate(test, scope), scope.run);
  if (truth !== undefined) return truth ? execute(yes, scope) : no && execute(no, scope);
  const first = scope.run.perhaps(() => execute(yes, scope));
  const second = no && scope.run.perhaps(() => execute(no, scope));
  return endOfBoth(first, second);
}

/** How a statement ends if it may take either of two branches. */
export function endOfBoth(first: Completion | 'finished', second: Completion | 'finished'): Completion {
  if (!first || !second) return undefined;
  const ends = [first, second];
  return ends.includes('continue') ? 'continue' : ends.includes('break') ? 'break' : 'return';
}

function executeEach({ target, items, body }: Extract<Statement, { kind: 'each' }>, scope: Scope): Completion {
  const source = evaluate(items, scope);
  const isListed = Array.isArray(source) || source instanceof Map || typeof source === 'string';
  for (const item of [...itemsOf(source)]) {
    assign(target, item, scope, true);
    if (item === undefined || !isListed || scope.run.isDoubted(source)) {
      scope.run.perhaps(() => execute(body, scope));
      continue;
    }
    const completion = execute(body, scope);
    if (completion === 'return') return completion;
    if (completion === 'break') break;
  }
  return undefined;
}
