import { BoundMethod, Closure } from '../../evaluate/closure.js';
import { evaluate } from '../../evaluate/expressions.js';
import { underNames } from '../../evaluate/externals.js';
import type { Library } from '../../evaluate/run.js';
import type { Value } from '../../evaluate/values.js';
import type { PythonParameter } from '../objects/functions.js';
import { Namespace } from '../objects/python-object.js';
import { Tuple } from './builtins.js';

export const KINDS = {
  POSITIONAL_ONLY: 0,
  POSITIONAL_OR_KEYWORD: 1,
  VAR_POSITIONAL: 2,
  KEYWORD_ONLY: 3,
  VAR_KEYWORD: 4,
};

export interface Parameter {
  name: string;
  kind: number;
  /** Each is absent if it is not written. */
  default?: Value;
  annotation?: Value;
}

export function parametersOf(callee: Value): Parameter[] | undefined {
  const own = callee instanceof BoundMethod ? callee.closure : callee;
  const closure = own instanceof Closure ? (own.get('__wrapped__') ?? own) : undefined;
  if (!(closure instanceof Closure)) return undefined;
  let plainKind = KINDS.POSITIONAL_OR_KEYWORD;
  const written: PythonParameter[] = closure.definition.parameters().slice(own === callee ? 0 : 1);
  return written.flatMap(({ target, rest, fallback, annotation, isPositionalOnly }): Parameter[] => {
    const kind = rest === 'list' ? KINDS.VAR_POSITIONAL : rest ? KINDS.VAR_KEYWORD : plainKind;
    if (rest) plainKind = KINDS.KEYWORD_ONLY;
    if (target.kind !== 'name' || target.name === '*') return [];
    return [
      {
        name: target.name,
        kind: isPositionalOnly ? KINDS.POSITIONAL_ONLY : kind,
        ...(fallback && { default: evaluate(fallback, closure.scope) }),
        ...(annotation && { annotation: evaluate(annotation, closure.scope) }),
      },
    ];
  });
}

function argumentSpecification(parameters: Parameter[]): Value {
  // This older interface does not set apart those that can only be given by position.
  const ofKind = (kind: number) =>
    parameters.filter((each) => Math.max(each.kind, KINDS.POSITIONAL_OR_KEYWORD) === kind);
  const withDefaults = (kind: number) => ofKind(kind).filter((each) => 'default' in each);
  const defaults = withDefaults(KINDS.POSITIONAL_OR_KEYWORD).map((each) => each.default);
  return new Tuple(
    new Map<string, Value>([
      ['args', ofKind(KINDS.POSITIONAL_OR_KEYWORD).map(({ name }) => name)],
      ['varargs', ofKind(KINDS.VAR_POSITIONAL)[0]?.name ?? null],
      ['varkw', ofKind(KINDS.VAR_KEYWORD)[0]?.name ?? null],
      ['defaults', defaults.length > 0 ? defaults : null],
      ['kwonlyargs', ofKind(KINDS.KEYWORD_ONLY).map(({ name }) => name)],
      ['kwonlydefaults', new Map(withDefaults(KINDS.KEYWORD_ONLY).map((each) => [each.name, each.default]))],
      [
        'annotations',
        new Map(parameters.flatMap((each) => ('annotation' in each ? [[each.name, each.annotation]] : []))),
      ],
    ]),
  );
}

/** For the programs and libraries that make an option of each parameter of a function. */
export function signatures(): Library {
  const constants = { ...KINDS, empty: new Namespace() };
  const { empty } = constants;
  const ofFunction =
    (describe: (parameters: Parameter[]) => Value): Library[string] =>
    ({ positional }) => {
      const parameters = parametersOf(positional[0]);
      return parameters && describe(parameters);
    };
  const describe = (parameter: Parameter) =>
    Namespace.of({ ...constants, default: empty, annotation: empty, ...parameter });
  return {
    'inspect.getfullargspec': ofFunction(argumentSpecification),
    'inspect.signature': ofFunction((parameters) =>
      Namespace.of({ empty, parameters: new Map(parameters.map((each) => [each.name, describe(each)])) }),
    ),
    ...underNames(
      ['=inspect.Parameter', '=inspect.Signature'],
      Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, () => value])),
    ),
  };
}
