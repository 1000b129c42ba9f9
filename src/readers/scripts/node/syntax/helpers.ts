import type * as ES from 'acorn';
import { evaluate } from '../../evaluate/expressions.js';
import type { Run } from '../../evaluate/run.js';
import type { Expression } from '../../evaluate/syntax.js';
import { given, itemsOf, Native, type Value } from '../../evaluate/values.js';
import { callWith } from '../runtime/calls.js';
import { asNamespace } from '../runtime/namespaces.js';
import { Getter, keysOf, setProperty } from '../runtime/objects.js';
import { getProperty } from '../runtime/properties.js';
import { lower, special } from './lower.js';
import { lowerFunction } from './lower-functions.js';
import { isFunction } from './parse.js';

/** What compilers wrap `require` in, to make an ES module of the result. */
const INTEROP = /^_*(?:import(?:Default|Star)|interop_?(?:require|default|namespace)\w*|toESM)(?:\$\d+)?$/i;
/** Such a function is never longer, even with comments and a cache. */
const MAX_INTEROP_LENGTH = 1200;
/** What each step of TypeScript's compiled `async` function asks for. */
const STEP = { return: 2, jump: 3, await: 4 };

const interop = (run: Run): Native =>
  new Native(({ positional: [exports, asNodeDoes] }) => asNamespace(exports, !asNodeDoes, run));

/** Knows an interop helper whose name a minifier has taken: it tests `__esModule`, and gives its module a `default`. */
export function lowerMinifiedHelper(node: ES.Function, text: string): Expression | undefined {
  if (text.length > MAX_INTEROP_LENGTH || !/\.__esModule\b/.test(text)) return undefined;
  const [parameter] = node.params;
  const name = parameter?.type === 'Identifier' ? parameter.name.replaceAll('$', '\\$') : '';
  const isInterop = name && new RegExp(`\\b${name}\\.__esModule`).test(text) && !/\d\s*&|&\s*\d/.test(text);
  const setsDefault = /default["'`]?\s*:\s*[\w$]+\s*}|["'`]default["'`],\s*{/.test(text);
  return isInterop && setsDefault ? special(({ run }) => interop(run)) : undefined;
}

/** A call of one of the functions that compilers add to a program, if it is one. */
export function lowerHelperCall({ arguments: args }: ES.CallExpression, name: string): Expression | undefined {
  const last = args.at(-1);
  // A generator that is handed on at once is an async function, compiled.
  if (isFunction(last) && last.generator && (args.length >= 3 || /async_?to_?generator/i.test(name))) {
    const [self, body] = [lower(args[0]), lowerFunction(last, { isAsync: true })];
    if (args.length === 1) return body;
    return special((scope) => callWith(evaluate(body, scope), evaluate(self, scope), given(), scope.run));
  }
  const helper = INTEROP.test(name) ? callInterop : Object.hasOwn(HELPERS, name) ? HELPERS[name] : undefined;
  const values = helper ? args.map((each) => lower(each)) : [];
  return (
    helper &&
    special((scope) =>
      helper(
        values.map((value) => evaluate(value, scope)),
        scope.run,
      ),
    )
  );
}

function callInterop(values: Value[], run: Run): Value {
  return interop(run).call(given(...values));
}

const HELPERS: Record<string, (values: Value[], run: Run) => Value> = {
  __exportStar: ([source, target], run) => {
    for (const key of keysOf(source)) {
      if (key === undefined || key === 'default') continue;
      setProperty(target, key, new Getter(() => getProperty(source, key, run)), run);
    }
    return null;
  },
  __awaiter: ([self, , , body], run) => callWith(body, self, given(), run),
  // For engines without generators, the body is a switch that is called once for each `await`.
  __generator: ([self, body], run) => {
    let awaited: Value = null;
    const state = new Map<string, Value>(Object.entries({ trys: [], sent: new Native(() => awaited) }));
    const visited = new Set<Value>();
    for (let label: Value = 0; typeof label === 'number' && !visited.has(label); ) {
      visited.add(label);
      const [step, operand = null] = itemsOf(callWith(body, self, given(state.set('label', label)), run));
      if (step === STEP.return) return operand;
      if (step === STEP.await) awaited = operand;
      label = step === STEP.jump ? operand : Number(state.get('label')) + 1;
      if (step === undefined) return undefined;
    }
    return undefined;
  },
};
