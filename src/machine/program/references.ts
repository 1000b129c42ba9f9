import type { ElfImage } from '../../elf/image.js';
import type { Range } from '../../elf/segments.js';
import { type Architecture, USES, type Use } from '../architecture.js';

export interface Reference {
  /** Within the instruction that makes the reference. */
  site: number;
  target: number;
  use: Use;
}

const FIELDS = 3;
const FILTER_SIZE = 1 << 14;
const MAX_INSTRUCTION_OVERHANG = 8;
const MAX_SCANNED_BYTES = 512 << 20;

/** Which code mentions which address, from one scan of the bytes. It can hold chance matches. */
export class ReferenceIndex {
  /** Site, target and use of each reference; the addresses relative to `base`. */
  private entries = new Uint32Array(FIELDS * 1024);
  private length = 0;
  private readonly base: number;
  /** Set for each word that is a target, and for others that share its hash: most questions end here. */
  private readonly mentioned = new Uint8Array(FILTER_SIZE);

  constructor(image: ElfImage, architecture: Architecture) {
    this.base = image.extent.start;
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
    const range = { start: Number.POSITIVE_INFINITY, end: 0 };
    for (const target of targets) {
      range.start = Math.min(range.start, target);
      range.end = Math.max(range.end, target + 1);
    }
    return this.select(1, range, targets);
  }

  into(range: Range): Reference[] {
    const isOneWord = range.end - range.start === 1;
    return isOneWord && !this.mentioned[((range.start - this.base) >> 2) & (FILTER_SIZE - 1)]
      ? []
      : this.select(1, range);
  }

  from(range: Range): Reference[] {
    return this.select(0, range);
  }

  /** The addresses that are called or taken, ascending: in code, those are where functions start. */
  calledOrTaken(): Float64Array {
    const { entries, base, length } = this;
    const targets: number[] = [];
    for (let at = 0; at < length; at += FIELDS) {
      const use = USES[entries[at + 2] as number];
      if (use === 'call' || use === 'address') targets.push(base + (entries[at + 1] as number));
    }
    return Float64Array.from(targets).sort();
  }

  private select(field: number, { start, end }: Range, among?: ReadonlySet<number>): Reference[] {
    const { entries, base, length } = this;
    const found: Reference[] = [];
    for (let at = 0, lowest = start - base, highest = end - base; at < length; at += FIELDS) {
      const key = entries[at + field] as number;
      if (key < lowest || key >= highest || (among && !among.has(key + base))) continue;
      found.push({
        site: base + (entries[at] as number),
        target: base + (entries[at + 1] as number),
        use: USES[entries[at + 2] as number] as Use,
      });
    }
    return found;
  }

  private readonly add = (site: number, target: number, use: Use): void => {
    if (this.length === this.entries.length) {
      const grown = new Uint32Array(2 * this.length);
      grown.set(this.entries);
      this.entries = grown;
    }
    this.entries[this.length++] = site - this.base;
    this.entries[this.length++] = target - this.base;
    this.entries[this.length++] = USES.indexOf(use);
    this.mentioned[((target - this.base) >> 2) & (FILTER_SIZE - 1)] = 1;
  };
}
