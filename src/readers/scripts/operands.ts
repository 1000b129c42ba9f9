import type { Draft } from './draft.js';

/** For a parser that reads no option once it has met an operand. */
export function endOptionsAtFirstOperand({ operands }: Draft): void {
  operands[0] = { ...(operands[0] ?? { valueCount: { min: 0 } }), endsOptions: true };
}
