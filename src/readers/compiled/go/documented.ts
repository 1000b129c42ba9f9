import { constantChunks } from '../../../native/image/constants.js';
import type { Image } from '../../../native/image/image.js';

const MAX_NAME_BYTES = 80;

/** The words after a space and a dash in a program's texts, with their dashes: among them, the options in its usage. */
export function documentedOptions(image: Image): Set<string> {
  const words = new Set<string>();
  for (const { bytes } of constantChunks(image, MAX_NAME_BYTES)) {
    for (let at = bytes.indexOf(' -'); at >= 0; at = bytes.indexOf(' -', at + 2)) {
      words.add(/^[\w?-]*/.exec(bytes.toString('latin1', at + 1, at + MAX_NAME_BYTES))?.[0] ?? '');
    }
  }
  return words;
}
