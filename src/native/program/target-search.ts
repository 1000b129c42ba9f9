import type { Range } from '../image/range.js';

/** Targets are hashed in runs of 16 addresses, so that a range is looked up in few steps. */
const RUN_BITS = 4;
/** Building the hash table costs about as much as this many passes. A huge Rust program asks fewer questions. */
const MAX_PASSES = 16;
const [FEWEST_BUCKETS, MOST_BUCKETS, ENTRIES_PER_BUCKET] = [1 << 8, 1 << 18, 8];
/** Small enough for the processor's cache. */
const SIEVE_LENGTH = 1 << 15;

/** Finds the entries of a list by their targets: at first by going through all, and later by a hash table. */
export class TargetSearch {
  private passes = 0;
  /** For each bucket its last entry, and for each entry the one before it. Both count from 1, so that 0 ends a chain. */
  private table: { latest: Uint32Array; earlier: Uint32Array } | undefined;

  constructor(private readonly targets: Uint32Array) {}

  /** The places of the targets that lie in these ranges, ascending. The ranges do not overlap. */
  within(ranges: readonly Range[]): number[] {
    if (ranges.length === 0) return [];
    return ++this.passes <= MAX_PASSES ? this.byPass(ranges) : this.byTable(ranges);
  }

  private byPass(ranges: readonly Range[]): number[] {
    const sieve = new Uint8Array(SIEVE_LENGTH);
    const byBucket = new Map<number, Range[]>();
    for (const range of ranges) {
      for (const bucket of bucketsOf(range, SIEVE_LENGTH)) {
        sieve[bucket] = 1;
        byBucket.get(bucket)?.push(range) ?? byBucket.set(bucket, [range]);
      }
    }
    return sifted(this.targets, sieve).filter((at) => {
      const target = this.targets[at] as number;
      return byBucket.get(bucketOf(target, SIEVE_LENGTH))?.some(({ start, end }) => target >= start && target < end);
    });
  }

  private byTable(ranges: readonly Range[]): number[] {
    const { targets } = this;
    this.table ??= this.buildTable();
    const { latest, earlier } = this.table;
    const found: number[] = [];
    for (const range of ranges) {
      for (const bucket of bucketsOf(range, latest.length)) {
        for (let entry = latest[bucket] as number; entry !== 0; entry = earlier[entry - 1] as number) {
          const target = targets[entry - 1] as number;
          if (target >= range.start && target < range.end) found.push(entry - 1);
        }
      }
    }
    return found.sort((a, b) => a - b);
  }

  private buildTable(): NonNullable<TargetSearch['table']> {
    const { targets } = this;
    const wanted = 2 ** Math.ceil(Math.log2(targets.length / ENTRIES_PER_BUCKET));
    const latest = new Uint32Array(Math.min(Math.max(wanted, FEWEST_BUCKETS), MOST_BUCKETS));
    const earlier = new Uint32Array(targets.length);
    for (let at = 0; at < targets.length; at++) {
      const bucket = bucketOf(targets[at] as number, latest.length);
      earlier[at] = latest[bucket] as number;
      latest[bucket] = at + 1;
    }
    return { latest, earlier };
  }
}

function sifted(targets: Uint32Array, sieve: Uint8Array): number[] {
  const places: number[] = [];
  for (let at = 0; at < targets.length; at++)
    if (sieve[((targets[at] as number) >>> RUN_BITS) & (SIEVE_LENGTH - 1)] === 1) places.push(at);
  return places;
}

function bucketOf(target: number, bucketCount: number): number {
  return (target >>> RUN_BITS) & (bucketCount - 1);
}

function bucketsOf({ start, end }: Range, bucketCount: number): number[] {
  const first = Math.floor(start / 2 ** RUN_BITS);
  const count = Math.min(bucketCount, Math.ceil(end / 2 ** RUN_BITS) - first);
  const buckets: number[] = [];
  for (let step = 0; step < count; step++) buckets.push((first + step) & (bucketCount - 1));
  return buckets;
}
