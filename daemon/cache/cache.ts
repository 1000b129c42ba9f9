import { describesPassingFault } from '../../src/host/errors.js';
import { areCurrent, type Input } from '../../src/host/inputs.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Stats } from '../protocol.js';
import { ANALYZER_FAILED } from './blame.js';
import { type Entry, type PackedEntry, unpack } from './entry.js';
import { Recheck } from './recheck.js';
import type { Store } from './store.js';

const MAX_UNPACKED = 64;

export type CacheStats = Pick<
  Stats,
  'entries' | 'inherited' | 'readInPart' | 'coverage' | 'cacheFile' | 'cacheProblem' | 'wantedCacheFile' | 'cacheBytes'
>;

/**
 * Earlier releases stored their own failures, such as a module that would not load, as those of the program, and a limit
 * that an inner program passed as its wrapper's.
 */
function mayBeOurFailure({ error = '' }: Entry): boolean {
  return error.startsWith(ANALYZER_FAILED) || error.startsWith('the analysis passed') || describesPassingFault(error);
}

/** Results by the program's path. One is handed out only after each of its inputs has been checked. */
export class Cache {
  /** The entries last asked for, least recent first. */
  private readonly unpacked = new Map<string, { entry: Entry; recheck: Recheck }>();

  /** `limits` are those on an analysis. A program that passed others is tried again. */
  constructor(
    private readonly store: Store,
    private readonly limits?: string,
  ) {
    store.onReopen = () => this.unpacked.clear();
  }

  get(path: string, environment: Environment): Entry | undefined {
    this.store.followFile();
    const recent = this.unpacked.get(path);
    const held = recent?.recheck.holds(environment) ? recent : undefined;
    const entry = held?.entry ?? this.load(path, environment);
    this.unpacked.delete(path);
    if (entry && !entry.inherited) this.unpacked.set(path, held ?? { entry, recheck: new Recheck(entry.inputs) });
    if (this.unpacked.size > MAX_UNPACKED) this.unpacked.delete(this.unpacked.keys().next().value as string);
    return entry;
  }

  /** Whether the path has a final entry of this analyzer whose inputs pass the test. Unpacks none. */
  has(path: string, accept: (inputs: Input[]) => boolean): boolean {
    return this.store.use((table) =>
      table.inputsOf(path).some((row) => !row.inherited && !row.isQuick && accept(JSON.parse(row.inputs))),
    );
  }

  /** Takes the place of what a quick reading or an earlier analyzer found for this shell, even if that one asked the shell other things. */
  put(path: string, entry: PackedEntry, environment: Environment): void {
    this.unpacked.delete(path);
    this.store.use((table) => {
      const replaced = table
        .inputsOf(path)
        .filter((row) => (row.inherited || row.isQuick) && areCurrent(JSON.parse(row.context), environment));
      for (const row of replaced) table.removeRow(row);
      table.put(path, entry);
    });
  }

  /** Returns how many entries there were. */
  remove(path: string): number {
    this.unpacked.delete(path);
    return this.store.use((table) => table.remove(path));
  }

  clear(): number {
    this.unpacked.clear();
    return this.store.use((table) => table.clear());
  }

  pathsUnder(directory: string): string[] {
    return this.store.use((table) => table.pathsUnder(directory));
  }

  unfinishedPaths(): string[] {
    return this.store.use((table) => table.unfinishedPaths());
  }

  eraseInherited(): void {
    this.store.use((table) => table.eraseInherited());
  }

  stats(): CacheStats {
    const counts = this.store.use((table) => ({
      inherited: table.inherited(),
      readInPart: table.readInPart(),
      coverage: table.coverage(),
      cacheBytes: table.bytes(),
    }));
    const { file, problem } = this.store;
    const entries = Object.values(counts.coverage).reduce((sum, count) => sum + count, 0);
    const place =
      problem === undefined ? { cacheFile: file } : { cacheFile: null, cacheProblem: problem, wantedCacheFile: file };
    return { entries, ...counts, ...place };
  }

  private load(path: string, environment: Environment): Entry | undefined {
    return this.store.use((table) => {
      const row = table.inputsOf(path).find(({ inputs }) => areCurrent(JSON.parse(inputs), environment));
      const result = row && table.resultOf(row);
      if (!result) return undefined;
      const entry = unpack({ inputs: row.inputs, result, isQuick: row.isQuick ? true : undefined });
      if (entry.limits !== undefined && entry.limits !== this.limits) return undefined;
      if (!row.inherited) return entry;
      return mayBeOurFailure(entry) ? undefined : { ...entry, inherited: true };
    });
  }
}
