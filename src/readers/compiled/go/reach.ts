import { Budget } from '../../../gaps/budget.js';
import { type Reference, ReferenceList } from '../../../native/arch/reference-list.js';
import type { Module } from '../../../native/program/module.js';
import type { FunctionTable, GoFunction } from './function-table.js';

const STANDARD_LIBRARY =
  `archive bufio bytes cmp compress container context crypto database debug embed encoding errors expvar fmt go hash
  html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort strconv
  strings sync syscall testing text time type unicode unique unsafe vendor weak`.split(/\s+/);
const IN_STANDARD_LIBRARY = new RegExp(`^(?:${STANDARD_LIBRARY.join('|')})(?:[/:]|$)`);
/** How many calls may lie between a start-up function and the parser. Each level widens the search severalfold. */
const MAX_DEPTH = 8;
/** Most functions whose address is taken are handlers that run after parsing, and lead into the whole program. */
const DEPTH_BEHIND_POINTER = 5;
/** Bounds the time that the search takes in a very large program. */
const MAX_SCANNED_BYTES = 24 * 1024 * 1024;

export function isStandard({ packagePath }: GoFunction): boolean {
  return IN_STANDARD_LIBRARY.test(packagePath);
}

/** One for each program, as making one takes longer than scanning a function. */
const lists = new WeakMap<Module, ReferenceList>();

/** The addresses that a function mentions, from a scan of its bytes. There can be chance matches. */
export function mentionsOf(module: Module, { start, end }: GoFunction): Reference[] {
  const { image, architecture } = module;
  const list = lists.get(module) ?? new ReferenceList(image.extent.start, 0);
  lists.set(module, list);
  list.count = 0;
  architecture.scan({ address: start, bytes: image.memory.bytes(start, end - start) }, image.extent, false, list);
  const mentions: Reference[] = [];
  for (let index = 0; index < list.count; index++) {
    const reference = list.at(index);
    if (reference.target < start || reference.target >= end) mentions.push(reference);
  }
  return mentions;
}

/** Which functions lead to some goals. It searches from the top, so most of a large program is never read. */
export class Reach {
  /** The depth that a function was searched to in vain; infinite if it does lead to a goal. */
  private readonly searched = new Map<GoFunction, number>();
  private readonly bytes = new Budget(MAX_SCANNED_BYTES, { doing: 'searching the code for its parser', unit: 'bytes' });

  /** Goals are functions and types. Packages are linked after those that they import, so none lies before `lowest`. */
  constructor(
    private readonly module: Module,
    private readonly table: FunctionTable,
    private readonly isGoal: (address: number) => boolean,
    private readonly lowest: number,
  ) {}

  /** For a function that was seen to lead to a goal, through an interface or a pointer that no search can follow. */
  include(callee: GoFunction): void {
    this.searched.set(callee, Number.POSITIVE_INFINITY);
  }

  leads(from: GoFunction, depth = MAX_DEPTH): boolean {
    if (this.isGoal(from.start)) return true;
    const searched = this.searched.get(from) ?? 0;
    if (searched >= depth) return searched === Number.POSITIVE_INFINITY;
    if (from.start < this.lowest || isStandard(from) || !this.bytes.spend(from.end - from.start)) return false;
    this.searched.set(from, depth);
    const mentions = mentionsOf(this.module, from);
    const leads =
      mentions.some(({ target }) => this.isGoal(target)) ||
      mentions.some(({ target, use }) => (use === 'call' || use === 'jump') && this.leadsFrom(target, depth - 1)) ||
      mentions.some(
        ({ target, use }) =>
          (use === 'address' || use === 'read') &&
          this.leadsBehind(use === 'read' ? this.wordAt(target) : target, Math.min(depth - 1, DEPTH_BEHIND_POINTER)),
      );
    if (leads) this.searched.set(from, Number.POSITIVE_INFINITY);
    return leads;
  }

  /** A closure's code, or a function value, which is a constant that points to the code. */
  private leadsBehind(pointer: number, depth: number): boolean {
    const { image } = this.module;
    if (depth === 0 || pointer % 8 !== 0) return false;
    return this.leadsFrom(image.isCode(pointer) ? pointer : this.wordAt(pointer), depth);
  }

  private wordAt(address: number): number {
    return this.module.image.memory.integer(address, 8) ?? 0;
  }

  private leadsFrom(entry: number, depth: number): boolean {
    const callee = entry < this.lowest || depth === 0 ? undefined : this.table.at(entry);
    return callee?.start === entry && this.leads(callee, depth);
  }
}
