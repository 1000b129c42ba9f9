import type { Scope } from './scope.js';
import type { Value } from './values.js';

/** The small language that scripts are lowered to. It keeps what can build a parser. */
export type Expression =
  | { kind: 'constant'; value: string | number | boolean | null }
  | { kind: 'name'; name: string }
  | { kind: 'attribute'; object: Expression; name: string }
  | { kind: 'call'; callee: Expression; items: Item[] }
  | { kind: 'list'; items: Item[] }
  | { kind: 'template'; parts: Expression[] }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'not'; operand: Expression }
  | { kind: 'conditional'; test: Expression; yes: Expression; no: Expression }
  | { kind: 'yield'; item: Item }
  /** As part of a target, this gives a default. */
  | { kind: 'assign'; target: Expression; value: Expression; declares: boolean }
  | { kind: 'import'; module: string }
  /** Not parsed until it is needed. */
  | { kind: 'unparsed'; parse: () => Expression }
  /** What only one language has. With `assign`, it can be a target. */
  | { kind: 'special'; evaluate: (scope: Scope) => Value; assign?: (value: Value, scope: Scope) => void }
  /** Its parts are evaluated, but its value is unknown. */
  | { kind: 'opaque'; parts: Expression[] };

export interface Item {
  value: Expression;
  name?: string;
  spread?: 'list' | 'record';
}

/** Of a dictionary. Without a key, the value is spread. */
export interface Entry {
  key?: Expression;
  value: Expression;
}

export interface Parameter {
  target: Expression;
  fallback?: Expression;
  annotation?: Expression;
  rest?: 'list' | 'record';
}

export interface Definition {
  name: string;
  /** Where a method gets its object: as its first parameter, as `this`, or not at all. */
  receiver: 'first' | 'this' | 'none';
  parameters: () => Parameter[];
  body: Body;
  doc?: Expression;
}

/** Statements that are lowered when they are first run. */
export type Body = () => Statement[];

export type Statement =
  | { kind: 'evaluate'; value: Expression }
  /** Binds a name to a value that is only worked out if the name is used. */
  | { kind: 'define'; name: string; value: Expression }
  | { kind: 'if'; test: Expression; yes: Body; no?: Body }
  | { kind: 'each'; target: Expression; items: Expression; body: Body }
  | { kind: 'while'; test: Expression; body: Body }
  /** A `break` leaves a block that is breakable. */
  | { kind: 'block'; body: Body; breakable?: boolean }
  | { kind: 'return'; value?: Expression }
  | { kind: 'break' | 'continue' }
  | { kind: 'global'; names: string[] }
  | { kind: 'importAll'; module: Expression }
  /** What only one language has. */
  | { kind: 'special'; execute: (scope: Scope) => Completion };

/** How a block ended, if it did not run to its end. */
export type Completion = 'return' | 'break' | 'continue' | undefined;

export const UNKNOWN: Expression = { kind: 'opaque', parts: [] };

export const constant = (value: string | number | boolean | null): Expression => ({ kind: 'constant', value });
export const variable = (name: string): Expression => ({ kind: 'name', name });
export const attribute = (object: Expression, name: string): Expression => ({ kind: 'attribute', object, name });
export const evaluation = (value: Expression): Statement => ({ kind: 'evaluate', value });

export function call(callee: Expression, ...values: Expression[]): Expression {
  return { kind: 'call', callee, items: values.map((value) => ({ value })) };
}

export function binary(operator: string, left: Expression, right: Expression): Expression {
  return { kind: 'binary', operator, left, right };
}

export function assignment(target: Expression, value: Expression, declares: boolean): Expression {
  return { kind: 'assign', target, value, declares };
}
