import type { Lack } from './gap.js';
import { noteGap } from './notice.js';

/** The work that a budget is for. */
export interface Task {
  /** For users, as the subject of a sentence: `following the code to its parser`. */
  doing: string;
  /** What is counted, in the plural. The default is `steps`. */
  unit?: string;
  /** Set if running out can lose nothing but this. */
  lacks?: Lack;
}

/**
 * Stands for work that is meant to run out, and loses nothing by that: a look into a call that shows no sign of a
 * parser, or what a program does after its last parser. Each use says why it is so.
 */
export const SIDE_LOOK = 'side look';

/** Bounds some work. It counts, and does not time, so that a result does not depend on the load. */
export class Budget {
  /** Below zero once more was asked for than there was. */
  left: number;
  private hasTold = false;

  constructor(
    readonly size: number,
    private task: Task | typeof SIDE_LOOK,
  ) {
    this.left = size;
  }

  get isOverdrawn(): boolean {
    return this.left < 0;
  }

  /** False if there was not that much left. The first time, that is reported as a gap. */
  spend(amount = 1): boolean {
    this.left -= amount;
    if (this.left >= 0) return true;
    if (!this.hasTold && this.task !== SIDE_LOOK) noteCutShort(this.task, this.size);
    this.hasTold = true;
    return false;
  }

  /** All that the work was after has been seen, so running out from here on loses nothing. */
  markDone(): void {
    this.task = SIDE_LOOK;
  }
}

/** Whether a depth, a length or a count keeps to its limit. If not, that is reported as a gap. */
export function isWithin(amount: number, limit: number, task: Task): boolean {
  if (amount > limit) noteCutShort(task, limit);
  return amount <= limit;
}

/** The first items of a list. If there are more, that is reported as a gap. */
export function atMost<T>(items: readonly T[], limit: number, task: Task): T[] {
  return isWithin(items.length, limit, task) ? [...items] : items.slice(0, limit);
}

function noteCutShort({ doing, unit = 'steps', lacks }: Task, limit: number): void {
  const text = `${doing} stopped at the limit of ${Math.round(limit)} ${unit}`;
  noteGap({ cause: 'cut-short', text, ...(lacks && { lacks }) });
}
