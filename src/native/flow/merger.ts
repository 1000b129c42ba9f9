import { doubted, isOpen, join, type Value } from './value.js';

/** `certainty`: something that could decide a branch no longer holds. `guess`: there is only one more likelihood. */
export type Change = 'none' | 'guess' | 'certainty';

/** Joins the values of two states, and keeps the weightiest change that this made. */
export class Merger {
  change: Change = 'none';

  constructor(private readonly opensWhatChanges: boolean) {}

  join(known: Value, arriving: Value): Value {
    const joined = join(known, arriving);
    if (joined === known) return known;
    this.note(isOpen(known) ? 'guess' : 'certainty');
    return this.opensWhatChanges ? doubted(joined) : joined;
  }

  note(change: Change): void {
    if (this.change !== 'certainty') this.change = change;
  }
}
