import { wordAt } from '../../../native/image/memory.js';
import type { Range } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';

/** Between the load of a callee's address and the call, the arguments are set up. */
const MAX_INSTRUCTIONS_BEFORE_CALL = 8;
/** The search for callers spreads with each level, so its depth and its breadth are both bounded. */
const MAX_LEVELS = 12;
const MAX_FUNCTIONS = 2000;

export interface Step {
  /** The next functions on the way. */
  callees: Set<number>;
  /** Where it mentions them. */
  sites: number[];
  /** The fewest calls from here to a function that mentions a constant. */
  distance: number;
}

/**
 * The functions that lead to one which mentions one of some constants, the nearest first. Only `main` may hand the
 * next one on as a pointer.
 */
export function pathsTo(module: Module, constants: readonly Range[], main: number): Map<number, Step> {
  const { references } = module;
  const slots = slotsByFunction(module);
  const steps = new Map<number, Step>();
  for (const { site } of constants.flatMap((constant) => references.into(constant)))
    steps.set(module.functionAt(site).start, { callees: new Set(), sites: [], distance: 0 });
  let level = [...steps.keys()];
  for (let depth = 0; depth < MAX_LEVELS && level.length > 0 && steps.size < MAX_FUNCTIONS; depth++) {
    const entrances = new Map(
      level.flatMap((entry) => [entry, ...(slots.get(entry) ?? [])].map((way) => [way, entry])),
    );
    level = [];
    for (const { site, target, use } of references.to(new Set(entrances.keys()))) {
      const caller = module.functionAt(site).start;
      const isCall = use !== 'address' || isCalledAtOnce(module, site);
      if (!isCall && caller !== main) continue;
      if (!steps.has(caller)) level.push(caller);
      const step = steps.get(caller) ?? { callees: new Set(), sites: [], distance: depth + 1 };
      steps.set(caller, step);
      step.callees.add(entrances.get(target) as number);
      if (isCall) step.sites.push(site);
    }
  }
  return steps;
}

/** Without optimization, some machines' code loads a callee's address and calls the register. */
function isCalledAtOnce(module: Module, site: number): boolean {
  const { loadedCall } = module.architecture.rust;
  if (!loadedCall) return false;
  for (let address = site + loadedCall.bytesAfterSite, count = 0; count < MAX_INSTRUCTIONS_BEFORE_CALL; count++) {
    const { flow, next } = module.instruction(address);
    if (flow) return flow.kind === 'call' && flow.target === loadedCall.register;
    address = next;
  }
  return false;
}

/** Rust calls from one crate to another through the GOT, also within one file. */
function slotsByFunction({ image, architecture: { pointerBytes } }: Module): Map<number, number[]> {
  const slots = new Map<number, number[]>();
  for (const range of image.sectionsFor('addressSlots')) {
    for (const { address, bytes } of image.memory.chunks(range)) {
      for (let at = 0; at + pointerBytes <= bytes.length; at += pointerBytes) {
        const entry = wordAt(bytes, at);
        slots.get(entry)?.push(address + at) ?? slots.set(entry, [address + at]);
      }
    }
  }
  return slots;
}
