import type { Image } from './image.js';
import type { Chunk } from './memory.js';

/** Where string constants are, in pieces that run `overlap` bytes into the next. */
export function* constantChunks(image: Image, overlap: number): Generator<Chunk> {
  for (const range of image.readOnlyRanges()) yield* image.memory.chunks(range, overlap);
}
