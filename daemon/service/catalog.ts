import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { areCurrent, ask } from '../../src/host/inputs.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Cache } from '../cache/cache.js';
import { type Entry, failedEntry, type PackedEntry, pack, unpack } from '../cache/entry.js';
import { Breakdown } from '../workers/analyst.js';
import type { Pool } from '../workers/pool.js';

/** Long enough for a file that has just changed to get a stamp that lasts. */
const SETTLE_MS = 20;

/** Answers for a program from the cache, or has it analyzed. */
export class Catalog {
  readonly counts = { hits: 0, misses: 0, analyses: 0 };
  /** The analyses that someone is waiting for, by path. */
  private readonly awaited = new Map<string, Promise<Entry>>();

  constructor(
    private readonly cache: Cache,
    private readonly foreground: Pool,
    private readonly log: Logger,
  ) {}

  get pending(): number {
    return this.awaited.size;
  }

  /** Not a promise if the cache has it. The entry is never older than the call. */
  lookup(path: string, environment: Environment): Entry | Promise<Entry> {
    const cached = this.cache.get(path, environment);
    this.counts[cached ? 'hits' : 'misses']++;
    return cached ?? this.shareOrAnalyze(path, environment);
  }

  /** Resolves once the analyses that someone is waiting for now have ended. */
  async giveWay(): Promise<void> {
    await Promise.allSettled(this.awaited.values());
  }

  /** Stores the result, also for a file that breaks its worker, so that it is not tried again until it changes. */
  async analyze(pool: Pool, path: string, environment: Environment): Promise<PackedEntry> {
    const stampNow = (): string => ask('file', path, environment);
    let stamp = stampNow();
    if (stamp !== stampNow()) stamp = await sleep(SETTLE_MS).then(stampNow);
    const start = performance.now();
    const entry = await pool.run({ path, environment }).catch((error: unknown) => {
      if (!(error instanceof Breakdown)) throw error;
      this.log.warn({ path, stack: (error.cause as Error | undefined)?.stack }, error.message);
      return pack(failedEntry(error.message, [['file', path, stamp]]));
    });
    this.counts.analyses++;
    this.log.debug({ path, source: entry.source, ms: Math.round(performance.now() - start) }, 'analyzed');
    this.cache.put(path, entry);
    return entry;
  }

  private async shareOrAnalyze(path: string, environment: Environment): Promise<Entry> {
    for (let shared = this.awaited.get(path); shared; shared = this.awaited.get(path)) {
      // It may have begun before the file last changed, or for a shell that sees other files.
      const entry = await shared;
      if (areCurrent(entry.inputs, environment)) return entry;
    }
    const own = this.analyze(this.foreground, path, environment)
      .then(unpack)
      .finally(() => this.awaited.delete(path));
    this.awaited.set(path, own);
    return own;
  }
}
