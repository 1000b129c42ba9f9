import { type Architecture, USES, type Use } from '../arch/architecture.js';
import type { Image } from '../image/image.js';
import type { Range } from '../image/range.js';
import { countUpTo } from '../image/sorted.js';
import { TargetSearch } from './target-search.js';

export interface Reference {
  /** Within the instruction that makes the reference. */
  site: number;
  target: number;
  use: Use;
}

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
  /** Parallel arrays. The addresses are relative to the image. */
  private sites: Uint32Array;
  private targets: Uint32Array;
  private uses: Uint8Array;
  private count = 0;
  /** Where each stretch of entries with ascending sites starts. A scan goes over a chunk once or twice. */
  private readonly runs = [0];
  private readonly base: number;
  private readonly search: TargetSearch;

  constructor(image: Image, architecture: Architecture) {
    this.base = image.extent.start;
    // Pages that are never written cost nothing, unlike copying to a larger array.
    const codeBytes = image.codeRanges().reduce((sum, { start, end }) => sum + end - start, 0);
    const room = Math.ceil(2 + Math.min(Math.max(codeBytes || 0, 0), MAX_SCANNED_BYTES) / CODE_BYTES_PER_ENTRY);
    this.sites = new Uint32Array(room);
    this.targets = new Uint32Array(room);
    this.uses = new Uint8Array(room);
    this.scan(image, architecture);
    this.search = new TargetSearch(this.targets.subarray(0, this.count));
  }

  private scan(image: Image, architecture: Architecture): void {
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
    return this.describe(this.search.within([...targets].map((start) => this.relative({ start, end: start + 1 }))));
  }

  into(range: Range): Reference[] {
    return this.describe(this.search.within([this.relative(range)]));
  }

  from(range: Range): Reference[] {
    const { sites, runs } = this;
    const { start, end } = this.relative(range);
    const found: number[] = [];
    for (const [index, first] of runs.entries()) {
      const last = runs[index + 1] ?? this.count;
      const before = countUpTo(last - first, (entry) => sites[first + entry] as number, start - 1);
      for (let at = first + before; at < last && (sites[at] as number) < end; at++) found.push(at);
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
    const at = this.count++;
    if (at === this.sites.length) this.grow();
    const { sites, base } = this;
    sites[at] = site - base;
    this.targets[at] = target - base;
    this.uses[at] = numberOf(use);
    if (at > 0 && (sites[at] as number) < (sites[at - 1] as number)) this.runs.push(at);
  };

  private grow(): void {
    const { sites, targets, uses } = this;
    this.sites = new Uint32Array(2 * sites.length);
    this.targets = new Uint32Array(2 * sites.length);
    this.uses = new Uint8Array(2 * sites.length);
    this.sites.set(sites);
    this.targets.set(targets);
    this.uses.set(uses);
  }

  private relative({ start, end }: Range): Range {
    return { start: start - this.base, end: end - this.base };
  }

  private describe(found: readonly number[]): Reference[] {
    const { sites, targets, uses, base } = this;
    return found.map((at) => ({
      site: base + (sites[at] as number),
      target: base + (targets[at] as number),
      use: USES[uses[at] as number] as Use,
    }));
  }
}

/** As `indexOf`, whose call costs more than the rest of adding an entry. */
function numberOf(use: Use): number {
  let number = 0;
  while (USES[number] !== use) number++;
  return number;
}
