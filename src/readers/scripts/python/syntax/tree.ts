import type { TreeCursor } from '@lezer/common';
import { parser } from '@lezer/python';
import { isWithin } from '../../../../gaps/budget.js';

/** A node of the grammar, with its text. Punctuation and keywords are nodes too, named by their text. */
export interface Node {
  name: string;
  text: string;
  from: number;
  children: Node[];
}

/** Of nested expressions; keeps the recursion within our own stack. */
const MAX_DEPTH = 200;
const NESTING = { doing: 'reading the script', unit: 'nested expressions' };

/** The first statement of a piece of source. */
export function parseStatement(source: string): Node | undefined {
  return toNode(parser.parse(source).cursor(), source, 0).children[0];
}

function toNode(cursor: TreeCursor, source: string, depth: number): Node {
  const node: Node = { name: cursor.name, text: source.slice(cursor.from, cursor.to), from: cursor.from, children: [] };
  if (isWithin(depth + 1, MAX_DEPTH, NESTING) && cursor.firstChild()) {
    do if (cursor.name !== 'Comment') node.children.push(toNode(cursor, source, depth + 1));
    while (cursor.nextSibling());
    cursor.parent();
  }
  return node;
}

/** The runs of nodes between those named `separator`, without empty ones. */
export function splitAt(nodes: Node[], separator: string): Node[][] {
  const runs: Node[][] = [[]];
  for (const node of nodes) {
    if (node.name === separator) runs.push([]);
    else runs.at(-1)?.push(node);
  }
  return runs.filter((run) => run.length > 0);
}

export function insideBrackets({ children }: Node): Node[] {
  return children.slice(1, -1);
}
