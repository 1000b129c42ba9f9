import { areCurrent, type Input } from '../../src/host/inputs.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Stats } from '../protocol.js';
import { type Entry, type PackedEntry, unpack } from './entry.js';
import type { Store } from './store.js';

const MAX_UNPACKED = 64;

export type CacheStats = Pick<Stats, 'entries' | 'coverage' | 'cacheFile' | 'cacheProblem' | 'cacheBytes'>;

/** Results by the program's path. One is handed out only after each of its inputs has been checked. */
export class Cache {
  /** The entries last asked for, least recent first. */
  private readonly unpacked = new Map<string, Entry>();

  constructor(private readonly store: Store) {}

  get(path: string, environment: Environment): Entry | undefined {
    const recent = this.unpacked.get(path);
    const entry = recent && areCurrent(recent.inputs, environment) ? recent : this.load(path, environment);
    this.unpacked.delete(path);
    if (entry) this.unpacked.set(path, entry);
    if (this.unpacked.size > MAX_UNPACKED) this.unpacked.delete(this.unpacked.keys().next().value as string);
    return entry;
  }

  /** Whether the path has an entry whose inputs pass the test. Unpacks none. */
  has(path: string, accept: (inputs: Input[]) => boolean): boolean {
    return this.store.use((table) => table.inputsOf(path).some((row) => accept(JSON.parse(row.inputs))));
  }

  put(path: string, entry: PackedEntry): void {
    this.store.use((table) => table.put(path, entry));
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

  stats(): CacheStats {
    const [coverage, cacheBytes] = this.store.use((table) => [table.coverage(), table.bytes()] as const);
    const { file, problem } = this.store;
    const entries = Object.values(coverage).reduce((sum, count) => sum + count, 0);
    return { entries, coverage, cacheFile: problem === undefined ? file : null, cacheProblem: problem, cacheBytes };
  }

  private load(path: string, environment: Environment): Entry | undefined {
    return this.store.use((table) => {
      const row = table.inputsOf(path).find(({ inputs }) => areCurrent(JSON.parse(inputs), environment));
      const result = row && table.resultOf(row);
      return result && unpack({ inputs: row.inputs, result });
    });
  }
}
