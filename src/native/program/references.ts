import { Budget } from '../../gaps/budget.js';
import type { Architecture } from '../arch/architecture.js';
import { type Reference, ReferenceList } from '../arch/reference-list.js';
import type { Image } from '../image/image.js';
import type { Range } from '../image/range.js';
import { countUpTo } from '../image/sorted.js';
import { type Fragments, MAX_NESTING } from './fragments.js';
import { TargetSearch } from './target-search.js';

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
  private readonly list: ReferenceList;
  /** Where each stretch of entries with ascending sites starts. A scan goes over a chunk once or twice. */
  private runs: number[] | undefined;
  private readonly search: TargetSearch;

  /** What one of `fragments` mentions is told as a mention by each place that uses it. */
  constructor(
    image: Image,
    architecture: Architecture,
    private readonly fragments?: Fragments,
  ) {
    // Pages that are never written cost nothing, unlike copying to a larger array.
    const codeBytes = image.codeRanges().reduce((sum, { start, end }) => sum + end - start, 0);
    const room = Math.ceil(2 + Math.min(Math.max(codeBytes || 0, 0), MAX_SCANNED_BYTES) / CODE_BYTES_PER_ENTRY);
    this.list = new ReferenceList(image.extent.start, room);
    this.scan(image, architecture);
    this.search = new TargetSearch(this.list.targets.subarray(0, this.list.count));
  }

  private scan(image: Image, architecture: Architecture): void {
    const budget = new Budget(MAX_SCANNED_BYTES, { doing: 'scanning its code', unit: 'bytes' });
    for (const range of image.codeRanges()) {
      for (const chunk of image.memory.chunks(range, MAX_INSTRUCTION_OVERHANG)) {
        if (!budget.spend(chunk.bytes.length)) return;
        architecture.scan(chunk, image.extent, image.bias === 0, this.list);
      }
    }
  }

  /** References to any of these addresses. */
  to(targets: ReadonlySet<number>): Reference[] {
    return this.within([...targets].map((start) => ({ start, end: start + 1 })));
  }

  into(range: Range): Reference[] {
    return this.within([range]);
  }

  from(range: Range, depth = 0): Reference[] {
    const { sites, count } = this.list;
    this.runs ??= ascendingRuns(sites.subarray(0, count));
    const { runs } = this;
    const { start, end } = this.relative(range);
    const found: number[] = [];
    for (const [index, first] of runs.entries()) {
      const last = runs[index + 1] ?? count;
      const before = countUpTo(last - first, (entry) => sites[first + entry] as number, start - 1);
      for (let at = first + before; at < last && (sites[at] as number) < end; at++) found.push(at);
    }
    const references = this.describe(found);
    if (!this.fragments) return references;
    return references.flatMap((reference) => {
      const fragment = isTransfer(reference) ? this.fragments?.around(reference.target) : undefined;
      if (!fragment || depth >= MAX_NESTING) return reference;
      return this.from(fragment, depth + 1).map((inner) => madeAt(reference, inner));
    });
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

  private within(ranges: readonly Range[], depth = 0): Reference[] {
    const references = this.describe(this.search.within(ranges.map((range) => this.relative(range))));
    if (!this.fragments) return references;
    return references.flatMap((reference) => {
      const start = depth < MAX_NESTING ? this.fragments?.around(reference.site)?.start : undefined;
      const uses = start === undefined ? [] : this.within([{ start, end: start + 1 }], depth + 1);
      const moved = uses.filter(isTransfer).map((outer) => madeAt(outer, reference));
      // A short function looks like a fragment, and can be reached through a pointer too.
      return moved.length > 0 && moved.length === uses.length ? moved : [reference, ...moved];
    });
  }

  private relative({ start, end }: Range): Range {
    return { start: start - this.list.base, end: end - this.list.base };
  }

  private describe(found: readonly number[]): Reference[] {
    return found.map((at) => this.list.at(at));
  }
}

function isTransfer({ use }: Reference): boolean {
  return use === 'call' || use === 'jump';
}

/** A fragment's reference, as one of the place that goes to the fragment. */
function madeAt(outer: Reference, inner: Reference): Reference {
  return { ...inner, site: outer.site, use: isTransfer(inner) ? outer.use : inner.use };
}

function ascendingRuns(sites: Uint32Array): number[] {
  const starts = [0];
  for (let at = 1; at < sites.length; at++) if ((sites[at] as number) < (sites[at - 1] as number)) starts.push(at);
  return starts;
}
