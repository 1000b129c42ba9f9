import type { Range } from '../image/range.js';

/** Targets are hashed in runs of 16 addresses, so that a range is looked up in few steps. */
const RUN_BITS = 4;
/** The hash table grows with the list, from 1 KiB to 1 MiB. */
const [FEWEST_BUCKETS, MOST_BUCKETS, ENTRIES_PER_BUCKET] = [1 << 8, 1 << 18, 8];

/** Finds the entries of a list by their targets. */
export class TargetSearch {
  /** For each bucket its last entry, and for each entry the one before it. Both count from 1, so that 0 ends a chain. */
  private readonly latest: Uint32Array;
  private readonly earlier: Uint32Array;

  constructor(private readonly targets: Uint32Array) {
    const wanted = 2 ** Math.ceil(Math.log2(targets.length / ENTRIES_PER_BUCKET));
    this.latest = new Uint32Array(Math.min(Math.max(wanted, FEWEST_BUCKETS), MOST_BUCKETS));
    this.earlier = new Uint32Array(targets.length);
    const { latest, earlier } = this;
    for (let at = 0, mask = latest.length - 1; at < targets.length; at++) {
      const bucket = ((targets[at] as number) >>> RUN_BITS) & mask;
      earlier[at] = latest[bucket] as number;
      latest[bucket] = at + 1;
    }
  }

  /** The places of the targets that lie in these ranges, ascending. The ranges do not overlap. */
  within(ranges: readonly Range[]): number[] {
    const { targets, latest, earlier } = this;
    const found: number[] = [];
    for (const { start, end } of ranges) {
      const first = Math.floor(start / 2 ** RUN_BITS);
      const count = Math.min(latest.length, Math.ceil(end / 2 ** RUN_BITS) - first);
      for (let step = 0; step < count; step++) {
        let entry = latest[(first + step) & (latest.length - 1)] as number;
        for (; entry !== 0; entry = earlier[entry - 1] as number) {
          const target = targets[entry - 1] as number;
          if (target >= start && target < end) found.push(entry - 1);
        }
      }
    }
    return found.sort((a, b) => a - b);
  }
}
