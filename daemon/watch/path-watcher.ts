import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute } from 'node:path';
import type { Logger } from 'pino';
import { type Environment, isExecutableFile, pathDirectories } from '../../src/host/lookups.js';
import { blindSpanMs } from '../../src/host/stamps.js';
import type { Cache } from '../cache/cache.js';
import { type Background, Batch } from '../catalog/background.js';
import { platform } from '../platform/platform.js';
import type { Stats } from '../protocol.js';
import { DirectoryWatch } from './directory-watch.js';
import { QuietSet } from './quiet-set.js';

export const MAX_PATHS = 16;
const MAX_DIRECTORIES_PER_PATH = 128;
/** A file is left alone until it has been quiet for this long, so that one being written is read once. */
const QUIET_MS = 250;
/** No event tells of a link to a directory being changed, or of watches becoming free, so requests prompt a look. */
const RECHECK_MS = 5000;
/** What editors and package managers call a file before it takes its real name. */
const TEMPORARY_NAME = /^\.|~$|\.(?:dpkg-\w+|tmp|part)$|;[0-9a-f]{8}$/;

interface Shell {
  environment: Environment;
  directories: string[];
}

/** Watches the PATHs of the shells that asked last. It only saves time: no answer depends on an event arriving. */
export class PathWatcher {
  /** By PATH, least recent first. */
  private readonly shells = new Map<string, Shell>();
  private readonly watches = new Map<string, DirectoryWatch>();
  private readonly touched = new QuietSet(QUIET_MS, (paths) => this.refresh(paths));
  private arranged: Promise<void> = Promise.resolve();
  private arrangedAt = 0;
  private arrangementIsQueued = false;
  private loggedProblem: string | undefined;

  constructor(
    private readonly cache: Cache,
    private readonly background: Background,
    private readonly log: Logger,
  ) {}

  get pending(): number {
    return this.touched.size;
  }

  /** Resolves once the shell's directories are watched. */
  observe(environment: Environment): Promise<void> {
    const { PATH } = environment.variables;
    if (!PATH) return this.arranged;
    const known = this.shells.get(PATH);
    this.shells.delete(PATH);
    this.shells.set(PATH, { environment, directories: known?.directories ?? fixedDirectories(PATH) });
    if (this.shells.size > MAX_PATHS) this.shells.delete(this.shells.keys().next().value as string);
    if (!known || performance.now() - this.arrangedAt > RECHECK_MS) this.rearrange();
    return this.arranged;
  }

  stats(): Pick<Stats, 'watched' | 'watchProblem'> {
    const watches = [...this.watches];
    const [directory, failed] = watches.find(([, watch]) => watch.problem) ?? [];
    return {
      watched: watches.filter(([, watch]) => watch.exists && !watch.problem).map(([name]) => name),
      watchProblem: failed && `${directory}: ${failed.problem}`,
    };
  }

  private rearrange(): void {
    if (this.arrangementIsQueued) return;
    this.arrangementIsQueued = true;
    this.arrangedAt = performance.now();
    const since = Date.now();
    this.arranged = this.arranged
      .then(() => {
        this.arrangementIsQueued = false;
        return this.arrange(since);
      })
      .catch((error: Error) => this.report(error.message));
  }

  private async arrange(since: number): Promise<void> {
    const wanted = new Set([...this.shells.values()].flatMap((shell) => shell.directories));
    const moved = new Set<string>();
    const before = new Set(this.watches.values());
    for (const [directory, watch] of this.watches) {
      if (watch.hasMoved) moved.add(directory);
      else if (wanted.has(directory) && !watch.problem) continue;
      this.watches.delete(directory);
      await watch.close();
    }
    for (const directory of wanted) {
      if (this.watches.has(directory)) continue;
      const watch = new DirectoryWatch(directory, {
        touched: (name) => this.touch(directory, name),
        moved: () => this.rearrange(),
        failed: (cause) => this.report(cause, directory),
      });
      this.watches.set(directory, watch);
      await watch.ready;
      if (watch.hasMoved) this.rearrange();
      if (moved.has(directory)) await this.touchAll(directory);
      else await this.touchChanged(directory, since);
    }
    const isSame = before.size === this.watches.size && [...this.watches.values()].every((watch) => before.has(watch));
    const { deafMs } = platform.watching;
    if (deafMs > 0 && !isSame) setTimeout(() => this.catchUp(since), deafMs);
  }

  private catchUp(since: number): void {
    for (const directory of this.watches.keys()) void this.touchChanged(directory, since);
  }

  private touch(directory: string, name: string): void {
    if (!TEMPORARY_NAME.test(name)) this.touched.add(`${directory}/${name}`);
  }

  private async touchAll(directory: string): Promise<void> {
    for (const path of this.cache.pathsUnder(directory)) this.touched.add(path);
    for (const name of await readdir(directory).catch(() => [])) this.touch(directory, name);
  }

  /** Catches what arrived between a shell's request and the start of the watch. */
  private async touchChanged(directory: string, since: number): Promise<void> {
    const hasChanged = async (path: string): Promise<boolean> => {
      const stats = await stat(path, { bigint: true }).catch(() => undefined);
      return stats !== undefined && Number(stats.ctimeMs) + blindSpanMs(stats) >= since;
    };
    if (!(await hasChanged(directory))) return;
    for (const name of await readdir(directory).catch(() => [])) {
      if (await hasChanged(`${directory}/${name}`)) this.touch(directory, name);
    }
  }

  private refresh(paths: string[]): void {
    for (const path of paths) if (!isExecutableFile(path)) this.cache.remove(path);
    for (const { environment, directories } of this.shells.values()) {
      const names = new Set(paths.filter((path) => directories.includes(dirname(path))).map((path) => basename(path)));
      // By name, since a program that is added or removed can hide or uncover another.
      const commands = [...names].map((name) => directories.map((directory) => `${directory}/${name}`));
      if (commands.length > 0) this.background.add(new Batch(commands, environment));
    }
  }

  private report(cause: string, directory?: string): void {
    if (cause !== this.loggedProblem) this.log.warn({ directory, cause }, 'a directory cannot be watched');
    this.loggedProblem = cause;
  }
}

/** Leaves out the entries that move with the working directory. */
function fixedDirectories(path: string): string[] {
  const PATH = path.split(':').filter(isAbsolute).slice(0, MAX_DIRECTORIES_PER_PATH).join(':');
  return PATH ? pathDirectories({ cwd: '/', variables: { PATH } }) : [];
}
