import type * as ES from 'acorn';
import { evaluate } from '../../evaluate/expressions.js';
import type { Scope } from '../../evaluate/scope.js';
import { execute } from '../../evaluate/statements.js';
import { assignment, type Body, constant, evaluation, type Statement } from '../../evaluate/syntax.js';
import { once } from '../../text.js';
import { lowerInitializers } from './initializers.js';
import { later, special } from './lower.js';
import { lowerControl } from './lower-control.js';
import { DEFAULT_EXPORT, importForEffects, lowerLinks } from './lower-modules.js';
import { lowerTarget } from './lower-patterns.js';
import { fileOf, isFunction, nameOf, namesIn, type SourceFile } from './parse.js';
import { lowerBinding, lowerTopAssignment, type Place, putOff } from './put-off.js';

/** A longer module is a bundle or a library, most of which a parser does not need. */
const MAX_SHORT_MODULE_LENGTH = 30_000;

const IN_FUNCTION: Place = { isTopOfModule: false };

export function lowerProgram(file: SourceFile): Body {
  return once(() => {
    const nodes = file.statements();
    return [...nodes.flatMap(lowerLinks), ...lowerFunctionBody(nodes, true)];
  });
}

/** A `var` belongs to the whole function, wherever it stands. */
export function lowerFunctionBody(nodes: ES.AnyNode[], isModule: boolean): Statement[] {
  const names: string[] = [];
  for (const node of nodes) gatherVariables(node, names);
  const declare = special(({ variables }) => {
    for (const name of names) if (!variables.has(name)) variables.set(name, null);
    return undefined;
  });
  const isShort = nodes[0] && fileOf(nodes[0]).text.length <= MAX_SHORT_MODULE_LENGTH;
  const place = isModule
    ? {
        isTopOfModule: true,
        ownFunctions: isShort ? functionsAmong(nodes) : undefined,
        initializers: lowerInitializers(nodes),
      }
    : IN_FUNCTION;
  return [...(names.length > 0 ? [evaluation(declare)] : []), ...lowerStatements(nodes, place)];
}

/** With a scope of its own, if it declares anything. */
export function lowerBlock(nodes: ES.AnyNode[]): Body {
  return once(() => {
    const statements = lowerStatements(nodes, IN_FUNCTION);
    if (!nodes.some(isLexical)) return statements;
    return [{ kind: 'special', execute: (scope) => execute(() => statements, scope.block()) }];
  });
}

export function blockOf(node: ES.AnyNode): Body {
  return lowerBlock(node.type === 'BlockStatement' ? node.body : [node]);
}

export function isLexical(node: ES.AnyNode | null | undefined): boolean {
  return node?.type === 'VariableDeclaration' ? node.kind !== 'var' : /Declaration$/.test(node?.type ?? '');
}

function unexported(node: ES.AnyNode): ES.AnyNode {
  return ('declaration' in node && node.declaration?.type.endsWith('Declaration') && node.declaration) || node;
}

function functionsAmong(nodes: ES.AnyNode[]): Set<string> {
  const declared = nodes.map(unexported).flatMap((node): { id?: ES.AnyNode | null }[] => {
    if (node.type === 'FunctionDeclaration') return [node];
    return node.type === 'VariableDeclaration' ? node.declarations.filter(({ init }) => isFunction(init)) : [];
  });
  return new Set(declared.map(({ id }) => nameOf(id)));
}

const INNER_STATEMENTS = [
  'declaration',
  'init',
  'left',
  'body',
  'consequent',
  'alternate',
  'block',
  'handler',
  'finalizer',
  'cases',
];

function gatherVariables(node: ES.AnyNode, names: string[]): void {
  if (node.type === 'VariableDeclaration' && node.kind === 'var')
    for (const { id } of node.declarations) names.push(...namesIn(id));
  if (!/(?<!Expression|Return)Statement$|^(?:SwitchCase|CatchClause|ExportNamedDeclaration)$/.test(node.type)) return;
  for (const key of INNER_STATEMENTS) {
    const inner = Reflect.get(node, key) as ES.AnyNode | ES.AnyNode[] | null | undefined;
    if (inner) for (const each of Array.isArray(inner) ? inner : [inner]) gatherVariables(each, names);
  }
}

/** Functions come first, as they can be used above their place. */
export function lowerStatements(all: ES.AnyNode[], place = IN_FUNCTION): Statement[] {
  const nodes = all.map(unexported);
  const isHoisted = (node: ES.AnyNode): boolean => node.type === 'FunctionDeclaration';
  return [...nodes.filter(isHoisted), ...nodes.filter((node) => !isHoisted(node))].flatMap((node) =>
    lowerStatement(node, place),
  );
}

function lowerStatement(node: ES.AnyNode, place: Place): Statement[] {
  switch (node.type) {
    case 'ExpressionStatement': {
      const { expression } = node;
      const parts = expression.type === 'SequenceExpression' ? expression.expressions : [expression];
      return parts.map(
        (part) =>
          (place.isTopOfModule && part.type === 'AssignmentExpression' && lowerTopAssignment(part, place)) ||
          evaluation(later(part)),
      );
    }
    case 'VariableDeclaration':
      return node.declarations.flatMap((declarator) => {
        const { id, init } = declarator;
        if (init) return place.initializers?.get(declarator) ?? lowerBinding(id, init, node.kind !== 'var', place);
        return node.kind === 'var' ? [] : evaluation(assignment(lowerTarget(id, true), constant(null), true));
      });
    case 'FunctionDeclaration':
    case 'ClassDeclaration': {
      const [name, value] = [nameOf(node.id) || DEFAULT_EXPORT, later(node)];
      const declare = (scope: Scope): undefined => {
        const declared = putOff(scope, () => evaluate(value, scope));
        scope.variables.set(name, declared);
      };
      return [evaluation(special(declare))];
    }
    case 'BlockStatement':
      return [{ kind: 'block', body: blockOf(node) }];
    case 'ImportDeclaration':
      return node.specifiers.length === 0 ? [importForEffects(nameOf(node.source))] : [];
    case 'ExportDefaultDeclaration':
      return [lowerBinding(DEFAULT_EXPORT, node.declaration, true, place)];
    default:
      return lowerControl(node);
  }
}
