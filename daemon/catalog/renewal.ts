import type { Environment } from '../../src/host/lookups.js';
import type { Cache } from '../cache/cache.js';
import { type Background, Batch } from './background.js';

/**
 * Has programs read again in the background: those that an earlier analyzer read, and those of which there is only a quick
 * reading. Their entries answer meanwhile.
 */
export class Renewal {
  private hasBegun = false;
  private readonly hurried = new Set<string>();

  constructor(
    private readonly cache: Cache,
    private readonly background: Background,
  ) {}

  /** Queues them all, as the first shell to get in touch sees them. */
  begin(environment: Environment): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    const paths = this.cache.unfinishedPaths();
    if (paths.length === 0) return;
    // An earlier release may have stored text from a user's settings, which must not stay in the file.
    const isUpgrade = this.cache.stats().inherited > 0;
    this.queue(paths, environment, () => isUpgrade && this.cache.eraseInherited());
  }

  /** Puts a program that is in use ahead of the rest. */
  hurry(path: string, environment: Environment): void {
    this.begin(environment);
    if (this.hurried.has(path)) return;
    this.hurried.add(path);
    this.queue([path], environment, () => this.hurried.delete(path));
  }

  private queue(paths: string[], environment: Environment, afterwards: () => void): void {
    const commands = paths.map((path) => [path]);
    const batch = new Batch(commands, environment, 'any file');
    this.background.add(batch);
    void batch.finished.then(afterwards);
  }
}
