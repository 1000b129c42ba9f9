import type { Op, Operand } from '../arch/ir.js';
import type { Callee, Module } from './module.js';

/** The longest of glibc's vector versions of `strncmp` has about half as many. */
const MAX_INSTRUCTIONS = 3000;
/** A resolver chooses among a few versions of one function, one for each generation of processor. */
const MAX_RESOLVER_BYTES = 512;

/** What a register's value was computed from, as bits: one of the first three arguments, or a subtraction of data. */
const [FIRST, SECOND, THIRD, DIFFERENCE] = [1, 2, 4, 8];

interface Habits {
  /** The arguments that it loads through. */
  readsThrough: number;
  testsThird: boolean;
  returnsDifference: boolean;
}

const identified = new WeakMap<Callee, Callee>();

/**
 * A stripped static program has no name for `strcmp`. Such a function is known by what it does: it reads through two
 * pointers, calls and stores nothing, and returns a difference. One that also tests a third argument is `strncmp`.
 */
export function withComparerNamed(module: Module, callee: Callee): Callee {
  let known = identified.get(callee);
  if (!known) {
    const versions = versionsOf(module, callee.address).flatMap((entry) => habitsOf(module, entry) ?? []);
    const comparers = versions.filter((each) => each.returnsDifference && each.readsThrough === (FIRST | SECOND));
    const name = comparers.some(({ testsThird }) => testsThird) ? 'strncmp' : 'strcmp';
    // Like an import, it has no code that is worth following.
    known = comparers.length > 0 ? { ...callee, name, imported: true } : callee;
    identified.set(callee, known);
  }
  return known;
}

/** The function itself or, if it is a stub for one that is chosen at start-up, those that its resolver mentions. */
function versionsOf(module: Module, address: number): number[] {
  const resolver = module.resolverBehind(address);
  if (resolver === undefined) return [address];
  const end = Math.min(module.functionAt(resolver).end, resolver + MAX_RESOLVER_BYTES);
  const mentioned = module.references.from({ start: resolver, end }).filter(({ use }) => use === 'address');
  return [...new Set(mentioned.map(({ target }) => target))].filter((target) => module.image.isFunction(target));
}

/** Undefined for a function that stores or calls. Each instruction is seen once, on the first path to reach it. */
function habitsOf(module: Module, entry: number): Habits | undefined {
  const { convention } = module.architecture;
  const habits: Habits = { readsThrough: 0, testsThird: false, returnsDifference: false };
  const atEntry: number[] = [];
  for (const [index, bit] of [FIRST, SECOND, THIRD].entries()) atEntry[convention.arguments[index] as number] = bit;
  const seen = new Set<number>();
  const waiting: [address: number, sources: number[]][] = [[entry, atEntry]];
  for (let path = waiting.pop(); path; path = waiting.pop()) {
    const [address, sources] = path;
    if (seen.has(address)) continue;
    const { ops, flow, next } = module.instruction(address);
    if (seen.add(address).size > MAX_INSTRUCTIONS || flow?.kind === 'call') return undefined;
    for (const op of flow?.kind === 'branch' && flow.test ? [...ops, flow.test] : ops) {
      if (op.kind === 'store' || op.kind === 'intrinsic') return undefined;
      observe(op, sources, habits);
      habits.returnsDifference ||= sources[convention.result] === DIFFERENCE;
    }
    if (flow?.kind === 'branch') waiting.push([flow.target, sources.slice()]);
    if (flow?.kind === 'jump' && typeof flow.target !== 'number') waiting.push([Number(flow.target.value), sources]);
    if (!flow || flow.kind === 'branch') waiting.push([next, sources]);
  }
  return habits;
}

function observe(op: Op, sources: number[], habits: Habits): void {
  const of = (operand: Operand): number => (typeof operand === 'number' ? (sources[operand] ?? 0) : 0);
  switch (op.kind) {
    case 'load':
      habits.readsThrough |= of(op.base) & (FIRST | SECOND);
      sources[op.target] = 0;
      break;
    case 'compute': {
      const from = (of(op.left) | of(op.right)) & ~DIFFERENCE;
      // The difference of two pointers is a length, as `strspn` returns.
      sources[op.target] = op.operator === 'sub' && typeof op.right === 'number' && from === 0 ? DIFFERENCE : from;
      break;
    }
    case 'compare':
      habits.testsThird ||= ((of(op.left) | of(op.right)) & THIRD) !== 0;
      break;
    case 'move':
      sources[op.target] = of(op.source);
      break;
    case 'select':
    case 'forget':
      sources[op.target] = 0;
      break;
  }
}
