import { countUpTo } from '../image/sorted.js';

/** Small enough to search a bucket linearly, and large enough that even a huge function has few. */
const BUCKET_BYTES = 512;

const bucketOf = (address: number): number => Math.floor(address / BUCKET_BYTES);

/** A set of blocks that gives the next by address, or the oldest, without a pass over all: damaged code can have very many. */
export class WaitingBlocks<Block extends { readonly address: number }> {
  private readonly byAge = new Set<Block>();
  private readonly buckets = new Map<number, Block[]>();
  /** Of the buckets that hold a block, ascending. */
  private readonly keys: number[] = [];

  get oldest(): Block | undefined {
    return this.byAge.values().next().value;
  }

  add(block: Block): void {
    if (this.byAge.has(block)) return;
    this.byAge.add(block);
    const key = bucketOf(block.address);
    const bucket = this.buckets.get(key);
    if (bucket) bucket.push(block);
    else {
      this.buckets.set(key, [block]);
      this.keys.splice(this.countUpTo(key), 0, key);
    }
  }

  delete(block: Block): void {
    if (!this.byAge.delete(block)) return;
    const key = bucketOf(block.address);
    const bucket = this.buckets.get(key) as Block[];
    bucket.splice(bucket.indexOf(block), 1);
    if (bucket.length > 0) return;
    this.buckets.delete(key);
    this.keys.splice(this.countUpTo(key) - 1, 1);
  }

  /** The lowest block above an address, or else the lowest of all. */
  after(address: number): Block | undefined {
    const key = bucketOf(address);
    return (
      this.lowestIn(key, address) ??
      this.lowestIn(this.keys[this.countUpTo(key)] ?? this.keys[0], Number.NEGATIVE_INFINITY)
    );
  }

  private lowestIn(key: number | undefined, above: number): Block | undefined {
    let lowest: Block | undefined;
    for (const block of (key !== undefined && this.buckets.get(key)) || []) {
      if (block.address > above && (!lowest || block.address < lowest.address)) lowest = block;
    }
    return lowest;
  }

  private countUpTo(key: number): number {
    return countUpTo(this.keys.length, (index) => this.keys[index] as number, key);
  }
}
