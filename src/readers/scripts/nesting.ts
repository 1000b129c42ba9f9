import type { Gap } from '../../gaps/gap.js';

export const TOO_DEEP: Gap = { cause: 'cut-short', text: 'the script is nested too deeply to be read' };

/** Only the message tells it from the other RangeErrors, which are bugs of ours or a lack of memory. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}
