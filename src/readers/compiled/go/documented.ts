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

/** The words that a program's texts have where a usage text names a command: after an indent, the program's name or a bar. */
export function documentedCommands(image: Image, programName: string): Set<string> {
  const words = new Set<string>();
  for (const { bytes } of constantChunks(image, MAX_NAME_BYTES)) {
    for (const lead of ['\n ', '\n\t', `${programName} `, '|']) {
      for (let at = bytes.indexOf(lead); at >= 0; at = bytes.indexOf(lead, at + lead.length)) {
        const start = at + lead.length;
        words.add(/^[ \t]*([\w:-]*)/.exec(bytes.toString('latin1', start, start + MAX_NAME_BYTES))?.[1] ?? '');
      }
    }
  }
  return words;
}
