import type { Range } from './range.js';

/** The room between two stand-in addresses, so that an offset into an imported object still names it. */
export const IMPORT_SPACING = 4096;
/** At least this much lies between the file and its imports' stand-ins, so that a pointer past an array is neither. */
const GAP = 2 ** 20;

/** The address that stands in for the first import of a file. */
export function firstStandIn(extent: Range): number {
  return (Math.floor(extent.end / GAP) + 2) * GAP;
}
