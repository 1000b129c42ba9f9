import type { Reference } from '../../../native/arch/reference-list.js';
import { wordAt } from '../../../native/image/memory.js';
import { contains, type Range } from '../../../native/image/range.js';
import type { Module } from '../../../native/program/module.js';

/** Between the load of a callee's address and the call, the arguments are set up, or a loop starts. */
const MAX_INSTRUCTIONS_BEFORE_CALL = 40;
/** The search for callers spreads with each level, so its depth and its breadth are both bounded. */
const MAX_LEVELS = 12;
const MAX_FUNCTIONS = 2000;
/** A table's first row can start with a small field. */
const MAX_BYTES_BEFORE_POINTER = 8;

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
  const ends = mentionsOf(module, constants).map(({ site }) => module.functionAt(site).start);
  return pathsToFunctions(module, ends, main);
}

/** The same for some functions. No path leads through an `avoided` one. */
export function pathsToFunctions(
  module: Module,
  ends: Iterable<number>,
  main: number,
  avoided?: ReadonlySet<number>,
): Map<number, Step> {
  const { references } = module;
  const slots = slotsByFunction(module);
  const steps = new Map<number, Step>();
  for (const end of ends) steps.set(end, { callees: new Set(), sites: [], distance: 0 });
  let level = [...steps.keys()];
  for (let depth = 0; depth < MAX_LEVELS && level.length > 0 && steps.size < MAX_FUNCTIONS; depth++) {
    const entrances = new Map(
      level.flatMap((entry) => [entry, ...(slots.get(entry) ?? [])].map((way) => [way, entry])),
    );
    level = [];
    for (const { site, target, use } of references.to(new Set(entrances.keys()))) {
      const caller = module.functionAt(site).start;
      const call = callOf(module, { site, use });
      if ((call === undefined && caller !== main) || avoided?.has(caller)) continue;
      if (!steps.has(caller)) level.push(caller);
      const step = steps.get(caller) ?? { callees: new Set(), sites: [], distance: depth + 1 };
      steps.set(caller, step);
      step.callees.add(entrances.get(target) as number);
      if (call !== undefined) step.sites.push(call);
    }
  }
  return steps;
}

/** The places that call a function. Calls through one register count once. */
export function callsTo(module: Module, entry: number): number[] {
  const entrances = new Set([entry, ...(slotsByFunction(module).get(entry) ?? [])]);
  return module.references.to(entrances).flatMap((reference) => callOf(module, reference) ?? []);
}

function callOf(module: Module, { site, use }: Pick<Reference, 'site' | 'use'>): number | undefined {
  if (use === 'address') return callAfterLoad(module, site);
  return use === 'read' ? (callAfterLoad(module, site) ?? site) : site;
}

/** The pieces of a formatted text, and constant arrays of texts, are reached through a table of pointers. */
export function mentionsOf({ references, image }: Module, constants: readonly Range[]): Reference[] {
  const direct = constants.flatMap((constant): Reference[] =>
    image.isFunction(constant.start)
      ? [{ site: constant.start, target: constant.start, use: 'read' }]
      : references.into(constant),
  );
  if (direct.length > 0) return direct;
  const mentions: Reference[] = [];
  for (const range of image.pointerRanges()) {
    for (const { address, bytes } of image.memory.chunks(range)) {
      for (let at = 0; at + 8 <= bytes.length; at += 8) {
        const target = wordAt(bytes, at);
        if (constants.some((constant) => contains(constant, target)))
          mentions.push(...references.into({ start: address + at - MAX_BYTES_BEFORE_POINTER, end: address + at + 1 }));
      }
    }
  }
  return mentions;
}

/** Unoptimized code, and a loop, load a callee's address and call the register. Gives the place of that call. */
function callAfterLoad(module: Module, site: number): number | undefined {
  const { loadedCall } = module.architecture.rust;
  if (!loadedCall) return undefined;
  const load = module.instruction(site - loadedCall.bytesBeforeSite);
  const last = load.flow ? undefined : load.ops.at(-1);
  const register = last?.kind === 'move' ? last.target : undefined;
  let instruction = load;
  for (let count = 0; register !== undefined && count < MAX_INSTRUCTIONS_BEFORE_CALL; count++) {
    instruction = module.after(instruction);
    const { flow, ops } = instruction;
    if (flow?.kind === 'call' && flow.target === register) return instruction.address;
    if (flow?.kind === 'halt' || ops.some((op) => 'target' in op && op.target === register)) break;
  }
  return undefined;
}

const knownSlots = new WeakMap<Module, Map<number, number[]>>();

/** Rust calls from one crate to another through the GOT, also within one file. */
function slotsByFunction(module: Module): Map<number, number[]> {
  const known = knownSlots.get(module);
  if (known) return known;
  const { image } = module;
  const { pointerBytes } = module.architecture;
  const slots = new Map<number, number[]>();
  knownSlots.set(module, slots);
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

/** A multi-call program picks its applet from a table, in which the name is followed by the function. */
export function appletNamed({ image }: Module, paths: ReadonlyMap<number, Step>, name: string): number | undefined {
  const { memory } = image;
  const length = Buffer.byteLength(name);
  for (const range of image.pointerRanges()) {
    for (const { bytes } of memory.chunks(range, 16)) {
      for (let at = 0; at + 24 <= bytes.length; at += 8) {
        if (wordAt(bytes, at + 8) !== length || !paths.has(wordAt(bytes, at + 16))) continue;
        if (memory.bytes(wordAt(bytes, at), length).toString() === name) return wordAt(bytes, at + 16);
      }
    }
  }
  return undefined;
}
