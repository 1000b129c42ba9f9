import { TEMPORARIES } from '../arch/ir.js';
import type { Comparison } from './arithmetic.js';
import { writeCell } from './cells.js';
import { type Change, Merger } from './merger.js';
import { type Cell, Region } from './region.js';
import {
  atomsOf,
  doubted,
  isNotable,
  isOpen,
  isPlainInteger,
  join,
  type Origin,
  type Symbolic,
  type Value,
} from './value.js';

/** Copying or comparing this many pages costs about as much as evaluating one instruction. */
const PAGES_PER_STEP = 4;

/** Memory is split by what it is reached from. Null is static memory, where an offset is an address. */
export type RegionKey = Origin | null;

export interface JoinRules {
  /** For each register, whether it is scratch, where a value that is unknown on one path is not worth keeping. */
  scratch: readonly boolean[];
  stackPointer: number;
  /** What static memory holds where no store is tracked. */
  initial(address: number, size: number): Value;
  isUnchanged(address: number): boolean;
}

/** What is known of the machine at one point on a path. */
export class State {
  flags: Comparison | undefined = undefined;
  /** Changes at each branch that could go either way. Meeting the same one again means a loop with a known course. */
  path = 0;
  /** Branches whose outcome was known, since `path` last changed. */
  decisions = 0;
  /** Steps taken around loops with a known course. */
  laps = 0;
  /** The last range check passed, which bounds a jump table. */
  rangeCheck: { value: Value; count: number } | undefined = undefined;
  /** A guide's hook sets this to end the path that it is shown. */
  isAbandoned = false;
  private owner: object = {};
  private ownsRegions = false;

  constructor(
    readonly registers: Value[],
    /** The key of each region. Never changed, only replaced, so that copies can share it. */
    private keys: readonly RegionKey[] = [],
    private regions: Region[] = [],
  ) {}

  clone(): State {
    const copy = new State(this.registers.slice(), this.keys, this.regions);
    copy.flags = this.flags;
    copy.path = this.path;
    copy.decisions = this.decisions;
    copy.laps = this.laps;
    copy.rangeCheck = this.rangeCheck;
    this.owner = {};
    this.ownsRegions = false;
    return copy;
  }

  /** How much work it is to copy or compare this state, in about as many instructions. */
  get weight(): number {
    const { regions } = this;
    let pages = regions.length;
    for (let index = 0; index < regions.length; index++) pages += (regions[index] as Region).pageCount;
    return Math.floor(pages / PAGES_PER_STEP);
  }

  /** Do not change it. */
  cells(key: RegionKey): Region | undefined {
    const index = this.keys.indexOf(key);
    return index < 0 ? undefined : this.regions[index];
  }

  write(key: RegionKey, offset: number, cell: Cell): void {
    if (key) key.isNotable = true;
    writeCell(this.writable(key), offset, cell);
  }

  /** Takes over the memory that a callee left, without its frame: all that lies below `stack`. */
  takeMemory(callee: State, { origin, offset: limit }: Symbolic): void {
    const before = this.cells(origin);
    this.keys = callee.keys;
    this.regions = callee.regions;
    this.owner = callee.owner;
    this.ownsRegions = callee.ownsRegions;
    const frame: number[] = [];
    this.cells(origin)?.forEachApartFrom(before, (_, offset) => {
      if (offset < limit) frame.push(offset);
    });
    for (const offset of frame) this.writable(origin).delete(offset);
  }

  /**
   * After code that we did not follow, a stored integer may have changed. A stored pointer is taken to stay: no
   * branch that we care for depends on one, and tables are made of them.
   */
  doubtIntegers(isSafe: (key: RegionKey, offset: number) => boolean): void {
    let key: RegionKey = null;
    const doubt = ({ size, value }: Cell, offset: number): boolean => {
      if (!isPlainInteger(value)) return false;
      if (!isSafe(key, offset)) this.writable(key).set(offset, { size, value: doubted(value) });
      return true;
    };
    for (let index = 0; index < this.keys.length; index++) {
      key = this.keys[index] as RegionKey;
      (this.regions[index] as Region).forEachFresh(doubt);
    }
  }

  /**
   * Widens this state to cover another, and tells what that changed. With `isRepeat`, evaluation has already gone on
   * from here: a value that still changes is then taken to be able to be anything, so that loops settle.
   */
  absorb(other: State, rules: JoinRules, isRepeat = false): Change {
    const merger = new Merger(isRepeat);
    this.absorbFlags(other, merger);
    const { registers } = this;
    for (let index = TEMPORARIES; index < registers.length; index++) {
      const known = registers[index];
      const arriving = other.registers[index];
      if (known === arriving || index === rules.stackPointer) continue;
      if (known !== undefined || rules.scratch[index] === false) registers[index] = merger.join(known, arriving);
    }
    if (this.regions === other.regions) return merger.change;
    const { keys } = this;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as RegionKey;
      const arriving = other.keys[index] === key ? other.regions[index] : other.cells(key);
      if (this.regions[index] !== arriving) this.absorbCells(key, arriving, rules, merger);
    }
    if (other.keys === keys) return merger.change;
    for (let index = 0; index < other.keys.length; index++) {
      const key = other.keys[index] as RegionKey;
      if (keys[index] !== key && !keys.includes(key)) this.absorbCells(key, other.regions[index], rules, merger);
    }
    return merger.change;
  }

  private absorbFlags({ flags }: State, merger: Merger): void {
    const known = this.flags;
    if (!known || known === flags) return;
    const isAlike = flags?.size === known.size && flags.carries === known.carries;
    const left = merger.join(known.left, isAlike ? flags.left : undefined);
    const right = merger.join(known.right, isAlike ? flags.right : undefined);
    this.flags = { left, right, size: known.size, carries: known.carries };
  }

  private absorbCells(key: RegionKey, arriving: Region | undefined, rules: JoinRules, merger: Merger): void {
    const known = this.cells(key);
    const unwritten = (offset: number, size: number): Value =>
      key === null && size === 8 ? rules.initial(offset, size) : undefined;
    const updates: { offset: number; cell: Cell }[] = [];
    known?.forEachApartFrom(arriving, (cell, offset, other) => {
      // The common case: a small integer that is already in doubt stays so if the other path did not store there.
      if (!other && cell.size < 8 && isOpen(cell.value)) return;
      const value = merger.join(cell.value, other?.size === cell.size ? other.value : unwritten(offset, cell.size));
      if (value !== cell.value) updates.push({ offset, cell: { size: cell.size, value } });
    });
    arriving?.forEachApartFrom(known, ({ size, value }, offset, other) => {
      if (other || value === undefined || known?.overlaps(offset, size)) return;
      updates.push({ offset, cell: { size, value: doubted(join(value, unwritten(offset, size))) } });
      // Only the arriving path stored here. That is worth evaluating again if the old content was certain, or if
      // the new one may be a pointer.
      if (key === null && rules.isUnchanged(offset)) merger.note('certainty');
      else if (merger.change === 'none' && atomsOf(value).some(isNotable)) merger.note('guess');
    });
    for (const { offset, cell } of updates) this.writable(key).set(offset, cell);
  }

  private writable(key: RegionKey): Region {
    const index = this.keys.indexOf(key);
    const known = index < 0 ? undefined : this.regions[index];
    if (known?.owner === this.owner) return known;
    const region = known?.copyFor(this.owner) ?? new Region(this.owner);
    if (!this.ownsRegions) this.regions = this.regions.slice();
    this.ownsRegions = true;
    this.regions[known ? index : this.keys.length] = region;
    if (!known) this.keys = [...this.keys, key];
    return region;
  }
}
