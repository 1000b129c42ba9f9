import { evaluate, evaluateItems } from '../../evaluate/expressions.js';
import { External } from '../../evaluate/externals.js';
import type { Scope } from '../../evaluate/scope.js';
import { execute } from '../../evaluate/statements.js';
import type { Body, Completion, Expression, Item, Statement } from '../../evaluate/syntax.js';
import { Deferred, type Value } from '../../evaluate/values.js';
import { PythonClass } from '../objects/classes.js';
import { type Failure, runOf } from '../objects/python-run.js';
import { special } from './operations.js';

/** The statements whose meaning is Python's own, and not the shared evaluator's. */
export function statement(work: (scope: Scope) => Completion): Statement {
  return { kind: 'special', execute: work };
}

/** A variable whose value is worked out when it is first used, and then changed as the statements after it say. */
class PendingVariable extends Deferred {
  amendments: Statement[] | undefined = [];

  constructor(
    value: Expression,
    private readonly scope: Scope,
  ) {
    super(() => scope.run.regardless(() => evaluate(value, scope)));
  }

  override force(): Value {
    const value = super.force();
    const { amendments, scope } = this;
    if (value === undefined || !amendments) return value;
    this.amendments = undefined;
    if (amendments.length > 0) scope.run.loading(() => execute(() => amendments, scope));
    return value;
  }
}

/** `rebound` are the variables that the value uses and that are given another value later. */
export function deferred(name: string, value: Expression, rebound: string[] = []): Statement {
  return statement((scope) => {
    const home = rebound.length > 0 ? scope.block() : scope;
    for (const each of rebound) if (scope.variables.has(each)) home.variables.set(each, scope.variables.get(each));
    return void scope.assign(name, new PendingVariable(value, home), true);
  });
}

/** A change to a variable's object, such as `TABLE['x'] = 1`, which waits for as long as the variable does. */
export function amendment(name: string, change: Statement): Statement {
  return statement((scope) => {
    const variable = scope.variables.get(name);
    const waiting = variable instanceof PendingVariable && variable.amendments;
    if (waiting) waiting.push(change);
    else if (variable !== undefined) execute(() => [change], scope);
    return undefined;
  });
}

/** `name: type` in a class, which makes a field of a data class. */
export function annotation(name: string, type: Expression): Statement {
  return statement((scope) => {
    const known = scope.variables.get('__annotations__');
    const annotations = known instanceof Map ? known : new Map();
    scope.variables.set('__annotations__', annotations.set(name, new Deferred(() => evaluate(type, scope))));
    return undefined;
  });
}

export function classOf(name: string, header: Item[], doc: Expression | undefined, body: Body): Expression {
  return special((scope) => {
    const { positional, named } = evaluateItems(header, scope);
    const bases = positional.map(
      (base) => (base instanceof External && !base.isModelled && scope.run.dialect.follow(base.name)) || base,
    );
    const home = scope.inner();
    const members = home.inner();
    const type = new PythonClass(name, bases, members);
    home.variables.set('__class__', type);
    members.isClassBody = true;
    members.variables.set('__doc__', doc ? new Deferred(() => evaluate(doc, scope)) : null);
    scope.run.loading(() => execute(body, members));
    type.announce(named);
    return type;
  });
}

export interface Handler {
  catches: Failure[];
  body: Body;
}

const CAUGHT_BY: Record<Failure, RegExp> = {
  KeyError: /\b(?:Key|Lookup)Error\b/,
  IndexError: /\b(?:Index|Lookup)Error\b/,
  AttributeError: /\bAttributeError\b/,
  ImportError: /\b(?:Import|ModuleNotFound)Error\b/,
  StopIteration: /\bStopIteration\b/,
};

/** Those that an `except` or a `raise` names. A handler of every exception is for mishaps, and is not followed. */
export function failuresIn(text: string): Failure[] {
  return (Object.keys(CAUGHT_BY) as Failure[]).filter((failure) => CAUGHT_BY[failure].test(text));
}

export function attempt(body: Body, handlers: Handler[], otherwise: Body | undefined): Statement {
  const catches = handlers.flatMap((handler) => handler.catches);
  return statement((scope) => {
    const { result, failure } = runOf(scope).catching(catches, () => execute(body, scope));
    const handler = failure && handlers.find((each) => each.catches.includes(failure))?.body;
    if (!result) return handler && execute(handler, scope);
    const handled = handler && scope.run.perhaps(() => execute(handler, scope));
    // If the handler may have run and goes on, so does the function.
    if (result[0]) return handler && !handled ? undefined : result[0];
    return otherwise && execute(otherwise, scope);
  });
}

export function raising(failure: Failure): Statement {
  return statement((scope) => runOf(scope).fail(failure) ?? 'return');
}
