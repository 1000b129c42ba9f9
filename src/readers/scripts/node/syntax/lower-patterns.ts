import type * as ES from 'acorn';
import { assign, evaluate } from '../../evaluate/expressions.js';
import type { Scope } from '../../evaluate/scope.js';
import { assignment, type Expression, UNKNOWN, variable } from '../../evaluate/syntax.js';
import { ARGV, type Dictionary, itemsOf, type Value } from '../../evaluate/values.js';
import { setProperty } from '../runtime/objects.js';
import { copyProperties, getProperty } from '../runtime/properties.js';
import { later, lower, lowerKey } from './lower.js';

function target(store: (value: Value, scope: Scope) => void): Expression {
  return { kind: 'special', evaluate: () => undefined, assign: store };
}

/** What a value is assigned to. With `declares`, its variables are new ones of the innermost scope. */
export function lowerTarget(node: ES.AnyNode | null, declares: boolean): Expression {
  switch (node?.type) {
    case 'Identifier':
      return variable(node.name);
    case 'AssignmentPattern':
      return assignment(lowerTarget(node.left, declares), later(node.right), declares);
    case 'RestElement':
      return lowerTarget(node.argument, declares);
    case 'MemberExpression': {
      const [object, keyIn] = [lower(node.object), lowerKey(node.property, node.computed)];
      return target((value, scope) => setProperty(evaluate(object, scope), keyIn(scope), value, scope.run));
    }
    case 'ArrayPattern':
      return lowerListPattern(node, declares);
    case 'ObjectPattern':
      return lowerRecordPattern(node, declares);
    default:
      return UNKNOWN;
  }
}

function lowerListPattern({ elements }: ES.ArrayPattern, declares: boolean): Expression {
  const parts = elements.map((element) => lowerTarget(element, declares));
  return target((value, scope) => {
    const list = value === ARGV ? ARGV : itemsOf(value);
    parts.forEach((part, at) => {
      const isRest = elements[at]?.type === 'RestElement';
      const rest = () => (Array.isArray(list) && !list.includes(ARGV) ? restOf(list, at) : ARGV);
      assign(part, isRest ? rest() : getProperty(list, String(at), scope.run), scope, declares);
    });
  });
}

function restOf(list: Value[], start: number): Value[] {
  return start >= list.length && list.includes(undefined) ? [undefined] : list.slice(start);
}

function lowerRecordPattern({ properties }: ES.ObjectPattern, declares: boolean): Expression {
  const parts = properties.map((property) =>
    property.type === 'Property'
      ? { keyIn: lowerKey(property.key, property.computed), part: lowerTarget(property.value, declares) }
      : { part: lowerTarget(property, declares) },
  );
  return target((value, scope) => {
    const { run } = scope;
    const taken: string[] = [];
    for (const { keyIn, part } of parts) {
      if (keyIn) {
        const key = keyIn(scope);
        taken.push(key);
        run.callerPath = scope.path;
        assign(part, getProperty(value, key, run), scope, declares);
        continue;
      }
      const rest: Dictionary = new Map();
      run.regardless(() => copyProperties(rest, value, run));
      for (const key of taken) rest.delete(key);
      assign(part, rest, scope, declares);
    }
  });
}
