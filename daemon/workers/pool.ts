import { Analyst, type AnalystOptions } from './analyst.js';
import { collectGarbage } from './memory.js';
import type { Outcome, Task } from './worker.js';

export interface PoolOptions extends AnalystOptions {
  size: number;
  /** How long a worker is kept with nothing to do. */
  idleMs: number;
}

/** Starts workers as tasks need them, and lets each go when it has been idle for a while. */
export class Pool {
  private readonly idle: { analyst: Analyst; timer: NodeJS.Timeout }[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(private readonly options: PoolOptions) {}

  get size(): number {
    return this.options.size;
  }

  get workers(): number {
    return this.busy + this.idle.length;
  }

  /** Rejects with a Breakdown if the file is at fault. */
  async run(task: Task): Promise<Outcome> {
    if (this.busy < this.options.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let analyst: Analyst | undefined;
    try {
      analyst = this.takeIdle() ?? new Analyst(this.options);
      return await analyst.run(task);
    } finally {
      if (analyst && !analyst.ended) this.rest(analyst);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** The one used last, so that the others run out their time. */
  private takeIdle(): Analyst | undefined {
    const resting = this.idle.pop();
    clearTimeout(resting?.timer);
    return resting?.analyst.ended ? this.takeIdle() : resting?.analyst;
  }

  private rest(analyst: Analyst): void {
    const timer = setTimeout(() => {
      this.idle.splice(this.idle.indexOf(resting), 1);
      analyst.end();
      // Nothing else would prompt a collection in a daemon that now sits idle.
      if (this.workers === 0) collectGarbage();
    }, this.options.idleMs);
    const resting = { analyst, timer };
    this.idle.push(resting);
  }
}
