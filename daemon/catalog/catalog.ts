import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { areCurrent, ask, type Input } from '../../src/host/inputs.js';
import { type Environment, statPath } from '../../src/host/lookups.js';
import { msUntilSettled } from '../../src/host/stamps.js';
import { Breakdown } from '../cache/blame.js';
import type { Cache } from '../cache/cache.js';
import { type Entry, failedEntry, type PackedEntry, pack, unpack } from '../cache/entry.js';
import type { OnExcerpt } from '../workers/analyst.js';
import type { Pool } from '../workers/pool.js';
import type { Outcome, Task } from '../workers/worker.js';
import { type Excerpt, Excerpts, type Haste, serves } from './excerpts.js';

/** How long a TAB waits for a file that has just changed to get a stamp that lasts. Enough unless times are coarse. */
const MAX_SETTLE_MS = 30;
/** A timer can fire this much too early. */
const TIMER_SLACK_MS = 2;

/** What a request is content with: an excerpt for its line, a quick reading of the whole, or only the thorough one. */
export type Wish = Haste | 'quick' | 'thorough';

/** An analysis that is under way. */
interface Reading {
  /** Undefined if it ends with its excerpt. It stays packed, as unpacking a large one would hold up other TABs. */
  whole: Promise<PackedEntry | undefined>;
  /** Comes only if something was left out at first. */
  excerpt: Promise<Excerpt>;
  /** `whole`, once a request has needed it. */
  unpacked?: Promise<Entry | undefined>;
}

/** Answers for a program from the cache, or has it analyzed. */
export class Catalog {
  readonly counts = { hits: 0, misses: 0, analyses: 0 };
  /** Is told of a program whose reading was cut short, or kept to one line. */
  onUnfinished: ((path: string, environment: Environment) => void) | undefined;
  /** The analyses that someone is waiting for, by path. */
  private readonly awaited = new Map<string, Reading>();
  private readonly excerpts = new Excerpts();

  constructor(
    private readonly cache: Cache,
    private readonly foreground: Pool,
    private readonly log: Logger,
  ) {}

  get pending(): number {
    return this.awaited.size;
  }

  /** Not a promise if it is at hand. The entry is never older than the call. */
  lookup(path: string, environment: Environment, wish: Wish): Entry | Promise<Entry> {
    const known = this.atHand(path, environment, wish);
    this.counts[known ? 'hits' : 'misses']++;
    if (known?.inherited || known?.isQuick) this.onUnfinished?.(path, environment);
    return known ?? this.shareOrAnalyze(path, environment, wish);
  }

  /** Drops what is known of one program, or of all. Returns how many entries there were. */
  forget(path?: string): number {
    this.excerpts.drop(path);
    return path === undefined ? this.cache.clear() : this.cache.remove(path);
  }

  /** Resolves once the analyses that someone is waiting for now have ended. */
  async giveWay(): Promise<void> {
    await Promise.allSettled([...this.awaited.values()].map(({ whole }) => whole));
  }

  /**
   * Stores the result, also for a file that breaks its worker, so that it is not tried again until it changes. Stores
   * nothing after a failure of ours or of the machine's. Undefined if only an excerpt was read.
   */
  async analyze(pool: Pool, task: Task, onExcerpt?: OnExcerpt): Promise<PackedEntry | undefined> {
    const { path, environment } = task;
    const stats = statPath(path);
    const settleMs = stats ? msUntilSettled(stats) : 0;
    const canWait = pool !== this.foreground || settleMs <= MAX_SETTLE_MS;
    if (settleMs > 0 && canWait) await sleep(settleMs + TIMER_SLACK_MS);
    const start = performance.now();
    const { entry, fault } = await this.read(pool, task, onExcerpt);
    this.counts.analyses++;
    this.log.debug({ path, source: entry?.source, ms: Math.round(performance.now() - start) }, 'analyzed');
    if (fault !== undefined)
      this.log.warn({ path, cause: fault }, 'a file could not be read, so the result is not kept');
    else if (entry) this.cache.put(path, entry, environment);
    if (entry) this.excerpts.drop(path);
    if (fault === undefined && (!entry || entry.isQuick)) this.onUnfinished?.(path, environment);
    return entry;
  }

  /** A thorough reading follows a quick one that was cut short, which stays if the large budgets break the worker. */
  private async read(pool: Pool, task: Task, onExcerpt?: OnExcerpt): Promise<Outcome> {
    const { path, environment } = task;
    if (!task.thorough) return this.run(pool, task, onExcerpt);
    const cached = this.cache.get(path, environment);
    const quick = cached?.isQuick ? { entry: pack(cached) } : await this.run(pool, { ...task, thorough: false });
    const { entry } = quick;
    if (!entry?.isQuick) return quick;
    return this.run(pool, task, undefined, { ...entry, isQuick: undefined });
  }

  private async run(pool: Pool, task: Task, onExcerpt?: OnExcerpt, fallback?: PackedEntry): Promise<Outcome> {
    const { path, environment } = task;
    const own: Input = ['file', path, ask('file', path, environment)];
    return pool.run(task, onExcerpt).catch((error: Error): Outcome => {
      this.log.warn({ path, stack: (error.cause as Error | undefined)?.stack }, error.message);
      if (!(error instanceof Breakdown)) throw error;
      return {
        entry: fallback ?? pack({ ...failedEntry(error.message, [own, ...error.inputs]), limits: error.limits }),
      };
    });
  }

  private atHand(path: string, environment: Environment, wish: Wish): Entry | undefined {
    const cached = this.cache.get(path, environment);
    if (cached) return cached.isQuick && wish === 'thorough' ? undefined : cached;
    return typeof wish === 'object' ? this.excerpts.find(path, environment, wish) : undefined;
  }

  private async shareOrAnalyze(path: string, environment: Environment, wish: Wish): Promise<Entry> {
    for (let shared = this.awaited.get(path); shared; shared = this.awaited.get(path)) {
      // It may have begun before the file last changed, or for a shell that sees other files.
      const entry = await firstOfUse(shared, wish);
      if (entry && areCurrent(entry.inputs, environment)) return entry;
      await shared.whole;
    }
    const interest = typeof wish === 'object' ? wish.interest : undefined;
    let onExcerpt: OnExcerpt | undefined;
    const excerpt = new Promise<Excerpt>((resolve) => {
      if (!interest) return;
      onExcerpt = (packed) => {
        const read = { path, interest, entry: unpack(packed) };
        this.excerpts.add(read);
        resolve(read);
      };
    });
    const task = { path, environment, interest, thorough: wish === 'thorough' };
    const whole = this.analyze(this.foreground, task, onExcerpt).finally(() => this.awaited.delete(path));
    const reading = { whole, excerpt };
    this.awaited.set(path, reading);
    // The line may pass through a subcommand that was left out, by an alias.
    return (await firstOfUse(reading, wish)) ?? this.shareOrAnalyze(path, environment, 'quick');
  }
}

async function firstOfUse(reading: Reading, wish: Wish): Promise<Entry | undefined> {
  const { whole, excerpt } = reading;
  if (typeof wish === 'object') {
    const early = await Promise.race([excerpt, whole.then(() => undefined)]);
    if (early && serves(early, wish)) return early.entry;
  }
  reading.unpacked ??= whole.then((packed) => packed && unpack(packed));
  const entry = await reading.unpacked;
  return entry?.isQuick && wish === 'thorough' ? undefined : entry;
}
