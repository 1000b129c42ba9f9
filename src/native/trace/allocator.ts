import { type FlatMemory, MAX_BLOCK_BYTES } from './flat-memory.js';

/** A first argument below this is a size, since no program is mapped so low. */
const MAX_FIRST_SIZE = 64 * 1024;
const ALIGNMENTS = [1, 2, 4, 8, 16];

/**
 * Recognizes `malloc`, `realloc` and `free` where they are linked into a stripped program. They depend on the kernel
 * and on thread-local storage, so tracing them meets branches that cannot be decided. A function like that allocates
 * if its first argument is a size, and frees or resizes if that is a block of the heap.
 */
export class Allocator {
  private readonly roles = new Map<number, 'allocates' | 'takesBlock' | 'takesHeapAndBlock'>();
  /** A function that is given a block from the C library's `malloc` is no part of an allocator. */
  private readonly ownBlocks = new Set<number>();

  constructor(private readonly memory: FlatMemory) {}

  /** For a function that could not be traced without guessing. */
  suspect(entry: number, words: readonly number[]): void {
    const [first = 0, second = 0, size = 0, alignment = 0] = words;
    if (first > 0 && first < MAX_FIRST_SIZE) this.roles.set(entry, 'allocates');
    else if (this.ownBlocks.has(first)) this.roles.set(entry, 'takesBlock');
    // Once `realloc` is inlined, what is left to call takes the thread's heap first.
    else if (!this.memory.blockAt(first) && this.ownBlocks.has(second) && ALIGNMENTS.includes(alignment)) {
      if (size > (this.memory.blockAt(second)?.size ?? 0) && size < MAX_FIRST_SIZE)
        this.roles.set(entry, 'takesHeapAndBlock');
    }
  }

  /** Undefined if this is no call to the allocator. */
  resultOf(entry: number, given: readonly number[]): number | undefined {
    const role = this.roles.get(entry);
    if (!role) return undefined;
    const words = role === 'takesHeapAndBlock' ? given.slice(1) : given;
    const first = words[0] as number;
    if (role === 'allocates') {
      if (first >= MAX_BLOCK_BYTES) return undefined;
      const address = this.memory.allocate(first);
      this.ownBlocks.add(address);
      return address;
    }
    const block = this.memory.blockAt(first);
    if (!block) return undefined;
    // Rust's own function is also told the old size and the alignment.
    const second = words[1] as number;
    const size = second === block.size && ALIGNMENTS.includes(words[2] as number) ? (words[3] as number) : second;
    if (size > (block.size ?? 0) && size < MAX_BLOCK_BYTES) block.size = size;
    return first;
  }
}
