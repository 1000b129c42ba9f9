import type { Chunk } from '../../image/memory.js';
import { contains, type Range } from '../../image/range.js';
import type { ReportReference } from '../architecture.js';

const BTI_C = 0xd503245f | 0;
const BR_X17 = 0xd61f0220 | 0;

const isAdrp = (word: number): boolean => (word & 0x9f000000) === (0x90000000 | 0);
const adrOffset = (word: number): number => (((word << 8) >> 13) << 2) | ((word >> 29) & 3);
const pageOf = (word: number, site: number): number => site - (site % 4096) + adrOffset(word) * 4096;
const twelveBits = (word: number): number => (word >> 10) & 0xfff;

/**
 * An address is built in two steps: `adrp` takes its page, and a later `add`, load or store the rest. We pair them by
 * the page that each register was last given, in address order.
 */
export function scan({ address, bytes }: Chunk, extent: Range, _absolute: boolean, report: ReportReference): void {
  const pages = new Float64Array(32).fill(Number.NaN);
  const reportWithin: ReportReference = (site, target, use) => {
    if (contains(extent, target)) report(site, target, use);
  };
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const word = bytes.readInt32LE(at);
    const site = address + at;
    const page = pages[(word >> 5) & 31] as number;
    if ((word & 0x7c000000) === 0x14000000) reportWithin(site, site + ((word << 6) >> 4), word < 0 ? 'call' : 'jump');
    else if (isAdrp(word)) pages[word & 31] = pageOf(word, site);
    else if ((word & 0x9f000000) === 0x10000000) reportWithin(site, site + adrOffset(word), 'address');
    else if ((word & 0x3b000000) === 0x18000000) reportWithin(site, site + (((word << 8) >> 13) << 2), 'read');
    else if (word >>> 22 === 0x244) {
      reportWithin(site, page + twelveBits(word), 'address');
      pages[word & 31] = Number.NaN;
    } else if ((word & 0x3b000000) === 0x39000000) {
      const isVector = (word & 0x04000000) !== 0;
      const scale = isVector && word & 0x00800000 ? 4 : word >>> 30;
      const isLoad = (word & (isVector ? 0x00400000 : 0x00c00000)) !== 0;
      reportWithin(site, page + (twelveBits(word) << scale), isLoad ? 'read' : 'write');
      if (isLoad && !isVector) pages[word & 31] = Number.NaN;
    }
  }
}

/** `adrp x16`, `ldr x17`, `add x16`, `br x17`, perhaps with `bti c` before and an authentication inside. */
export function stubSlot({ address, bytes }: Chunk): number | undefined {
  const wordAt = (offset: number): number => (offset + 4 <= bytes.length ? bytes.readInt32LE(offset) : 0);
  const at = wordAt(0) === BTI_C ? 4 : 0;
  const [first, second] = [wordAt(at), wordAt(at + 4)];
  if (!isAdrp(first) || (second & 0xffc003ff) !== (0xf9400211 | 0)) return undefined;
  if (wordAt(at + 12) !== BR_X17 && wordAt(at + 16) !== BR_X17) return undefined;
  return pageOf(first, address + at) + 8 * twelveBits(second);
}
