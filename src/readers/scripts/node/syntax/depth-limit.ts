import { Nesting } from '../../nesting.js';

const MAX_LEVELS = 400;

/**
 * The methods through which acorn's parsers recurse, with what each counts. A bracket passes two of them, and a long
 * sum only one small frame for each operator.
 */
const RECURSIVE: Readonly<Record<string, number>> = {
  parseStatement: 1,
  parseMaybeAssign: 1,
  parseMaybeUnary: 1,
  parseBindingAtom: 1,
  parseNew: 1,
  parseClass: 1,
  parseExprOp: 1 / 8,
};

/** Ends a parse at the limit. It is no SyntaxError, as the tolerant parser would get no further. */
export class TooDeep extends Error {}

type Method = (this: unknown, ...args: unknown[]) => unknown;

const nesting = new Nesting(MAX_LEVELS);

/** Makes a subclass of one of acorn's parsers throw `TooDeep` for source that nests beyond the limit. */
export function limitDepth(parser: { prototype: object }): void {
  const methods = parser.prototype as Record<string, Method | undefined>;
  for (const [name, weight] of Object.entries(RECURSIVE)) {
    const inherited = methods[name];
    if (!inherited) continue;
    methods[name] = function (first, second, third, fourth, fifth) {
      if (!nesting.enter(weight)) throw new TooDeep();
      try {
        return inherited.call(this, first, second, third, fourth, fifth);
      } finally {
        nesting.leave(weight);
      }
    };
  }
}
