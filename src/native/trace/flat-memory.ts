import { LOWEST_ADDRESS, narrowest } from '../arch/ir.js';
import { MemoryModel } from '../flow/memory-model.js';
import type { State } from '../flow/state.js';
import type { Value } from '../flow/value.js';

const PAGE_BYTES = 1024;
/** 32 MiB of touched memory, so that a runaway loop cannot fill ours. */
const MAX_PAGES = 32 * 1024;
/** Above every file of the process. The stack grows down from here, and the heap up. */
export const STACK_TOP = 2 ** 47 + 2 ** 46;
/** Far enough apart for any block to grow in place. */
const BLOCK_SPACING = 2 ** 20;

interface Page {
  bytes: Buffer;
  /** One for each byte whose value is known. */
  known: Uint8Array;
}

/** A block of the heap, as `malloc` would give it. */
export interface Allocation {
  /** As asked for; undefined if that was not known. */
  size: number | undefined;
  /** The end of the highest store to it. */
  used: number;
  startsAsZeros: boolean;
}

/** The bytes of one path through a program, at real addresses. Variables start with what the file gives them. */
export class FlatMemory extends MemoryModel {
  private readonly pages = new Map<number, Page>();
  private readonly blocks: Allocation[] = [];
  override readonly arrayAt = (): undefined => undefined;

  override load(_: State | undefined, pointer: Value, offset: number, size: number): Value {
    return typeof pointer === 'number' ? this.integer(pointer + offset, size) : undefined;
  }

  override store(_: State | undefined, pointer: Value, offset: number, size: number, value: Value): void {
    if (typeof pointer !== 'number') return;
    const isKnown = typeof value === 'number' || typeof value === 'bigint';
    if (typeof value === 'bigint') WORD.bytes.writeBigInt64LE(value);
    else {
      const number = typeof value === 'number' ? value : 0;
      WORD.bytes.writeUInt32LE(number >>> 0, 0);
      WORD.bytes.writeUInt32LE(Math.floor(number / 2 ** 32) >>> 0, 4);
    }
    WORD.known.fill(isKnown ? 1 : 0);
    this.write(pointer + offset, WORD, Math.min(size, 8));
  }

  /**
   * A little-endian integer, unsigned unless it has 8 bytes. If only some bytes are known, the others count as zeros:
   * that is a small field being moved together with the padding beside it.
   */
  integer(address: number, size: number): number | bigint | undefined {
    this.read(address, WORD, Math.min(size, 8));
    let known = 0;
    for (let index = 0; index < size; index++) known |= WORD.known[index] as number;
    if (known === 0) return undefined;
    if (size < 8) return WORD.bytes.readUIntLE(0, size);
    const value = WORD.bytes.readUInt32LE(0) + WORD.bytes.readInt32LE(4) * 2 ** 32;
    return Number.isSafeInteger(value) ? value : narrowest(WORD.bytes.readBigInt64LE(0));
  }

  /** NaN for a word that is not known, or too large to be a pointer or a count. */
  word(address: number): number {
    const value = this.integer(address, this.process.program.architecture.pointerBytes);
    return typeof value === 'number' ? value : Number.NaN;
  }

  /** Undefined unless all are known. */
  bytes(address: number, length: number): Buffer | undefined {
    if (!(length >= 0 && length <= BLOCK_SPACING)) return undefined;
    const span = newPage(length);
    this.read(address, span, length);
    return span.known.includes(0) ? undefined : span.bytes;
  }

  copy(target: number, source: number, length: number): void {
    if (!(length > 0 && length <= BLOCK_SPACING)) return;
    const span = length <= PAGE_BYTES ? SPAN : newPage(length);
    this.read(source, span, length);
    this.write(target, span, length);
  }

  fill(target: number, byte: Value, length: number): void {
    if (!(length > 0 && length <= BLOCK_SPACING)) return;
    const span = newPage(length);
    span.bytes.fill(typeof byte === 'number' ? byte : 0);
    span.known.fill(typeof byte === 'number' ? 1 : 0);
    this.write(target, span, length);
  }

  allocate(size: Value, startsAsZeros = false): number {
    return (
      STACK_TOP +
      BLOCK_SPACING * this.blocks.push({ size: typeof size === 'number' ? size : undefined, used: 0, startsAsZeros })
    );
  }

  /** The block of the heap that starts at this address. */
  blockAt(address: number): Allocation | undefined {
    return address > STACK_TOP ? this.blocks[(address - STACK_TOP) / BLOCK_SPACING - 1] : undefined;
  }

  private read(address: number, into: Page, length: number): void {
    for (let done = 0; done < length; ) {
      const offset = (address + done) % PAGE_BYTES;
      const page = this.pageAt(address + done - offset);
      if (!page) return void into.known.fill(0);
      const count = Math.min(length - done, PAGE_BYTES - offset);
      transfer(page, offset, into, done, count);
      done += count;
    }
  }

  private write(address: number, from: Page, length: number): void {
    const block = this.blockAt(address - (address % BLOCK_SPACING));
    if (block) block.used = Math.max(block.used, (address % BLOCK_SPACING) + length);
    for (let done = 0; done < length; ) {
      const offset = (address + done) % PAGE_BYTES;
      const page = this.pageAt(address + done - offset);
      if (!page) return;
      const count = Math.min(length - done, PAGE_BYTES - offset);
      transfer(from, done, page, offset, count);
      done += count;
    }
  }

  private pageAt(start: number): Page | undefined {
    let page = this.pages.get(start / PAGE_BYTES);
    if (page || !(start >= LOWEST_ADDRESS) || this.pages.size >= MAX_PAGES) return page;
    page = newPage(PAGE_BYTES);
    if (this.blockAt(start - (start % BLOCK_SPACING))?.startsAsZeros) page.known.fill(1);
    const { memory } = this.process.moduleAt(start).image;
    for (const segment of memory.segments) {
      const [from, to] = [Math.max(start, segment.start), Math.min(start + PAGE_BYTES, segment.end)];
      if (from >= to) continue;
      page.bytes.set(memory.bytes(from, to - from), from - start);
      page.known.fill(1, from - start, to - start);
    }
    this.pages.set(start / PAGE_BYTES, page);
    return page;
  }
}

function newPage(length: number): Page {
  const both = Buffer.allocUnsafe(2 * length).fill(0);
  return { bytes: both.subarray(0, length), known: both.subarray(length) };
}

/** Reused by every load, store and short copy, to spare an allocation each. */
const [WORD, SPAN] = [newPage(8), newPage(PAGE_BYTES)];

function transfer(source: Page, from: number, target: Page, to: number, count: number): void {
  for (let index = 0; index < count; index++) {
    target.bytes[to + index] = source.bytes[from + index] as number;
    target.known[to + index] = source.known[from + index] as number;
  }
}
