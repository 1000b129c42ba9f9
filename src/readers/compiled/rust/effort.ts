import { isThorough } from '../../../gaps/effort.js';
import { noteGap } from '../../../gaps/notice.js';

/** Asked before work that is too slow for a waiting TAB. The gap makes the daemon come back for it. */
export function hasTimeFor(doing: string): boolean {
  if (!isThorough())
    noteGap({ cause: 'cut-short', text: `${doing} was left for a thorough reading`, lacks: 'details' });
  return isThorough();
}
