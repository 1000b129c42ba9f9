import { Worker } from 'node:worker_threads';
import { ANALYZER_FAILED, Breakdown, blame, describeLimits } from '../cache/blame.js';
import type { PackedEntry } from '../cache/entry.js';
import { platform } from '../platform/platform.js';
import { InputLog } from './input-log.js';
import type { Outcome, Task, WorkerMessage, WorkerStart } from './worker.js';

export interface AnalystOptions {
  analysisMs: number;
  analysisMb: number;
  idlePriority: boolean;
}

const CHECK_MS = 200;
const STACK_MB = 16;
/** A thread keeps all of this once it has been busy. With the spare's share, an analysis is a twentieth slower. */
const YOUNG_HEAP_MB = { spare: 6, usual: 24 };

const working = new Set<Analyst>();

export type OnExcerpt = (excerpt: PackedEntry) => void;

interface Running {
  resolve(outcome: Outcome): void;
  reject(error: Error): void;
  onExcerpt?: OnExcerpt;
  timer?: NodeJS.Timeout;
}

/** One worker thread, which does one task at a time and is ended if it passes a limit. */
export class Analyst {
  ended = false;
  /** The most that it has held after any task. */
  peakBytes = 0;
  private readonly worker: Worker;
  private readonly inputLog = new InputLog();
  private thread: number | undefined;
  private running: Running | undefined;

  constructor(
    private readonly options: AnalystOptions,
    { rehearses = false }: Partial<Pick<WorkerStart, 'rehearses'>> = {},
  ) {
    const start: WorkerStart = { rehearses, inputMemory: this.inputLog.memory };
    this.worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData: start,
      resourceLimits: {
        maxOldGenerationSizeMb: options.analysisMb,
        maxYoungGenerationSizeMb: YOUNG_HEAP_MB[start.rehearses ? 'spare' : 'usual'],
        stackSizeMb: STACK_MB,
      },
    });
    this.worker.on('message', (message: WorkerMessage) => {
      if ('entry' in message) return this.finish(message);
      if ('excerpt' in message) return this.running?.onExcerpt?.(message.excerpt);
      this.thread = message.thread;
      if (options.idlePriority) platform.lowerPriority?.(message.thread);
      this.enforceLimits();
    });
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      if (this.thread === undefined) this.end(new Error(`a worker could not start: ${error.message}`));
      else if (error.code === 'ERR_WORKER_OUT_OF_MEMORY') this.end(this.pastLimit(this.overMemoryLimit));
      else this.end(blame(`${ANALYZER_FAILED}: ${error.message}`, error));
    });
    this.worker.on('exit', () => {
      if (this.thread === undefined) this.end(new Error('a worker ended as it started'));
      else this.end(blame('the analyzer ended without a result'));
    });
  }

  run(task: Task, onExcerpt?: OnExcerpt): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      this.running = { resolve, reject, onExcerpt };
      working.add(this);
      this.worker.postMessage(task);
      this.enforceLimits();
    });
  }

  end(reason: Error = new Error('the worker was released')): void {
    this.ended = true;
    const inputs = reason instanceof Breakdown ? this.inputLog.read() : undefined;
    // Without all of its inputs, a failure could not be told to be out of date.
    const told = inputs ? Object.assign(reason, { inputs }) : new Error(reason.message, { cause: reason.cause });
    this.takeRunning()?.reject(told);
    void this.worker.terminate();
  }

  private finish(outcome: Outcome): void {
    this.peakBytes = Math.max(this.peakBytes, outcome.heldBytes ?? 0);
    this.takeRunning()?.resolve(outcome);
    // The worker remembers libraries, and may have got only a part of one.
    if (outcome.fault !== undefined) this.end();
  }

  private takeRunning(): Running | undefined {
    const { running } = this;
    clearInterval(running?.timer);
    this.running = undefined;
    working.delete(this);
    return running;
  }

  /**
   * A file must not be written off because the machine was busy, so time is the thread's own. Counting starts at the
   * first check, so that a quick analysis pays for none.
   */
  private enforceLimits(): void {
    const { thread } = this;
    if (!this.running || thread === undefined) return;
    const { analysisMs, analysisMb } = this.options;
    const clock = platform.threadClock(thread);
    let firstMemory: number | undefined;
    let alone = true;
    this.running.timer = setInterval(() => {
      const { spentMs, isOwnDoing } = clock(CHECK_MS, working.size);
      const memory = process.memoryUsage.rss();
      firstMemory ??= memory;
      alone &&= working.size === 1;
      if (spentMs > analysisMs) {
        const message = `the analysis passed the time limit of ${analysisMs / 1000} s`;
        this.end(isOwnDoing ? this.pastLimit(message) : new Error(message));
      } else if (memory - firstMemory > 2 * analysisMb * 2 ** 20) {
        // V8 enforces the limit on its heap alone, which leaves out buffers. Only the process's total shows
        // those, so a file is blamed for them only if no other was being analyzed.
        this.end(alone ? this.pastLimit(this.overMemoryLimit) : new Error(this.overMemoryLimit));
      }
    }, CHECK_MS);
  }

  private pastLimit(message: string): Breakdown {
    return Object.assign(new Breakdown(message), { limits: describeLimits(this.options) });
  }

  private get overMemoryLimit(): string {
    return `the analysis passed the memory limit of ${this.options.analysisMb} MB`;
  }
}
