import { doubted, isOpen, join, type Value } from './value.js';

/**
 * How much a join changed a state, which decides whether the code after it is evaluated again.
 * - `certainty`: a value that was known exactly no longer is. With `x = 1` joined by `x = 2`, a branch on `x` that
 *   went one way may now go both.
 * - `guess`: a value that could already be anything has one more likely candidate. No branch changes.
 */
export type Change = 'none' | 'guess' | 'certainty';

/** Joins the values of two states where paths meet, and remembers the greatest change among them. */
export class Merger {
  change: Change = 'none';

  /** With `widens`, a value that changes is taken to be able to be anything, so that a loop's counter settles. */
  constructor(private readonly widens: boolean) {}

  join(known: Value, arriving: Value): Value {
    const joined = join(known, arriving);
    if (joined === known) return known;
    this.note(isOpen(known) ? 'guess' : 'certainty');
    return this.widens ? doubted(joined) : joined;
  }

  note(change: Change): void {
    if (this.change !== 'certainty') this.change = change;
  }
}
