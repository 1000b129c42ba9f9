import { HOLE } from '../text.js';
import { BoundMethod, Closure } from './closure.js';
import { escapeAll, modelOf } from './externals.js';
import { attributeOf } from './members.js';
import { operate, truthOf } from './operators.js';
import type { Scope } from './scope.js';
import type { Expression, Item } from './syntax.js';
import { ARGV, type Arguments, type Dictionary, isVague, itemsOf, Thing, toText, type Value } from './values.js';

export function evaluate(expression: Expression, scope: Scope): Value {
  const { run } = scope;
  run.spend(1);
  switch (expression.kind) {
    case 'constant':
      return expression.value;
    case 'name':
      return scope.lookup(expression.name);
    case 'attribute':
      return attributeOf(evaluate(expression.object, scope), expression.name, run);
    case 'call':
      return evaluateCall(expression.callee, expression.items, scope);
    case 'list':
      return evaluateItems(expression.items, scope).positional;
    case 'template':
      return expression.parts.reduce<Value>((text, part) => operate('+', text, toText(evaluate(part, scope)), run), '');
    case 'binary':
      return evaluateBinary(expression, scope);
    case 'not': {
      const truth = truthOf(evaluate(expression.operand, scope), run);
      return truth === undefined ? undefined : !truth;
    }
    case 'conditional': {
      const truth = truthOf(evaluate(expression.test, scope), run);
      if (truth !== undefined) return evaluate(truth ? expression.yes : expression.no, scope);
      return run.either(evaluatePerhaps(expression.no, scope), evaluatePerhaps(expression.yes, scope));
    }
    case 'yield': {
      const { positional } = evaluateItems([expression.item], scope);
      const { frame } = scope;
      frame.yielded ??= [];
      run.changing(frame.yielded);
      for (const item of positional) frame.yielded.push(item);
      return undefined;
    }
    case 'assign': {
      const value = evaluate(expression.value, scope);
      assign(expression.target, value, scope, expression.declares);
      return value;
    }
    case 'import':
      return run.dialect.importModule(expression.module, scope.path);
    case 'unparsed':
      return evaluate(expression.parse(), scope);
    case 'special':
      return expression.evaluate(scope);
    case 'opaque':
      for (const part of expression.parts) evaluate(part, scope);
      return undefined;
  }
}

export function assign(target: Expression, value: Value, scope: Scope, declares: boolean): void {
  const { run } = scope;
  if (target.kind === 'unparsed') assign(target.parse(), value, scope, declares);
  else if (target.kind === 'special') target.assign?.(value, scope);
  else if (target.kind === 'name') scope.assign(target.name, value, declares);
  else if (target.kind === 'assign') {
    assign(target.target, value === null ? evaluate(target.value, scope) : value, scope, declares);
  } else if (target.kind === 'list') {
    const items = itemsOf(value);
    target.items.forEach(({ value: part, spread }, position) => {
      const whole = value === ARGV ? ARGV : items.slice(position);
      assign(part, spread ? whole : items[value === ARGV ? 0 : position], scope, declares);
    });
  } else if (target.kind === 'attribute') {
    const object = evaluate(target.object, scope);
    if (object instanceof Map) run.write(object, target.name, value);
    else if (object instanceof Thing) object.set(target.name, value);
  }
}

export function evaluatePerhaps(expression: Expression, scope: Scope): Value {
  const outcome = scope.run.perhaps(() => [evaluate(expression, scope)]);
  return outcome === 'finished' ? undefined : outcome[0];
}

function evaluateBinary({ operator, left, right }: Extract<Expression, { kind: 'binary' }>, scope: Scope): Value {
  const { run } = scope;
  const first = evaluate(left, scope);
  if (operator === '??' && isVague(first)) return run.either(first, evaluatePerhaps(right, scope));
  if (operator === '??') return first ?? evaluate(right, scope);
  if (operator !== 'and' && operator !== 'or') return operate(operator, first, evaluate(right, scope), run);
  const decides = operator === 'or';
  const truth = truthOf(first, run);
  if (truth !== undefined) return truth === decides ? first : evaluate(right, scope);
  const second = evaluatePerhaps(right, scope);
  if (second === decides) return second;
  return decides ? run.either(second, first) : run.either(undefined, second);
}

function evaluateCall(calleeSyntax: Expression, items: Item[], scope: Scope): Value {
  let callee: Value;
  if (calleeSyntax.kind === 'attribute') {
    const object = evaluate(calleeSyntax.object, scope);
    if (modelOf(object)) scope.run.noteParserUse();
    callee = attributeOf(object, calleeSyntax.name, scope.run);
    if (callee instanceof Closure && callee.definition.receiver === 'this') callee = new BoundMethod(callee, object);
  } else callee = evaluate(calleeSyntax, scope);
  const args = evaluateItems(items, scope);
  scope.run.callerPath = scope.path;
  if (callee instanceof Thing) return callee.call(args);
  escapeAll(args);
  return undefined;
}

export function evaluateItems(items: Item[], scope: Scope): Arguments {
  const args: Arguments = { positional: [], named: new Map() };
  for (const { value: syntax, name, spread } of items) {
    const value = evaluate(syntax, scope);
    if (spread === 'record') spreadInto(args.named, value, scope);
    else if (name !== undefined) args.named.set(name, value);
    else if (!spread) args.positional.push(value);
    else {
      const spreadItems = value === ARGV ? [ARGV] : itemsOf(value);
      scope.run.spend(spreadItems.length);
      for (const item of spreadItems) args.positional.push(item);
    }
  }
  return args;
}

function spreadInto(record: Dictionary, value: Value, scope: Scope): void {
  if (value instanceof Map) {
    scope.run.spend(value.size);
    for (const [key, each] of value) record.set(key, each);
  } else if (value !== null) record.set(HOLE, undefined);
}
