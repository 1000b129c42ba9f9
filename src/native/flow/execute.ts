import type { Compare, Op, Operand } from '../arch/ir.js';
import { type Comparison, compute, decide, resize } from './arithmetic.js';
import type { MemoryModel } from './memory-model.js';
import type { State } from './state.js';
import { choiceOf, type Value } from './value.js';

export function readOperand(operand: Operand, state: State): Value {
  return typeof operand === 'number' ? state.registers[operand] : operand.value;
}

export function comparisonOf({ left, right, size, carries }: Compare, state: State): Comparison {
  return { left: readOperand(left, state), right: readOperand(right, state), size, carries };
}

/** Applies an op to a state. An intrinsic is a call, which is left to the evaluator. */
export function execute(op: Op, state: State, memory: MemoryModel): void {
  const { registers } = state;
  switch (op.kind) {
    case 'move':
      registers[op.target] = resize(readOperand(op.source, state), op.size, op.signed);
      break;
    case 'compute':
      registers[op.target] = compute(
        op.operator,
        readOperand(op.left, state),
        readOperand(op.right, state),
        op.size,
        memory.arrayAt,
      );
      break;
    case 'load': {
      const loaded = memory.load(state, readOperand(op.base, state), op.offset, op.size);
      registers[op.target] = op.signed ? resize(loaded, op.size, true) : loaded;
      break;
    }
    case 'store':
      memory.store(state, readOperand(op.base, state), op.offset, op.size, readOperand(op.source, state));
      break;
    case 'select': {
      const holds = decide(op.condition, state.flags);
      const ifTrue = readOperand(op.ifTrue, state);
      const ifFalse = readOperand(op.ifFalse, state);
      if (holds !== undefined) state.decisions++;
      registers[op.target] = holds === undefined ? choiceOf([ifTrue, ifFalse], false) : holds ? ifTrue : ifFalse;
      break;
    }
    case 'compare':
      state.flags = comparisonOf(op, state);
      break;
    case 'forget':
      registers[op.target] = undefined;
      break;
    case 'forgetFlags':
      state.flags = undefined;
      break;
  }
}
