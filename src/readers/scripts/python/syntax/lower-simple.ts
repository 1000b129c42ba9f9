import { assignment, attribute, type Expression, type Statement, UNKNOWN } from '../../evaluate/syntax.js';
import { lower, lowerSequence } from './lower-expression.js';
import { augmented, deletion, entered } from './operations.js';
import { deferred } from './statements.js';
import { insideBrackets, type Node, splitAt } from './tree.js';

/** A statement without a block, as an expression. */
export function lowerSimple(node: Node | undefined): Expression {
  const children = node?.children.filter((child) => child.name !== 'TypeDef') ?? [];
  switch (node?.name) {
    case 'ExpressionStatement':
      return lowerSequence(children);
    case 'AssignStatement': {
      const sides = splitAt(children, 'AssignOp').map(lowerSequence);
      return sides.length < 2 ? UNKNOWN : sides.reduceRight((value, target) => assignment(target, value, true));
    }
    case 'UpdateStatement':
      return augmented(children[1]?.text.slice(0, -1) ?? '', lower(children[0]), lowerSequence(children.slice(2)));
    case 'DeleteStatement': {
      const [owner, key] = children[1]?.children ?? [];
      return key?.name === 'Subscript' ? deletion(lower(owner), lowerSequence(insideBrackets(key))) : UNKNOWN;
    }
    default:
      return lower(node);
  }
}

export function lowerWith(nodes: Node[]): Expression {
  const parts = splitAt(
    nodes.filter((node) => node.name !== '(' && node.name !== ')'),
    ',',
  ).map(([value, , target]) => (target ? assignment(lower(target), entered(lower(value)), true) : lower(value)));
  return { kind: 'opaque', parts };
}

/** One name of an import statement: `from FROM import PATH as ALIAS`. */
export interface Import {
  from: string | undefined;
  path: string;
  alias: string | undefined;
}

export function importsIn(text: string): Import[] {
  const [, from, list = ''] = /^(?:from\s*([\w.]+)[\s\\]*)?\bimport\b(.*)/s.exec(text.replace(/#.*/g, '')) ?? [];
  return list.split(',').flatMap((part) => {
    const [, path, alias] = /([\w.*]+)(?:\s+as\s+(\w+))?/.exec(part) ?? [];
    return path ? [{ from, path, alias }] : [];
  });
}

export function lowerImport({ from, path, alias }: Import): Statement {
  if (from === undefined) {
    const module = alias ? path : path.replace(/\..*/, '');
    return deferred(alias ?? module, { kind: 'import', module });
  }
  const module: Expression = { kind: 'import', module: from };
  return path === '*' ? { kind: 'importAll', module } : deferred(alias ?? path, attribute(module, path));
}
