import { LOWEST_ADDRESS, narrowest } from '../arch/ir.js';
import { THREAD_POINTER } from '../arch/rare-operations.js';
import type { Process } from '../program/process.js';

const HALF = 2 ** 32;
const [PAGE_BITS, PAGE_BYTES] = [12, 4096];
/** The arena doubles up to the second size, so that a runaway loop cannot fill our memory. */
const [FIRST_ARENA_BYTES, MAX_ARENA_BYTES] = [64 << 10, 64 << 20];
/** Above every file of the process. The stack grows down from here, and the heap up. */
export const STACK_TOP = 2 ** 47 + 2 ** 46;
const HEAP_HIGH = STACK_TOP / HALF;
/** Far enough apart for any block to grow in place. */
const BLOCK_BITS = 22;
export const MAX_BLOCK_BYTES = 1 << BLOCK_BITS;
/** A thread's variables lie this near to its pointer. They are taken to start as zeros, as nearly all do. */
const THREAD_BYTES = 1 << 20;
/** A C string is measured byte by byte, so one with no end must be given up. */
const MAX_TEXT_BYTES = 64 * 1024;
const WORD_BYTES = 8;
const RECENT_PAGES = 256;
const NOWHERE = -1;

/**
 * A 64-bit word as four 32-bit integers, which JavaScript handles far faster than a bigint: its two halves, and which
 * of their bits are known. A bit that is not known is zero.
 */
export const [LOW, HIGH, LOW_KNOWN, HIGH_KNOWN, WORD_PARTS] = [0, 1, 2, 3, 4];

/** A block of the heap, as `malloc` would give it. */
export interface Allocation {
  /** As asked for; undefined if that was not known. */
  size: number | undefined;
}

interface Block extends Allocation {
  startsAsZeros: boolean;
  /** Where its bytes lie in the arena, and how many. It moves when more are touched. */
  place: number;
  room: number;
}

/** The bytes of one path through a program, at real addresses. Variables start with what the file gives them. */
export class FlatMemory {
  /** Is told the size of each new block of the heap. */
  onAllocate: ((size: number) => void) | undefined;
  /** The arena holds every page and block that was touched, after a spare word. */
  private values = Buffer.alloc(FIRST_ARENA_BYTES);
  private known = Buffer.alloc(FIRST_ARENA_BYTES);
  private valueView = viewOf(this.values);
  private knownView = viewOf(this.known);
  private used = WORD_BYTES;
  /** Places in the arena. The stack's pages have negative numbers, which are faster keys than their true ones. */
  private readonly pages = new Map<number, number>();
  /** Pairs from that map, by the last bits of the number. No page is at address 0. */
  private readonly recent = new Float64Array(2 * RECENT_PAGES).fill(NOWHERE, 1, 2);
  private readonly blocks: Block[] = [];
  private readonly spare = new Int32Array(WORD_PARTS);

  constructor(readonly process: Process) {}

  /** Reads eight bytes into the word that starts at `words[at]`. The address is given in halves. */
  load(high: number, low: number, words: Int32Array, at: number): void {
    const isInOnePage = (low & (PAGE_BYTES - 1)) <= PAGE_BYTES - WORD_BYTES;
    let place = isInOnePage ? this.placeOf(high, low, WORD_BYTES) : NOWHERE;
    if (place === NOWHERE) {
      place = 0;
      this.moveInPieces(high, low, WORD_BYTES, false);
    }
    words[at + LOW] = this.valueView.getInt32(place, true);
    words[at + HIGH] = this.valueView.getInt32(place + 4, true);
    words[at + LOW_KNOWN] = this.knownView.getInt32(place, true);
    words[at + HIGH_KNOWN] = this.knownView.getInt32(place + 4, true);
  }

