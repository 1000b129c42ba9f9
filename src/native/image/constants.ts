import type { ElfImage } from './elf/image.js';
import type { Chunk } from './elf/memory.js';

/** Where string constants are, in pieces that run `overlap` bytes into the next. */
export function* constantChunks(image: ElfImage, overlap: number): Generator<Chunk> {
  for (const range of image.readOnlyRanges()) yield* image.memory.chunks(range, overlap);
}
