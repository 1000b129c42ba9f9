import { contains } from '../image/range.js';
import type { Module } from './module.js';
import { neverReturns } from './no-return.js';

/** The instructions of one function that may run from `start` on, short of `stop`. Computed jumps are not followed. */
export function reachedFrom(module: Module, start: number, stop?: number): ReadonlySet<number> {
  const range = module.functionAt(start);
  const reached = new Set([start]);
  for (const address of reached)
    for (const next of successors(module, address)) if (next !== stop && contains(range, next)) reached.add(next);
  return reached;
}

function successors(module: Module, address: number): number[] {
  const { flow, next } = module.instruction(address);
  if (!flow) return [next];
  if (flow.kind === 'branch') return [flow.target, next];
  if (flow.kind !== 'call' && flow.kind !== 'jump') return [];
  const target = typeof flow.target === 'number' ? undefined : Number(flow.target.value);
  if (flow.kind === 'jump') return target === undefined ? [] : [target];
  return target !== undefined && neverReturns(module, module.callee(target)) ? [] : [next];
}