  /** Writes the low `size` bytes of the word that starts at `words[at]`. */
  store(high: number, low: number, size: number, words: Int32Array, at: number): void {
    const isInOnePage = (low & (PAGE_BYTES - 1)) <= PAGE_BYTES - WORD_BYTES;
    const place = isInOnePage ? this.placeOf(high, low, size) : 0;
    if (place === NOWHERE) return;
    put(this.valueView, place, size, words[at + LOW] as number, words[at + HIGH] as number);
    put(this.knownView, place, size, words[at + LOW_KNOWN] as number, words[at + HIGH_KNOWN] as number);
    if (!isInOnePage) this.moveInPieces(high, low, size, true);
  }

  /**
   * For a word that may lie across two pages: copies it, a page's part at a time, to or from the spare word at place 0.
   * A method of its own, so that V8 allocates no closure on the fast path of `load` and `store`.
   */
  private moveInPieces(high: number, low: number, size: number, isStore: boolean): void {
    this.eachPiece(high * HALF + (low >>> 0), size, (place, done, count) =>
      isStore ? this.transfer(place, done, count) : this.transfer(done, place, count),
    );
  }

  /** A little-endian integer, unsigned unless it has 8 bytes. If only some bits are known, the others count as zeros. */
  integer(address: number, size: number): number | bigint | undefined {
    if (!(address >= LOWEST_ADDRESS)) return undefined;
    const { spare } = this;
    this.load((address / HALF) | 0, address | 0, spare, 0);
    if (size >= WORD_BYTES) return spare[LOW_KNOWN] || spare[HIGH_KNOWN] ? integerOf(spare, 0) : undefined;
    const unused = 32 - 8 * size;
    return (spare[LOW_KNOWN] as number) << unused ? ((spare[LOW] as number) << unused) >>> unused : undefined;
  }

  /** NaN for a word that is not known, or too large to be a pointer or a count. */
  word(address: number): number {
    const value = this.integer(address, WORD_BYTES);
    return typeof value === 'number' ? value : Number.NaN;
  }

  /** NaN makes the bytes unknown. */
  setInteger(address: number, size: number, value: number): void {
    setWord(this.spare, 0, value);
    if (address >= LOWEST_ADDRESS) this.store((address / HALF) | 0, address | 0, size, this.spare, 0);
  }

  /** Undefined unless all are known. */
  bytes(address: number, length: number): Buffer | undefined {
    if (!(length >= 0 && length <= MAX_BLOCK_BYTES && (length === 0 || address >= LOWEST_ADDRESS))) return undefined;
    const bytes = Buffer.allocUnsafe(length);
    let isKnown = true;
    this.eachPiece(address, length, (from, done, count) => {
      const { values, known } = this;
      isKnown &&= from !== NOWHERE;
      for (let index = 0; isKnown && index < count; index++) {
        bytes[done + index] = values[from + index] as number;
        isKnown = known[from + index] === 0xff;
      }
    });
    return isKnown ? bytes : undefined;
  }

  /** Of a C string. NaN if that is not known. */
  lengthOfText(address: number): number {
    for (let length = 0; length < MAX_TEXT_BYTES; length++) {
      const byte = this.integer(address + length, 1);
      if (!byte) return byte === 0 ? length : Number.NaN;
    }
    return Number.NaN;
  }

  text(address: number): string | undefined {
    return this.bytes(address, this.lengthOfText(address))?.toString();
  }

  /** Puts a C string into a new block. */
  addText(text: string): number {
    const bytes = Buffer.from(text);
    const address = this.allocate(bytes.length + 1, true);
    for (const [index, byte] of bytes.entries()) this.setInteger(address + index, 1, byte);
    return address;
  }

  /** As `memmove`. From a source that is NaN, the target becomes unknown. */
  copy(target: number, source: number, length: number): void {
    if (!(length > 0 && length <= MAX_BLOCK_BYTES && target >= LOWEST_ADDRESS)) return;
    if (!(source >= LOWEST_ADDRESS)) {
      this.fill(target, Number.NaN, length);
      return;
    }
    const isBackwards = target > source && target < source + length;
    for (let left = length; left > 0; ) {
      const count = isBackwards
        ? Math.min(left, ((source + left - 1) & (PAGE_BYTES - 1)) + 1, ((target + left - 1) & (PAGE_BYTES - 1)) + 1)
        : Math.min(left, restOfPage(source + length - left), restOfPage(target + length - left));
      const offset = isBackwards ? left - count : length - left;
      // Finding one place can move the other, if both are in one block.
      if (Math.abs(target - source) < MAX_BLOCK_BYTES) this.placeAt(Math.max(source, target) + offset, count);
      this.transfer(this.placeAt(target + offset, count), this.placeAt(source + offset, count), count);
      left -= count;
    }
  }

