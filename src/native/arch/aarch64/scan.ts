import type { Chunk } from '../../image/memory.js';
import { contains, type Range } from '../../image/range.js';
import type { ReferenceList, Use } from '../reference-list.js';

const BTI_C = 0xd503245f | 0;
const BR_X17 = 0xd61f0220 | 0;

const PAGE_BYTES = 4096;

// Kinds of instruction, by the bits that the manual fixes for each.
const isBranch = (word: number): boolean => (word & 0x7c000000) === 0x14000000;
const isAdr = (word: number): boolean => (word & 0x9f000000) === 0x10000000;
const isAdrp = (word: number): boolean => (word & 0x9f000000) === (0x90000000 | 0);
const isLiteralLoad = (word: number): boolean => (word & 0x3b000000) === 0x18000000;
const isAddImmediate = (word: number): boolean => (word & 0xffc00000) === (0x91000000 | 0);
const isLoadOrStore = (word: number): boolean => (word & 0x3b000000) === 0x39000000;
const isLoadOfX17FromX16 = (word: number): boolean => (word & 0xffc003ff) === (0xf9400211 | 0);

// Their fields. A shift left and then right cuts one out with its sign.
const targetRegister = (word: number): number => word & 31;
const baseRegister = (word: number): number => (word >> 5) & 31;
const twelveBits = (word: number): number => (word >> 10) & 0xfff;
/** Bits 0 to 25 count instructions. */
const branchOffset = (word: number): number => ((word << 6) >> 6) * 4;
/** Bits 5 to 23 count instructions. */
const literalOffset = (word: number): number => ((word << 8) >> 13) * 4;
/** Bits 29 and 30 are the two lowest. */
const adrOffset = (word: number): number => literalOffset(word) | ((word >> 29) & 3);
const pageOf = (word: number, site: number): number => site - (site % PAGE_BYTES) + adrOffset(word) * PAGE_BYTES;

/**
 * An address is built in two steps: `adrp` takes its page, and a later `add`, load or store the rest. We pair them by
 * the page that each register was last given, in address order.
 */
export function scan({ address, bytes }: Chunk, extent: Range, _absolute: boolean, found: ReferenceList): void {
  const pages = new Float64Array(32).fill(Number.NaN);
  const reportWithin = (site: number, target: number, use: Use): void => {
    if (contains(extent, target)) found.add(site, target, use);
  };
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const word = bytes.readInt32LE(at);
    const site = address + at;
    const page = pages[baseRegister(word)] as number;
    // The top bit tells `bl` from `b`.
    if (isBranch(word)) reportWithin(site, site + branchOffset(word), word < 0 ? 'call' : 'jump');
    else if (isAdrp(word)) pages[targetRegister(word)] = pageOf(word, site);
    else if (isAdr(word)) reportWithin(site, site + adrOffset(word), 'address');
    else if (isLiteralLoad(word)) reportWithin(site, site + literalOffset(word), 'read');
    else if (isAddImmediate(word)) {
      reportWithin(site, page + twelveBits(word), 'address');
      pages[targetRegister(word)] = Number.NaN;
    } else if (isLoadOrStore(word)) {
      const isVector = (word & 0x04000000) !== 0;
      // The offset counts in the access's size: 2 to the power of the top two bits, or 16 bytes for a whole vector.
      const scale = isVector && word & 0x00800000 ? 4 : word >>> 30;
      const isLoad = (word & (isVector ? 0x00400000 : 0x00c00000)) !== 0;
      reportWithin(site, page + (twelveBits(word) << scale), isLoad ? 'read' : 'write');
      if (isLoad && !isVector) pages[targetRegister(word)] = Number.NaN;
    }
  }
}

/** `adrp x16`, `ldr x17`, `add x16`, `br x17`, perhaps with `bti c` before and an authentication inside. */
export function stubSlot({ address, bytes }: Chunk): number | undefined {
  const wordAt = (offset: number): number => (offset + 4 <= bytes.length ? bytes.readInt32LE(offset) : 0);
  const at = wordAt(0) === BTI_C ? 4 : 0;
  const [first, second] = [wordAt(at), wordAt(at + 4)];
  if (!isAdrp(first) || !isLoadOfX17FromX16(second)) return undefined;
  if (wordAt(at + 12) !== BR_X17 && wordAt(at + 16) !== BR_X17) return undefined;
  return pageOf(first, address + at) + 8 * twelveBits(second);
}
