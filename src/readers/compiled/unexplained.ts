import { constantChunks } from '../../native/image/constants.js';
import type { Image } from '../../native/image/image.js';
import { type Account, fromCode } from '../../spec/evidence.js';

/** Helpers that take no options are small. A larger program has some, even if it keeps its help text out of sight. */
const LARGE_FILE_BYTES = 256 * 1024;
const SIGNS_OF_OPTIONS = ['[OPTION', '[option', '<options>'];

/** For a program of which next to nothing is known: a gap, if its file suggests that there is more. */
export function readUnexplained(image: Image, fileBytes: number, path: string): Account[] {
  if (fileBytes < LARGE_FILE_BYTES && !speaksOfOptions(image)) return [];
  const text = 'no parser was found in its code, and no text lists its options';
  return [{ ...fromCode(path), options: [], subcommands: [], gaps: [{ cause: 'parser-not-followed', text }] }];
}

function speaksOfOptions(image: Image): boolean {
  const overlap = Math.max(...SIGNS_OF_OPTIONS.map(({ length }) => length));
  for (const { bytes } of constantChunks(image, overlap)) {
    if (SIGNS_OF_OPTIONS.some((sign) => bytes.includes(sign))) return true;
  }
  return false;
}