  /** NaN makes the bytes unknown. */
  fill(target: number, byte: number, length: number): void {
    if (!(length > 0 && length <= MAX_BLOCK_BYTES && target >= LOWEST_ADDRESS)) return;
    this.eachPiece(target, length, (to, _, count) => {
      if (to === NOWHERE) return;
      this.values.fill(byte & 0xff, to, to + count);
      this.known.fill(Number.isNaN(byte) ? 0 : 0xff, to, to + count);
    });
  }

  /** `size` is NaN if it is not known. */
  allocate(size: number, startsAsZeros = false): number {
    this.onAllocate?.(size);
    const block = { size: Number.isNaN(size) ? undefined : size, startsAsZeros, place: 0, room: 0 };
    return STACK_TOP + MAX_BLOCK_BYTES * this.blocks.push(block);
  }

  /** The block of the heap that starts at this address. */
  blockAt(address: number): Allocation | undefined {
    const number = (address - STACK_TOP) / MAX_BLOCK_BYTES;
    return number > 0 && Number.isInteger(number) ? this.blocks[number - 1] : undefined;
  }

  /** The places near the top of the stack that point to a block of the heap, ascending. `reach` is whole pages. */
  slotsWithBlocks(reach: number): number[] {
    const slots: number[] = [];
    for (let page = STACK_TOP - reach; page < STACK_TOP; page += PAGE_BYTES) {
      const place = this.placeAt(page, PAGE_BYTES);
      const { valueView } = this;
      for (let offset = 0; offset < PAGE_BYTES && place !== NOWHERE; offset += WORD_BYTES) {
        const mayPoint = valueView.getInt32(place + offset + 4, true) >= HEAP_HIGH;
        if (mayPoint && this.blockAt(this.word(page + offset))) slots.push(page + offset);
      }
    }
    return slots;
  }

  /** Whether a pointer to this address would be one into the file, the stack or the heap. */
  isMapped(address: number): boolean {
    if (address >= STACK_TOP - HALF) return address < STACK_TOP + MAX_BLOCK_BYTES * (this.blocks.length + 1);
    return this.process.program.image.memory.segmentAt(address) !== undefined;
  }

  private transfer(to: number, from: number, count: number): void {
    if (to === NOWHERE) return;
    if (from === NOWHERE) {
      this.values.fill(0, to, to + count);
      this.known.fill(0, to, to + count);
    } else {
      this.values.copyWithin(to, from, from + count);
      this.known.copyWithin(to, from, from + count);
    }
  }

  private eachPiece(
    address: number,
    length: number,
    visit: (place: number, done: number, count: number) => void,
  ): void {
    for (let done = 0; done < length; ) {
      const count = Math.min(length - done, restOfPage(address + done));
      visit(this.placeAt(address + done, count), done, count);
      done += count;
    }
  }

  private placeAt(address: number, length: number): number {
    return this.placeOf((address / HALF) | 0, address | 0, length);
  }

  /** Where bytes that lie within one page are in the arena. */
  private placeOf(high: number, low: number, length: number): number {
    if (high >= HEAP_HIGH) {
      const index = (high - HEAP_HIGH) * (1 << (32 - BLOCK_BITS)) + (low >>> BLOCK_BITS) - 1;
      if (index < 0 || index >= this.blocks.length) return NOWHERE;
      const block = this.blocks[index] as Block;
      const offset = low & (MAX_BLOCK_BYTES - 1);
      return offset + length <= block.room || this.widen(block, offset + length) ? block.place + offset : NOWHERE;
    }
    if (high < 0) return NOWHERE;
    const number = (high === HEAP_HIGH - 1 ? -1 : high) * (1 << (32 - PAGE_BITS)) + (low >>> PAGE_BITS);
    const { recent } = this;
    const slot = 2 * (number & (RECENT_PAGES - 1));
    if (recent[slot] !== number) {
      recent[slot + 1] = this.pages.get(number) ?? this.addPage(number);
      recent[slot] = number;
    }
    const page = (recent[slot + 1] as number) | 0;
    return page === NOWHERE ? NOWHERE : page + (low & (PAGE_BYTES - 1));
  }

