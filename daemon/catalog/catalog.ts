import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { areCurrent, ask } from '../../src/host/inputs.js';
import { type Environment, statPath } from '../../src/host/lookups.js';
import { msUntilSettled } from '../../src/host/stamps.js';
import type { Interest } from '../../src/spec/focus.js';
import type { CommandSpec } from '../../src/spec/model.js';
import { Breakdown } from '../cache/blame.js';
import type { Cache } from '../cache/cache.js';
import { type Entry, failedEntry, type PackedEntry, pack, unpack } from '../cache/entry.js';
import type { OnExcerpt } from '../workers/analyst.js';
import type { Pool } from '../workers/pool.js';
import type { Outcome, Task } from '../workers/worker.js';

/** How long a TAB waits for a file that has just changed to get a stamp that lasts. Enough unless times are coarse. */
const MAX_SETTLE_MS = 30;
/** A timer can fire this much too early. */
const TIMER_SLACK_MS = 2;

/** Of a TAB that would rather have an excerpt than wait for all of a large program. */
export interface Haste {
  interest: Interest;
  accepts(excerpt: CommandSpec): boolean;
}

/** An analysis that is under way. Its results stay packed, as unpacking a large one would hold up other TABs. */
interface Reading {
  whole: Promise<PackedEntry>;
  /** Comes only if subcommands were left out at first, and is never stored. */
  excerpt: Promise<PackedEntry>;
  interest: Interest | undefined;
  /** `whole`, once a request has needed it. */
  unpacked?: Promise<Entry>;
}

/** Answers for a program from the cache, or has it analyzed. */
export class Catalog {
  readonly counts = { hits: 0, misses: 0, analyses: 0 };
  /** The analyses that someone is waiting for, by path. */
  private readonly awaited = new Map<string, Reading>();

  constructor(
    private readonly cache: Cache,
    private readonly foreground: Pool,
    private readonly log: Logger,
  ) {}

  get pending(): number {
    return this.awaited.size;
  }

  /** Not a promise if the cache has it. The entry is never older than the call. */
  lookup(path: string, environment: Environment, haste?: Haste): Entry | Promise<Entry> {
    const cached = this.cache.get(path, environment);
    this.counts[cached ? 'hits' : 'misses']++;
    return cached ?? this.shareOrAnalyze(path, environment, haste);
  }

  /** Resolves once the analyses that someone is waiting for now have ended. */
  async giveWay(): Promise<void> {
    await Promise.allSettled([...this.awaited.values()].map(({ whole }) => whole));
  }

  /**
   * Stores the result, also for a file that breaks its worker, so that it is not tried again until it changes. Stores
   * nothing after a failure of ours or of the machine's.
   */
  async analyze(pool: Pool, task: Task, onExcerpt?: OnExcerpt): Promise<PackedEntry> {
    const { path, environment } = task;
    const stats = statPath(path);
    const settleMs = stats ? msUntilSettled(stats) : 0;
    const canWait = pool !== this.foreground || settleMs <= MAX_SETTLE_MS;
    if (settleMs > 0 && canWait) await sleep(settleMs + TIMER_SLACK_MS);
    const stamp = ask('file', path, environment);
    const start = performance.now();
    const { entry, fault } = await pool.run(task, onExcerpt).catch((error: Error): Outcome => {
      this.log.warn({ path, stack: (error.cause as Error | undefined)?.stack }, error.message);
      if (!(error instanceof Breakdown)) throw error;
      return { entry: pack(failedEntry(error.message, [['file', path, stamp]])) };
    });
    this.counts.analyses++;
    this.log.debug({ path, source: entry.source, ms: Math.round(performance.now() - start) }, 'analyzed');
    if (fault === undefined) this.cache.put(path, entry, environment);
    else this.log.warn({ path, cause: fault }, 'a file could not be read, so the result is not kept');
    return entry;
  }

  private async shareOrAnalyze(path: string, environment: Environment, haste?: Haste): Promise<Entry> {
    for (let shared = this.awaited.get(path); shared; shared = this.awaited.get(path)) {
      // It may have begun before the file last changed, or for a shell that sees other files.
      const entry = await firstOfUse(shared, haste);
      if (areCurrent(entry.inputs, environment)) return entry;
      await shared.whole;
    }
    const interest = haste?.interest;
    let onExcerpt: OnExcerpt | undefined;
    const excerpt = new Promise<PackedEntry>((resolve) => {
      onExcerpt = resolve;
    });
    const whole = this.analyze(this.foreground, { path, environment, interest }, onExcerpt).finally(() =>
      this.awaited.delete(path),
    );
    const reading = { whole, excerpt, interest };
    this.awaited.set(path, reading);
    return firstOfUse(reading, haste);
  }
}

async function firstOfUse(reading: Reading, haste: Haste | undefined): Promise<Entry> {
  const { whole, excerpt, interest } = reading;
  const mayServe = haste && isDeepStrictEqual(haste.interest, interest);
  const early = mayServe ? await Promise.race([whole.then(() => undefined), excerpt.then(unpack)]) : undefined;
  if (early && haste?.accepts(early.spec)) return early;
  reading.unpacked ??= whole.then(unpack);
  return reading.unpacked;
}
