import { Analyst, type AnalystOptions, type OnExcerpt } from './analyst.js';
import { collectGarbage } from './memory.js';
import type { Outcome, Task } from './worker.js';

export interface PoolOptions extends AnalystOptions {
  size: number;
  /** How long a worker is kept with nothing to do. */
  idleMs: number;
  /** Whether one worker stays beyond that, ready for the next task. */
  keepsSpare?: boolean;
}

/** A worker that has read a large program never gives all of that memory back, so a new one becomes the spare. */
const MAX_SPARE_BYTES = 64 * 2 ** 20;

/** Starts workers as tasks need them, and lets each go when it has been idle for a while. */
export class Pool {
  private readonly idle: { analyst: Analyst; timer: NodeJS.Timeout }[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private spare: Analyst | undefined;

  constructor(private readonly options: PoolOptions) {
    this.prepareSpare();
  }

  get size(): number {
    return this.options.size;
  }

  /** Without the spare. */
  get workers(): number {
    return this.busy + this.idle.length;
  }

  get hasSpare(): boolean {
    return this.spare?.ended === false;
  }

  /** Rejects with a Breakdown if the file is at fault. */
  async run(task: Task, onExcerpt?: OnExcerpt): Promise<Outcome> {
    if (this.busy < this.options.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let analyst: Analyst | undefined;
    try {
      analyst = this.takeIdle() ?? this.takeSpare() ?? new Analyst(this.options);
      return await analyst.run(task, onExcerpt);
    } finally {
      if (analyst && !analyst.ended) this.rest(analyst);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
      this.prepareSpare();
    }
  }

  /** The one used last, so that the others run out their time. */
  private takeIdle(): Analyst | undefined {
    const resting = this.idle.pop();
    clearTimeout(resting?.timer);
    return resting?.analyst.ended ? this.takeIdle() : resting?.analyst;
  }

  private takeSpare(): Analyst | undefined {
    const spare = this.hasSpare ? this.spare : undefined;
    this.spare = undefined;
    return spare;
  }

  private prepareSpare(): void {
    if (!this.options.keepsSpare || this.workers > 0 || this.hasSpare) return;
    this.spare = new Analyst(this.options, { rehearses: true });
  }

  private rest(analyst: Analyst): void {
    const timer = setTimeout(() => {
      this.idle.splice(this.idle.indexOf(resting), 1);
      const canStay = this.options.keepsSpare && this.workers === 0 && analyst.peakBytes <= MAX_SPARE_BYTES;
      if (canStay && !this.hasSpare) this.spare = analyst;
      else analyst.end();
      // Nothing else would prompt a collection in a daemon that now sits idle.
      if (this.workers === 0) collectGarbage();
      this.prepareSpare();
    }, this.options.idleMs);
    const resting = { analyst, timer };
    this.idle.push(resting);
  }
}
