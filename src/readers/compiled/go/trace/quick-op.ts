import type { Op, Operand } from '../../../../native/arch/ir.js';
import type { Word } from './word.js';

export const [OTHER, COPY, ADD, LOAD, STORE, COMPARE] = [0, 1, 2, 3, 4, 5] as const;
/** In place of a register, for an operand that is the constant. */
export const CONSTANT = -1;

/** The commonest operations, all in one shape: V8 reads that several times faster than the many shapes of `Op`. */
export interface QuickOp {
  form: number;
  /** The register that is written, if any. */
  target: number;
  /** The base of an address, or a left operand. Always a register. */
  first: number;
  /** What is copied or stored, or a right operand. */
  second: number;
  constant: Word;
  offset: number;
  size: number;
  op: Op;
}

export function quicken(op: Op): QuickOp {
  const as = (form: number, first: Operand, second: Operand): QuickOp => ({
    form: typeof first === 'number' ? form : OTHER,
    target: 'target' in op ? op.target : 0,
    first: typeof first === 'number' ? first : 0,
    second: typeof second === 'number' ? second : CONSTANT,
    constant: typeof second === 'number' ? undefined : second.value,
    offset: 'offset' in op ? op.offset : 0,
    size: 'size' in op ? op.size : 0,
    op,
  });
  if (op.kind === 'move' && op.size === 8) return as(COPY, 0, op.source);
  if (op.kind === 'compute' && op.operator === 'add' && op.size === 8) return as(ADD, op.left, op.right);
  if (op.kind === 'load' && !op.signed) return as(LOAD, op.base, 0);
  if (op.kind === 'store') return as(STORE, op.base, op.source);
  if (op.kind === 'compare' && op.carries) return as(COMPARE, op.left, op.right);
  return as(OTHER, 0, 0);
}
