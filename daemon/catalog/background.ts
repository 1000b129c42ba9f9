import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { describeError } from '../../src/host/errors.js';
import { type Input, rememberingCheck } from '../../src/host/inputs.js';
import { type Environment, isExecutableFile, statPath } from '../../src/host/lookups.js';
import type { Cache } from '../cache/cache.js';
import type { Progress } from '../protocol.js';
import type { Pool } from '../workers/pool.js';
import type { Catalog } from './catalog.js';

/** The longest that checking cached entries keeps a TAB waiting. */
const SLICE_MS = 0.25;

/** The paths that a command's name could mean, in the order of the PATH. */
export type Candidates = readonly string[];

/** Commands to bring up to date for one shell. */
export class Batch {
  readonly progress: Progress;
  readonly finished: Promise<void>;
  private taken = 0;
  /** The programs that are to be analyzed, by the file that they are names of. */
  private readonly outdated = new Map<string, { size: number; paths: string[] }>();
  private bySize: string[][] | undefined;
  private finish!: () => void;
  /** An answer that ages here misleads no TAB, which checks for itself. */
  readonly areCurrent: (inputs: readonly Input[]) => boolean;

  constructor(
    private readonly commands: readonly Candidates[],
    readonly environment: Environment,
    /** A script that is handed to its interpreter need not be executable. */
    readonly takes: 'programs' | 'any file' = 'programs',
  ) {
    this.areCurrent = rememberingCheck(environment);
    this.progress = { total: commands.length, done: 0, analyzed: 0 };
    this.finished = new Promise((resolve) => {
      this.finish = resolve;
    });
    if (commands.length === 0) this.finish();
  }

  take(): Candidates | undefined {
    return this.commands[this.taken++];
  }

  noteOutdated(path: string): void {
    const stats = statPath(path);
    const file = stats ? `${stats.dev} ${stats.ino}` : path;
    if (!this.outdated.get(file)?.paths.push(path))
      this.outdated.set(file, { size: Number(stats?.size ?? 0), paths: [path] });
  }

  /** The largest first, since those are the ones that a TAB cannot wait for. */
  takeNamesOfOneFile(): string[] | undefined {
    this.bySize ??= [...this.outdated.values()].sort((a, b) => b.size - a.size).map(({ paths }) => paths);
    return this.bySize.shift();
  }

  markDone(): void {
    if (++this.progress.done === this.progress.total) this.finish();
  }
}

/** Analyzes programs before anyone asks for them, a few at a time, and only while no TAB waits for an analysis. */
export class Background {
  /** How many commands are still to be checked or analyzed. */
  pending = 0;
  /** The newest is served first, so that a program just installed does not wait for a whole prewarm. */
  private readonly batches: Batch[] = [];
  private readonly analyzing = new Map<string, Promise<unknown>>();
  private lanes = 0;

  constructor(
    private readonly cache: Cache,
    private readonly catalog: Catalog,
    private readonly pool: Pool,
    private readonly log: Logger,
  ) {}

  add(batch: Batch): void {
    this.batches.push(batch);
    this.pending += batch.progress.total;
    while (this.lanes < this.pool.size) {
      this.lanes++;
      void this.runLane();
    }
  }

  private async runLane(): Promise<void> {
    let sliceEnd = 0;
    for (;;) {
      if (performance.now() > sliceEnd) {
        await nextTurn();
        sliceEnd = performance.now() + SLICE_MS;
      }
      const batch = this.batches.at(-1);
      if (!batch) break;
      // All are checked first, so that the names of one file come to one worker in a row.
      const candidates = batch.take();
      const paths = candidates ? undefined : batch.takeNamesOfOneFile();
      if (candidates) this.check(candidates, batch);
      else if (!paths) this.batches.pop();
      for (const path of paths ?? []) {
        await this.refresh(path, batch, path !== paths?.at(-1)).catch((error) => this.warn(path, error));
        this.markDone(batch);
      }
    }
    this.lanes--;
  }

  private check(candidates: Candidates, batch: Batch): void {
    let path: string | undefined;
    try {
      path = this.outdatedPath(candidates, batch);
    } catch (error) {
      this.warn(candidates[0], error);
    }
    if (path === undefined) this.markDone(batch);
    else batch.noteOutdated(path);
  }

  private warn(path: string | undefined, error: unknown): void {
    this.log.warn({ path, cause: describeError(error) }, 'a background analysis failed');
  }

  private markDone(batch: Batch): void {
    this.pending--;
    batch.markDone();
  }

  /** The program that the command means, unless there is none or its entry is current. */
  private outdatedPath(candidates: Candidates, batch: Batch): string | undefined {
    for (const path of candidates) {
      if (this.cache.has(path, batch.areCurrent)) return undefined;
      if (batch.takes === 'any file' ? statPath(path)?.isFile() : isExecutableFile(path)) return path;
    }
    return undefined;
  }

  private async refresh(path: string, batch: Batch, isReadAgain: boolean): Promise<void> {
    if (this.catalog.pending > 0 || this.analyzing.has(path))
      await Promise.allSettled([this.catalog.giveWay(), this.analyzing.get(path)]);
    if (this.outdatedPath([path], batch) === undefined) return;
    const analysis = this.catalog.analyze(this.pool, {
      path,
      environment: batch.environment,
      isReadAgain,
      thorough: true,
    });
    this.analyzing.set(path, analysis);
    await analysis.finally(() => this.analyzing.delete(path));
    batch.progress.analyzed++;
  }
}
