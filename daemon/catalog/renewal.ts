import type { Environment } from '../../src/host/lookups.js';
import type { Cache } from '../cache/cache.js';
import { type Background, Batch } from './background.js';

/** After an upgrade, has the programs that an earlier analyzer read analyzed again. Their entries answer meanwhile. */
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
    const paths = this.cache.inheritedPaths();
    if (paths.length > 0) void this.queue(paths, environment);
  }

  /** Puts a program that is in use ahead of the rest. */
  hurry(path: string, environment: Environment): void {
    this.begin(environment);
    if (this.hurried.has(path)) return;
    this.hurried.add(path);
    void this.queue([path], environment).then(() => this.hurried.delete(path));
  }

  private queue(paths: string[], environment: Environment): Promise<void> {
    const commands = paths.map((path) => [path]);
    const batch = new Batch(commands, environment);
    this.background.add(batch);
    return batch.finished;
  }
}
