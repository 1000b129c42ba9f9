import type { Module } from '../program/module.js';

/** About half a second of decoding. */
const MAX_INSTRUCTIONS = 150_000;
/** The distance from a place that only may lead to a site. */
const FAR = 1_000_000;

export interface Manner {
  /** Otherwise a path ends where it can reach no more sites. */
  goesOn?: boolean;
  /** Each branch goes the shorter way to a site, whatever its condition says. */
  isShortest?: boolean;
}

/**
 * Tells from where in a function one of some sites can be reached. Only what lies before the sites is decoded, which
 * in a program's `main` is the lesser part.
 */
export class Course {
  /** By the start of a run of instructions without a jump. */
  private readonly distances = new Map<number, number>();
  private instructionsLeft = MAX_INSTRUCTIONS;

  constructor(
    private readonly module: Module,
    private readonly entry: number,
    /** Each is within an instruction. */
    private readonly sites: readonly number[],
    readonly manner: Manner = {},
  ) {}

  /** About how many jumps lie between an address and the nearest site. Infinite if none can be reached. */
  distanceFrom(address: number): number {
    if (!this.distances.has(address)) this.explore(address);
    return this.distances.get(address) as number;
  }

  private explore(from: number): void {
    const { distances } = this;
    const { end } = this.module.functionAt(this.entry);
    const predecessors = new Map<number, number[]>([[from, []]]);
    const leading: number[] = [];
    for (const start of predecessors.keys()) {
      const onward = distances.get(start) ?? this.successorsOf(start, end);
      distances.set(start, typeof onward === 'number' ? onward : Number.POSITIVE_INFINITY);
      if (typeof onward !== 'number')
        for (const next of onward) predecessors.get(next)?.push(start) ?? predecessors.set(next, [start]);
      else if (Number.isFinite(onward)) leading.push(start);
    }
    // The nearest ends spread first, so that each run is given its distance once.
    const distanceOf = (start: number): number => distances.get(start) as number;
    for (const sources of [
      leading.filter((start) => distanceOf(start) < FAR),
      leading.filter((start) => distanceOf(start) >= FAR),
    ]) {
      for (const start of sources) {
        for (const earlier of predecessors.get(start) ?? []) {
          if (Number.isFinite(distanceOf(earlier))) continue;
          distances.set(earlier, distanceOf(start) + 1);
          sources.push(earlier);
        }
      }
    }
  }

  /** Where the run goes on, or else its distance. */
  private successorsOf(start: number, end: number): number[] | number {
    if (start < this.entry || start >= end) return [];
    const site = this.sites.reduce((nearest, each) => (each >= start && each < nearest ? each : nearest), end);
    for (let instruction = this.module.instruction(start); this.instructionsLeft-- > 0; ) {
      const { flow, next } = instruction;
      if (site < next) return 0;
      if (flow?.kind === 'branch') return [flow.target, next];
      // A jump through a table may go anywhere.
      if (flow?.kind === 'jump') return typeof flow.target === 'number' ? FAR : [Number(flow.target.value)];
      if ((flow && flow.kind !== 'call') || next >= end) return [];
      instruction = this.module.after(instruction);
    }
    return FAR;
  }
}
