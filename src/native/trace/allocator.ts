import type { FlatMemory } from './flat-memory.js';

const MAX_FIRST_SIZE = 64 * 1024;
const MAX_SIZE = 1024 * 1024;
const ALIGNMENTS = [1, 2, 4, 8, 16];

/**
 * Tells the functions of an allocator that is part of the program, where they have no names. They cannot be traced,
 * as they depend on the kernel and on thread-local storage, and that is how they show: a function that needs guesses
 * and is given a size allocates, and one that is given a block frees or resizes it.
 */
export class Allocator {
  private readonly roles = new Map<number, 'allocates' | 'takesBlock'>();

  constructor(private readonly memory: FlatMemory) {}

  /** For a function that could not be traced without guessing. */
  suspect(entry: number, [first = 0]: readonly number[]): void {
    if (first > 0 && first < MAX_FIRST_SIZE) this.roles.set(entry, 'allocates');
    else if (this.memory.blockAt(first)) this.roles.set(entry, 'takesBlock');
  }

  /** Undefined if this is no call to the allocator. */
  resultOf(entry: number, [first = 0, second = 0, third = 0, fourth = 0]: readonly number[]): number | undefined {
    const role = this.roles.get(entry);
    if (role === 'allocates') return first < MAX_SIZE ? this.memory.allocate(first) : undefined;
    const block = role && this.memory.blockAt(first);
    if (!block) return undefined;
    // Rust's own function is also told the old size and the alignment.
    const size = second === block.size && ALIGNMENTS.includes(third) ? fourth : second;
    if (size > (block.size ?? 0) && size < MAX_SIZE) block.size = size;
    return first;
  }
}