  private widen(block: Block, needed: number): boolean {
    const room = Math.max(needed + WORD_BYTES, 2 * block.room, Math.min(block.size ?? 0, PAGE_BYTES) + WORD_BYTES);
    const place = this.reserve(room);
    if (place === NOWHERE) return false;
    if (block.startsAsZeros) this.known.fill(0xff, place, place + room);
    if (block.room > 0) this.transfer(place, block.place, block.room);
    block.place = place;
    block.room = room;
    return true;
  }

  private addPage(number: number): number {
    const start = number * PAGE_BYTES;
    const place = number >= 0 && start < LOWEST_ADDRESS ? NOWHERE : this.reserve(PAGE_BYTES);
    if (place === NOWHERE) return place;
    this.pages.set(number, place);
    if (number < 0) return place;
    if (Math.abs(start - THREAD_POINTER) < THREAD_BYTES) {
      this.known.fill(0xff, place, place + PAGE_BYTES);
      // On x86-64, the word that the thread pointer points to holds its own address.
      if (start === THREAD_POINTER) this.valueView.setBigInt64(place, BigInt(start), true);
      return place;
    }
    const { memory } = this.process.moduleAt(start).image;
    for (const segment of memory.segments) {
      const [from, to] = [Math.max(start, segment.start), Math.min(start + PAGE_BYTES, segment.end)];
      if (from >= to) continue;
      this.values.set(memory.bytes(from, to - from), place + from - start);
      this.known.fill(0xff, place + from - start, place + to - start);
    }
    return place;
  }

  private reserve(length: number): number {
    const place = this.used;
    if (place + length > MAX_ARENA_BYTES) return NOWHERE;
    this.used += length;
    if (this.used > this.values.length) {
      const size = 2 ** Math.ceil(Math.log2(this.used) + 1);
      this.values = grown(this.values, size);
      this.known = grown(this.known, size);
      this.valueView = viewOf(this.values);
      this.knownView = viewOf(this.known);
    }
    return place;
  }
}

/** The signed value of the word that starts at `words[at]`. */
export function integerOf(words: Int32Array, at: number): number | bigint {
  const low = (words[at + LOW] as number) >>> 0;
  const high = words[at + HIGH] as number;
  const value = high * HALF + low;
  return Number.isSafeInteger(value) ? value : narrowest((BigInt(high) << 32n) | BigInt(low));
}

/** NaN makes the word unknown. */
export function setWord(words: Int32Array, at: number, value: number | bigint): void {
  if (typeof value === 'number') {
    words[at + LOW] = value;
    words[at + HIGH] = Math.floor(value / HALF);
  } else {
    words[at + LOW] = Number(BigInt.asIntN(32, value));
    words[at + HIGH] = Number(value >> 32n);
  }
  words[at + LOW_KNOWN] = words[at + HIGH_KNOWN] = Number.isNaN(value) ? 0 : -1;
}

function put(view: DataView, place: number, size: number, low: number, high: number): void {
  if (size >= 4) view.setInt32(place, low, true);
  else if (size === 2) view.setInt16(place, low, true);
  else view.setInt8(place, low);
  if (size >= WORD_BYTES) view.setInt32(place + 4, high, true);
}

function restOfPage(address: number): number {
  return PAGE_BYTES - (address & (PAGE_BYTES - 1));
}

function grown(bytes: Buffer, size: number): Buffer<ArrayBuffer> {
  const larger = Buffer.alloc(size);
  larger.set(bytes);
  return larger;
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
