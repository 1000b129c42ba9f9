import { existsSync } from 'node:fs';
import { access, readdir, writeFile } from 'node:fs/promises';
import { type Environment, pathDirectories } from '../../src/host/lookups.js';
import type { Cache } from '../cache/cache.js';
import { type Background, Batch } from './background.js';

/** Brings the cache up to date for whole PATHs. */
export class Prewarmer {
  /** How many prewarms are still listing their directories. */
  pending = 0;
  private hasStarted = false;
  private readonly running = new Map<string, Promise<Batch>>();

  constructor(
    private readonly cache: Cache,
    private readonly background: Background,
    /** A file that is there once a prewarm has come to its end. */
    private readonly doneMark: string,
  ) {}

  /** However optenum was installed, the first shell's PATH is read once. */
  startUnlessDone(environment: Environment): void {
    if (!this.hasStarted && !existsSync(this.doneMark)) this.start(environment).catch(() => {});
    this.hasStarted = true;
  }

  /** Shells with equal variables share one prewarm, as when many open at login. */
  start(environment: Environment): Promise<Batch> {
    const key = JSON.stringify([pathDirectories(environment), environment.variables]);
    let starting = this.running.get(key);
    if (!starting) {
      this.hasStarted = true;
      this.pending++;
      starting = this.queue(environment).finally(() => this.pending--);
      this.running.set(key, starting);
      const forget = (): boolean => this.running.delete(key);
      const markDone = (): Promise<void> => writeFile(this.doneMark, '', { mode: 0o600 });
      const finished = starting.then((batch) => batch.finished);
      finished.then(forget, forget);
      finished.then(markDone).catch(() => {});
    }
    return starting;
  }

  private async queue(environment: Environment): Promise<Batch> {
    const commands = new Map<string, string[]>();
    const unlisted = new Set(this.cache.pathsUnder(''));
    for (const directory of pathDirectories(environment)) {
      for (const name of await readdir(directory).catch(() => [])) {
        const path = `${directory}/${name}`;
        unlisted.delete(path);
        if (!commands.get(name)?.push(path)) commands.set(name, [path]);
      }
    }
    // Programs that were removed while nothing watched their directory.
    for (const path of unlisted) await access(path).catch(() => this.cache.remove(path));
    const batch = new Batch([...commands.values()], environment);
    this.background.add(batch);
    return batch;
  }
}
