import type * as ES from 'acorn';
import {
  assignment,
  attribute,
  type Body,
  binary,
  call,
  constant,
  type Expression,
  evaluation,
  type Item,
  type Statement,
  UNKNOWN,
  variable,
} from '../evaluate/syntax.js';
import { once } from '../text.js';
import { lower, nameOf } from './lower.js';

/** Functions and imports come first, as they can be used above their place. */
export function lowerBody(nodes: readonly ES.AnyNode[]): Body {
  const isHoisted = (node: ES.AnyNode): boolean =>
    node.type === 'FunctionDeclaration' ||
    (node.type === 'ImportDeclaration' && node.specifiers.length > 0) ||
    ('declaration' in node && node.declaration?.type === 'FunctionDeclaration');
  return once(() => [...nodes.filter(isHoisted), ...nodes.filter((node) => !isHoisted(node))].flatMap(lowerStatement));
}

function blockOf(node: ES.AnyNode): Body {
  return lowerBody(node.type === 'BlockStatement' ? node.body : [node]);
}

function later(node: ES.AnyNode | null | undefined): Expression {
  return { kind: 'unparsed', parse: once(() => lower(node)) };
}

function importOf(source: ES.Literal): Expression {
  return call(variable('%interop'), { kind: 'import', module: String(source.value) });
}

/** An export is a function that gives the value, so that nothing is loaded for one that is not used. */
function exported(name: string, value: Expression): Statement {
  const getter: Expression = {
    kind: 'function',
    definition: { name, receiver: 'none', parameters: () => [], body: () => [{ kind: 'return', value }] },
  };
  return evaluation(call(variable('%export'), constant(name), getter));
}

function lowerStatement(node: ES.AnyNode): Statement[] {
  switch (node.type) {
    case 'ExpressionStatement':
      return [evaluation(later(node.expression))];
    case 'VariableDeclaration':
      return node.declarations.flatMap(lowerDeclarator);
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return [{ kind: 'define', name: nameOf(node.id), value: later(node) }];
    case 'BlockStatement':
      return [{ kind: 'block', body: blockOf(node) }];
    case 'LabeledStatement':
      return [{ kind: 'block', body: blockOf(node.body), breakable: true }];
    case 'TryStatement':
      return [node.block, ...(node.finalizer ? [node.finalizer] : [])].flatMap(lowerStatement);
    case 'IfStatement':
      return [
        {
          kind: 'if',
          test: later(node.test),
          yes: blockOf(node.consequent),
          no: node.alternate ? blockOf(node.alternate) : undefined,
        },
      ];
    case 'SwitchStatement':
      return lowerSwitch(node);
    case 'ForOfStatement':
    case 'ForInStatement': {
      const target = lower(node.left.type === 'VariableDeclaration' ? node.left.declarations[0]?.id : node.left);
      return [{ kind: 'each', target, items: later(node.right), body: blockOf(node.body) }];
    }
    case 'ForStatement': {
      const counters = node.init?.type === 'VariableDeclaration' ? node.init.declarations : [];
      const unknown = counters.map(({ id }) => evaluation(assignment(lower(id), UNKNOWN, true)));
      return [...unknown, { kind: 'while', test: later(node.test), body: blockOf(node.body) }];
    }
    case 'WhileStatement':
    case 'DoWhileStatement':
      return [{ kind: 'while', test: later(node.test), body: blockOf(node.body) }];
    case 'ReturnStatement':
      return [{ kind: 'return', value: node.argument ? later(node.argument) : constant(null) }];
    case 'ThrowStatement':
      return [{ kind: 'return' }];
    case 'BreakStatement':
      return [{ kind: 'break' }];
    case 'ContinueStatement':
      return [{ kind: 'continue' }];
    default:
      return lowerModuleStatement(node);
  }
}

function lowerModuleStatement(node: ES.AnyNode): Statement[] {
  switch (node.type) {
    case 'ImportDeclaration':
      if (node.specifiers.length === 0) return [evaluation(importOf(node.source))];
      return node.specifiers.map((specifier) => {
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
        const value =
          specifier.type === 'ImportNamespaceSpecifier'
            ? importOf(node.source)
            : attribute(importOf(node.source), name);
        return { kind: 'define', name: specifier.local.name, value };
      });
    case 'ExportNamedDeclaration': {
      const { declaration, source } = node;
      const declared =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : [];
      return [
        ...(declaration ? lowerStatement(declaration) : []),
        ...declared.map(({ id }) => exported(nameOf(id), variable(nameOf(id)))),
        ...node.specifiers.map(({ local, exported: as }) =>
          exported(nameOf(as), source ? attribute(importOf(source), nameOf(local)) : variable(nameOf(local))),
        ),
      ];
    }
    case 'ExportDefaultDeclaration': {
      const name = ('id' in node.declaration && nameOf(node.declaration.id)) || '%default';
      return [
        evaluation(assignment(variable(name), later(node.declaration), true)),
        exported('default', variable(name)),
      ];
    }
    case 'ExportAllDeclaration':
      return [exported(node.exported ? nameOf(node.exported) : '*', importOf(node.source))];
    default:
      return [];
  }
}

/** Whether the expression does nothing but load a module. */
function isRequire(node: ES.AnyNode | null | undefined): boolean {
  if (node?.type === 'MemberExpression') return isRequire(node.object);
  return (
    node?.type === 'CallExpression' &&
    (nameOf(node.callee) === 'require' || (/^_/.test(nameOf(node.callee)) && isRequire(node.arguments[0])))
  );
}

function lowerDeclarator({ id, init }: ES.VariableDeclarator): Statement[] {
  if (isRequire(init) && id.type === 'Identifier') return [{ kind: 'define', name: id.name, value: later(init) }];
  if (isRequire(init) && id.type === 'ObjectPattern') {
    return id.properties.flatMap((each): Statement[] =>
      each.type === 'Property'
        ? [{ kind: 'define', name: nameOf(each.value), value: attribute(later(init), nameOf(each.key)) }]
        : [],
    );
  }
  return [evaluation(assignment(lower(id), init ? later(init) : constant(null), true))];
}

/** As a chain of tests. A case that falls through with no code of its own joins the next. */
function lowerSwitch({ discriminant, cases }: ES.SwitchStatement): Statement[] {
  const subject = variable('%switch');
  const arms: { labels: Item[]; body: Body }[] = [];
  let labels: Item[] = [];
  let otherwise: Body | undefined;
  for (const { test, consequent } of cases) {
    if (test) labels.push({ value: lower(test) });
    else otherwise = lowerBody(consequent);
    if (consequent.length === 0) continue;
    if (labels.length > 0) arms.push({ labels, body: lowerBody(consequent) });
    labels = [];
  }
  const chain = arms.reduceRight<Body | undefined>(
    (no, arm) => () => [
      { kind: 'if', test: binary('in', subject, { kind: 'list', items: arm.labels }), yes: arm.body, no },
    ],
    otherwise,
  );
  return [
    evaluation(assignment(subject, lower(discriminant), true)),
    { kind: 'block', body: chain ?? (() => []), breakable: true },
  ];
}
