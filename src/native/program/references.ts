import { type Architecture, USES, type Use } from '../arch/architecture.js';
import type { Image } from '../image/image.js';
import type { Range } from '../image/range.js';
import { countUpTo } from '../image/sorted.js';

export interface Reference {
  /** Within the instruction that makes the reference. */
  site: number;
  target: number;
  use: Use;
}

/** The fields of an entry. The addresses are relative to the image; `EARLIER` chains the entries of one bucket. */
const [SITE, TARGET, USE, EARLIER, FIELDS] = [0, 1, 2, 3, 4];
/** Targets are hashed in runs of this many addresses, so that a range is looked up in few steps. */
const BUCKET_BYTES = 16;
/** The hash table grows with the file, from 1 KiB to 1 MiB. */
const [FEWEST_BUCKETS, MOST_BUCKETS, IMAGE_BYTES_PER_BUCKET] = [1 << 8, 1 << 18, 256];
/** Compiled code has a reference about this often. */
const CODE_BYTES_PER_ENTRY = 20;
/** Chunks overlap by this, so that an opcode and its displacement are whole in one of them. */
const MAX_INSTRUCTION_OVERHANG = 8;
/** A few seconds of scanning. Code beyond it is not indexed. */
const MAX_SCANNED_BYTES = 512 << 20;
/** Most functions are shorter than this. */
const FIRST_REACH = 256;

/** Which code mentions which address, from one scan of the bytes. It can hold chance matches. */
export class ReferenceIndex {
  private entries: Uint32Array;
  /** The first entry is left empty, so that 0 can end a chain. */
  private length = FIELDS;
  /** Where each stretch of entries with ascending sites starts. A scan goes over a chunk once or twice. */
  private readonly runs = [FIELDS];
  private readonly base: number;
  /** The last entry in each bucket of targets. */
  private readonly latest: Uint32Array;

  constructor(image: Image, architecture: Architecture) {
    this.base = image.extent.start;
    const buckets = 2 ** Math.ceil(Math.log2((image.extent.end - this.base) / IMAGE_BYTES_PER_BUCKET));
    this.latest = new Uint32Array(Math.min(Math.max(buckets || 0, FEWEST_BUCKETS), MOST_BUCKETS));
    // Pages that are never written cost nothing, unlike copying to a larger array.
    const codeBytes = image.codeRanges().reduce((sum, { start, end }) => sum + end - start, 0);
    this.entries = new Uint32Array(
      FIELDS * Math.ceil(2 + Math.min(Math.max(codeBytes || 0, 0), MAX_SCANNED_BYTES) / CODE_BYTES_PER_ENTRY),
    );
    let budget = MAX_SCANNED_BYTES;
    for (const range of image.codeRanges()) {
      for (const chunk of image.memory.chunks(range, MAX_INSTRUCTION_OVERHANG)) {
        budget -= chunk.bytes.length;
        if (budget < 0) return;
        architecture.scan(chunk, image.extent, image.bias === 0, this.add);
      }
    }
  }

  /** References to any of these addresses. */
  to(targets: ReadonlySet<number>): Reference[] {
    const found: number[] = [];
    for (const target of targets) this.findTargets(target - this.base, target - this.base + 1, found);
    return this.describe(found);
  }

  into({ start, end }: Range): Reference[] {
    const found: number[] = [];
    this.findTargets(start - this.base, end - this.base, found);
    return this.describe(found);
  }

  from({ start, end }: Range): Reference[] {
    const { entries, base, runs } = this;
    const found: number[] = [];
    for (const [index, first] of runs.entries()) {
      const last = runs[index + 1] ?? this.length;
      const siteAt = (entry: number): number => entries[first + entry * FIELDS + SITE] as number;
      const before = countUpTo((last - first) / FIELDS, siteAt, start - base - 1);
      for (let at = first + before * FIELDS; at < last && (entries[at + SITE] as number) < end - base; at += FIELDS) {
        found.push(at);
      }
    }
    return this.describe(found);
  }

  /** From the last address up to this one that is called or taken, to the next such: in code, that is a function. */
  betweenTargets(address: number, within: Range): Range {
    const targetsIn = (start: number, end: number): number[] =>
      this.into({ start, end }).flatMap(({ target, use }) => (use === 'call' || use === 'address' ? target : []));
    let [start, end]: (number | undefined)[] = [];
    for (let reach = FIRST_REACH; start === undefined || end === undefined; reach *= 4) {
      const [lowest, highest] = [Math.max(address - reach, within.start), Math.min(address + reach, within.end)];
      const earlier: number[] = start === undefined ? targetsIn(lowest, address + 1) : [];
      const later: number[] = end === undefined ? targetsIn(address + 1, highest) : [];
      if (earlier.length > 0) start = earlier.reduce((a, b) => Math.max(a, b));
      else if (!(lowest > within.start)) start ??= within.start;
      if (later.length > 0) end = later.reduce((a, b) => Math.min(a, b));
      else if (!(highest < within.end)) end ??= within.end;
    }
    return { start, end };
  }

  private readonly add = (site: number, target: number, use: Use): void => {
    if (this.length === this.entries.length) {
      const grown = new Uint32Array(2 * this.length);
      grown.set(this.entries);
      this.entries = grown;
    }
    const { entries, latest, base, length: at } = this;
    const from = (site - base) >>> 0;
    const to = (target - base) >>> 0;
    const bucket = this.bucketOf(to);
    if (from < (entries[at - FIELDS + SITE] as number)) this.runs.push(at);
    entries[at + SITE] = from;
    entries[at + TARGET] = to;
    // Most are calls, which spares the search.
    entries[at + USE] = use === USES[0] ? 0 : USES.indexOf(use);
    entries[at + EARLIER] = latest[bucket] as number;
    latest[bucket] = at;
    this.length += FIELDS;
  };

  private bucketOf(offset: number): number {
    return (offset / BUCKET_BYTES) & (this.latest.length - 1);
  }

  private findTargets(lowest: number, highest: number, found: number[]): void {
    const { entries, latest } = this;
    const count = Math.min(latest.length, Math.ceil(highest / BUCKET_BYTES) - Math.floor(lowest / BUCKET_BYTES));
    for (let step = 0; step < count; step++) {
      let at = latest[this.bucketOf((Math.floor(lowest / BUCKET_BYTES) + step) * BUCKET_BYTES)] as number;
      for (; at !== 0; at = entries[at + EARLIER] as number) {
        const target = entries[at + TARGET] as number;
        if (target >= lowest && target < highest) found.push(at);
      }
    }
  }

  /** In the order of the scan. */
  private describe(found: number[]): Reference[] {
    const { entries, base } = this;
    return found
      .sort((a, b) => a - b)
      .map((at) => ({
        site: base + (entries[at + SITE] as number),
        target: base + (entries[at + TARGET] as number),
        use: USES[entries[at + USE] as number] as Use,
      }));
  }
}
