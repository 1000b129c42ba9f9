import { wordAt } from '../../../native/image/memory.js';
import type { Range } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';

/** Between the load of a callee's address and the call, the arguments are set up. */
const MAX_INSTRUCTIONS_BEFORE_CALL = 8;
/** The search for callers spreads with each level, so its depth and its breadth are both bounded. */
const MAX_LEVELS = 12;
const MAX_FUNCTIONS = 2000;
/** About half a second of decoding. */
const MAX_FUNCTION_BYTES = 512 * 1024;

export interface Step {
  /** The next functions on the way. */
  callees: Set<number>;
  /** Where it mentions them. */
  sites: number[];
}

/** The functions that lead to one which mentions some constant. Only `main` may hand the next one on as a pointer. */
export function pathsTo(module: Module, constant: Range, main: number): Map<number, Step> {
  const { references } = module;
  const slots = slotsByFunction(module);
  const steps = new Map<number, Step>();
  for (const { site } of references.into(constant))
    steps.set(module.functionAt(site).start, { callees: new Set(), sites: [] });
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
      const step = steps.get(caller) ?? { callees: new Set(), sites: [] };
      steps.set(caller, step);
      step.callees.add(entrances.get(target) as number);
      if (isCall) step.sites.push(site);
    }
  }
  return steps;
}

/** The instructions of a function from which one of the sites can be reached. */
export function courseTo(module: Module, entry: number, sites: readonly number[]): Set<number> {
  const { end } = module.functionAt(entry);
  const predecessors = new Map<number, number[]>();
  const course = new Set<number>();
  for (let address = entry; address < end && address < entry + MAX_FUNCTION_BYTES; ) {
    const { flow, next } = module.instruction(address);
    const successors = !flow || flow.kind === 'call' || flow.kind === 'branch' ? [next] : [];
    if (flow?.kind === 'branch') successors.push(flow.target);
    if (flow?.kind === 'jump' && typeof flow.target !== 'number') successors.push(Number(flow.target.value));
    // A jump through a table may go anywhere.
    const isOpen = flow?.kind === 'jump' && typeof flow.target === 'number';
    if (isOpen || sites.some((site) => site >= address && site < next)) course.add(address);
    for (const successor of successors) predecessors.set(successor, [...(predecessors.get(successor) ?? []), address]);
    address = Math.max(next, address + 1);
  }
  for (const address of course) for (const predecessor of predecessors.get(address) ?? []) course.add(predecessor);
  return course;
}

/** Without optimization, some machines' code loads a callee's address and calls the register. */
function isCalledAtOnce(module: Module, site: number): boolean {
  const { rustLoadedCall } = module.architecture;
  if (!rustLoadedCall) return false;
  for (let address = site + rustLoadedCall.bytesAfterSite, count = 0; count < MAX_INSTRUCTIONS_BEFORE_CALL; count++) {
    const { flow, next } = module.instruction(address);
    if (flow) return flow.kind === 'call' && flow.target === rustLoadedCall.register;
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
        slots.set(entry, [...(slots.get(entry) ?? []), address + at]);
      }
    }
  }
  return slots;
}
