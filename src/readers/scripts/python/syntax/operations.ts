import { assign, evaluate, evaluateItems } from '../../evaluate/expressions.js';
import { External } from '../../evaluate/externals.js';
import type { Scope } from '../../evaluate/scope.js';
import { execute } from '../../evaluate/statements.js';
import type { Entry, Expression, Item, Statement } from '../../evaluate/syntax.js';
import { ARGV, type Dictionary, given, invoke, Thing, type Value } from '../../evaluate/values.js';
import { isKnownText } from '../../text.js';
import { PythonClass } from '../objects/classes.js';
import { dictionaryOf, remove, store, update } from '../objects/dictionaries.js';
import { type PythonDefinition, PythonFunction } from '../objects/functions.js';
import { Instance, Super } from '../objects/instances.js';
import { slice, splice, spread } from '../objects/lists.js';
import { binaryOperation, iterable, setSubscript, subscript } from '../objects/protocols.js';
import { runOf } from '../objects/python-run.js';
import { quoted, textOf } from '../objects/texts.js';

/** The expressions whose meaning is Python's own, and not the shared evaluator's. */
export function special(work: (scope: Scope) => Value): Expression {
  return { kind: 'special', evaluate: work };
}

export function functionOf(definition: PythonDefinition): Expression {
  return special((scope) => new PythonFunction(definition, scope));
}

export function operation(operator: string, left: Expression, right: Expression): Expression {
  if (operator === 'and' || operator === 'or') return { kind: 'binary', operator, left, right };
  return special((scope) => binaryOperation(operator, evaluate(left, scope), evaluate(right, scope), runOf(scope)));
}

export function subscriptOf(object: Expression, key: Expression): Expression {
  return {
    kind: 'special',
    evaluate: (scope) => subscript(evaluate(object, scope), evaluate(key, scope), runOf(scope)),
    assign: (value, scope) => setSubscript(evaluate(object, scope), evaluate(key, scope), value, runOf(scope)),
  };
}

export function sliceOf(object: Expression, from: Expression, to: Expression): Expression {
  return {
    kind: 'special',
    evaluate: (scope) => slice(evaluate(object, scope), evaluate(from, scope), evaluate(to, scope), runOf(scope)),
    assign: (value, scope) => {
      const [list, start, end] = [object, from, to].map((part) => evaluate(part, scope));
      const isWhole = start === null && end === null;
      if (Array.isArray(list))
        splice(list, isWhole ? 0 : list.length, isWhole ? list.length : 0, spread(value), runOf(scope));
    },
  };
}

export function deletion(object: Expression, key: Expression): Expression {
  return special((scope) => {
    const [owner, name] = [evaluate(object, scope), evaluate(key, scope)];
    const dictionary = dictionaryOf(owner);
    if (dictionary && scope.run.isCertain) remove(dictionary, name);
    if (Array.isArray(owner) && typeof name === 'number' && name >= 0 && name < owner.length && owner[name] !== ARGV)
      splice(owner, name, 1, [], runOf(scope));
    return null;
  });
}

/** `target += value` changes a list in place, so that whoever else holds it sees the change. */
export function augmented(operator: string, target: Expression, value: Expression): Expression {
  return special((scope) => {
    const [left, right, run] = [evaluate(target, scope), evaluate(value, scope), runOf(scope)];
    if (operator === '+' && Array.isArray(left) && target.kind !== 'name')
      splice(left, left.length, 0, spread(right), run);
    else assign(target, binaryOperation(operator, left, right, run), scope, true);
    return null;
  });
}

export function dictionary(entries: Entry[]): Expression {
  return special((scope) => {
    const run = runOf(scope);
    const made: Dictionary = new Map();
    for (const { key, value } of entries) {
      const [name, item] = [key && evaluate(key, scope), evaluate(value, scope)];
      if (isKnownText(name)) made.set(name, item);
      else run.regardless(() => (key ? store(made, name, item, run) : update(made, given(item), run)));
    }
    return made;
  });
}

export function iterated(items: Expression): Expression {
  return special((scope) => iterable(evaluate(items, scope), runOf(scope)));
}

/** A replacement field of an f-string. */
export function formatted(value: Expression, isRepr: boolean): Expression {
  return special((scope) => (isRepr ? quoted : textOf)(evaluate(value, scope)));
}

/** `loops` puts the clauses of a comprehension around the statement that adds an element. */
export function comprehension(element: Expression, loops: (add: Statement) => Statement): Expression {
  const loop = loops({
    kind: 'special',
    execute: (scope) => {
      const list = scope.variables.get('%elements') as Value[];
      scope.run.changing(list);
      list.push(evaluate(element, scope));
      return undefined;
    },
  });
  return special((outer) => {
    const [scope, elements] = [outer.block(), []];
    scope.variables.set('%elements', elements);
    execute(() => [loop], scope);
    return elements;
  });
}

/** What `with value as name` binds. A function under `@contextmanager` has yielded it. */
export function entered(manager: Expression): Expression {
  return special((scope) => {
    const value = evaluate(manager, scope);
    if (Array.isArray(value)) return value[0];
    return value instanceof Instance && value.type.find('__enter__') ? invoke(value.get('__enter__')) : value;
  });
}

/** `super()`, or `super(Class, self)`. */
export function superOf(items: Item[]): Expression {
  return special((scope) => {
    const [home = scope.lookup('__class__'), self = scope.lookup('this')] = evaluateItems(items, scope).positional;
    const isObject = self instanceof Instance || self instanceof PythonClass;
    return home instanceof PythonClass && isObject ? new Super(home, self) : undefined;
  });
}

/** A decorator that cannot be read is taken to leave its subject as it is. */
export function decorated(decorators: Expression[], subject: Expression): Expression {
  return special((scope) =>
    decorators
      .map((decorator) => evaluate(decorator, scope))
      .reduceRight<Value>(
        (inner, decorator) => {
          const isReadable =
            !(decorator instanceof External) || decorator.isModelled || /opt|arg|command/.test(decorator.name);
          const result = isReadable ? invoke(decorator, inner) : undefined;
          return result instanceof Thing ? result : inner;
        },
        evaluate(subject, scope),
      ),
  );
}
