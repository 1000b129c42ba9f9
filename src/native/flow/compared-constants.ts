import type { Callee } from '../program/module.js';
import type { Call } from './call.js';
import { Engine } from './engine.js';
import { atomsOf, Symbolic } from './value.js';

/** How many wrappers may stand before the function that compares. */
const MAX_DEPTH = 3;
/** This is asked of callees that are mostly no parser, and a parser makes its first comparisons well within this. */
const MAX_STEPS = 60_000;
const known = new WeakMap<Callee, Set<number>>();

function passesOnParameter(call: Call): boolean {
  const isParameter = (index: number): boolean =>
    atomsOf(call.value(index)).some((atom) => atom instanceof Symbolic && atom.origin.kind === 'input');
  return call.callee?.imported === false && call.depth <= MAX_DEPTH && isParameter(1) && isParameter(2);
}

/** The numbers that a function compares against, with the functions that it is only a wrapper of. */
export function comparedConstants({ callee, frame }: Call): ReadonlySet<number> {
  if (!callee || callee.imported) return new Set();
  const constants = known.get(callee) ?? new Set();
  if (known.has(callee)) return constants;
  known.set(callee, constants);
  const engine = new Engine(frame.memory.process, {
    maxSteps: MAX_STEPS,
    watches: passesOnParameter,
    onCompare({ right }) {
      for (const atom of atomsOf(right)) if (typeof atom === 'number') constants.add(atom);
    },
  });
  engine.explore(callee.address, engine.start(), (call) => call.callee?.address);
  return constants;
}
