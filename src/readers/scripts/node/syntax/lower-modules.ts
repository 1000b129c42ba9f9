import type * as ES from 'acorn';
import { evaluate } from '../../evaluate/expressions.js';
import type { Scope } from '../../evaluate/scope.js';
import { attribute, constant, type Expression, evaluation, type Statement, variable } from '../../evaluate/syntax.js';
import { toText } from '../../evaluate/values.js';
import type { Modules } from '../modules.js';
import { asNamespace } from '../runtime/namespaces.js';
import { Getter } from '../runtime/objects.js';
import { special } from './lower.js';
import { nameOf, namesIn } from './parse.js';

/** The variable that holds what `export default` was given. */
export const DEFAULT_EXPORT = '%default';

export function modulesOf({ run }: Scope): Modules {
  return run.dialect as Modules;
}

export function importOf(specifier: Expression): Expression {
  return special((scope) => {
    const exports = modulesOf(scope).importModule(toText(evaluate(specifier, scope)), scope.path, 'import');
    return asNamespace(exports, false, scope.run);
  });
}

/** A bundler leaves such imports to keep its chunks in order. They add nothing to the subcommand that is being built. */
export function importForEffects(specifier: string): Statement {
  const module = importOf(constant(specifier));
  return evaluation(special((scope) => (scope.run.isAside ? undefined : evaluate(module, scope))));
}

/** Nothing is loaded for an export that is not used. */
function exported(name: string, value: Expression): Statement {
  return evaluation(
    special((scope) => {
      const { getters, others } = modulesOf(scope).namespaceOf(scope.path);
      const getter = () => evaluate(value, scope);
      return void (name === '*' ? others.push(getter) : getters.set(name, getter));
    }),
  );
}

/** What a statement imports and exports, which holds from the module's start. Nothing is loaded until it is used. */
export function lowerLinks(node: ES.AnyNode): Statement[] {
  const source = 'source' in node && node.source ? importOf(constant(nameOf(node.source))) : undefined;
  switch (node.type) {
    case 'ImportDeclaration':
      return node.specifiers.flatMap((specifier) => {
        if (!source) return [];
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
        const value = specifier.type === 'ImportNamespaceSpecifier' ? source : attribute(source, name);
        return evaluation(special((scope) => void scope.variables.set(specifier.local.name, imported(value, scope))));
      });
    case 'ExportNamedDeclaration': {
      const { declaration } = node;
      const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      return [
        ...declared.flatMap((each) => namesIn(each?.id)).map((name) => exported(name, variable(name))),
        ...node.specifiers.map(({ local, exported: as }) =>
          exported(nameOf(as), source ? attribute(source, nameOf(local)) : variable(nameOf(local))),
        ),
      ];
    }
    case 'ExportDefaultDeclaration': {
      const { declaration } = node;
      const isDeclared = declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
      return [exported('default', variable((isDeclared && nameOf(declaration.id)) || DEFAULT_EXPORT))];
    }
    case 'ExportAllDeclaration':
      return source ? [exported(node.exported ? nameOf(node.exported) : '*', source)] : [];
    default:
      return [];
  }
}

/** An import follows the exporting module's variable, which may be set later. */
function imported(value: Expression, scope: Scope): Getter {
  return new Getter(() => evaluate(value, scope));
}
