import { isWithin } from '../../gaps/budget.js';
import type { Gap } from '../../gaps/gap.js';

export const TOO_DEEP: Gap = { cause: 'cut-short', text: 'the script is nested too deeply to be read' };

const NESTING = { doing: 'reading the script', unit: 'levels of nesting' };

/** Only the message tells it from the other RangeErrors, which are bugs of ours or a lack of memory. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('call stack');
}

/**
 * Keeps a recursion well inside our own stack. Catching an overflow is not enough: V8 ends the whole process if it has
 * to compile a regular expression when the stack is nearly full.
 */
export class Nesting {
  private depth = 0;

  constructor(private readonly limit: number) {}

  /** False at the limit, which is reported as a gap. After true, `leave` has to follow, with the same weight. */
  enter(weight = 1): boolean {
    const fits = isWithin(this.depth + weight, this.limit, NESTING);
    if (fits) this.depth += weight;
    return fits;
  }

  leave(weight = 1): void {
    this.depth -= weight;
  }
}
