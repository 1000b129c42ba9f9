import type * as ES from 'acorn';
import { evaluate } from '../../evaluate/expressions.js';
import { evaluation, type Statement } from '../../evaluate/syntax.js';
import { Deferred, invoke, Native } from '../../evaluate/values.js';
import { special } from './lower.js';
import { lowerFunction, usesCommandLine } from './lower-functions.js';
import { modulesOf } from './lower-modules.js';
import { fileOf, isFunction, nameOf, textOf } from './parse.js';
import { putOff } from './put-off.js';

/*
 * esbuild and Rolldown wrap an ES module that may be loaded late like this, and call `init` wherever it is imported:
 *
 *     var a, b, init = __esm(() => { a = ...; b = ...; });
 *
 * One such call would parse and start every module of the bundle. So a module is started when one of its variables
 * is first used.
 */

/** The helper forgets its function once it has called it: `(fn, result) => () => (fn && (result = fn(fn = 0)), result)`. */
const RUNS_ONCE = /\([\w$]+ ?= ?0\)/;
const MAX_HELPER_LENGTH = 300;

/** For each declarator of such an `init` among a module's statements, what stands for it. */
export function lowerInitializers(nodes: ES.AnyNode[]): Map<ES.Node, Statement> {
  const initializers = new Map<ES.Node, Statement>();
  const helpers = new Set(['__esm', '__esmMin']);
  let variables: string[] = [];
  for (const node of nodes) {
    if (node.type !== 'VariableDeclaration' || node.kind !== 'var') variables = [];
    else {
      for (const declarator of node.declarations) {
        const { id, init } = declarator;
        const isShort = init && init.end - init.start < MAX_HELPER_LENGTH;
        if (isShort && isFunction(init) && init.params.length >= 2 && RUNS_ONCE.test(textOf(init)))
          helpers.add(nameOf(id));
        const [wrapped] = init?.type === 'CallExpression' && helpers.has(nameOf(init.callee)) ? init.arguments : [];
        const body = wrapped?.type === 'ObjectExpression' ? onlyMethodOf(wrapped) : wrapped;
        if (isFunction(body)) initializers.set(declarator, lowerInitializer(nameOf(id), variables, body));
        if (init) variables = [];
        else variables.push(nameOf(id));
      }
    }
  }
  return initializers;
}

/** Unless it minifies, esbuild names the function after its file, as the one method of an object. */
function onlyMethodOf(object: ES.ObjectExpression): ES.AnyNode | undefined {
  const [property] = fileOf(object).filled(object)?.properties ?? [];
  return property?.type === 'Property' ? property.value : undefined;
}

function lowerInitializer(name: string, names: string[], body: ES.Function): Statement {
  return evaluation(
    special((scope) => {
      const { variables } = scope;
      const start = putOff(scope, () => {
        for (const each of names) variables.set(each, null);
        return invoke(evaluate(lowerFunction(body, { isModule: true }), scope));
      });
      for (const each of names) {
        const value = new Deferred(() => {
          start.force();
          return scope.lookup(each);
        });
        variables.set(each, value);
      }
      let isAsked = false;
      const init = new Native(() => {
        if (isAsked) return null;
        isAsked = true;
        if (usesCommandLine(textOf(body))) start.force();
        else modulesOf(scope).putOff.push({ deferred: start, path: scope.path });
        return null;
      });
      return void variables.set(name, init);
    }),
  );
}
