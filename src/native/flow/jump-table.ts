import type { Op } from '../arch/ir.js';
import { contains, type Range } from '../image/range.js';
import { resize } from './arithmetic.js';
import type { Frame } from './call.js';
import { execute, readOperand } from './execute.js';
import type { State } from './state.js';
import { atomsOf, Symbolic } from './value.js';

/** Each entry costs an evaluation, and a table with no range check has no sure end. */
const MAX_CASES = 2048;

/**
 * The targets of the indirect jump that ends the code at `start`. That code is evaluated again for each entry, with
 * its load from "some element of an array" giving that entry, so no compiler's idiom has to be known.
 */
export function jumpTableTargets(frame: Frame, range: Range, start: number, before: State): number[] {
  const targets: number[] = [];
  const count = before.rangeCheck?.count;
  for (let index = 0; index < Math.min(count ?? MAX_CASES, MAX_CASES); index++) {
    const target = targetOfEntry(frame, start, before.clone(), index);
    // With no range check to go by, the table ends where an entry leaves the function.
    if (target === undefined || !(count ? frame.module.image.isCode(target) : contains(range, target))) break;
    targets.push(target);
  }
  return targets;
}

function targetOfEntry(frame: Frame, start: number, state: State, index: number): number | undefined {
  let usedTable = false;
  for (let address = start; ; ) {
    const { ops, flow, next } = frame.module.instruction(address);
    for (const op of ops) {
      const table = tableReadBy(op, state);
      if (table === undefined || op.kind !== 'load') execute(op, state, frame.memory);
      else {
        state.registers[op.target] = resize(frame.memory.initial(table + index * op.size, op.size), op.size, op.signed);
        usedTable = true;
      }
    }
    if (flow && flow.kind !== 'call') {
      const target = flow.kind === 'jump' && usedTable ? readOperand(flow.target, state) : undefined;
      return typeof target === 'number' ? target : undefined;
    }
    address = next;
  }
}

function tableReadBy(op: Op, state: State): number | undefined {
  if (op.kind !== 'load') return undefined;
  for (const atom of atomsOf(readOperand(op.base, state))) {
    if (atom instanceof Symbolic && atom.origin.kind === 'array') return atom.origin.address + atom.offset + op.offset;
  }
  return undefined;
}
