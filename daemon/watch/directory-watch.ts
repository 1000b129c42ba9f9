import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { FSWatcher } from 'chokidar';
import { describeError } from '../../src/host/errors.js';
import { statPath } from '../../src/host/lookups.js';
import { platform } from '../platform/platform.js';
import { nearestExisting } from '../private-directory.js';

export interface DirectoryEvents {
  /** Something happened to the file of this name. */
  touched(name: string): void;
  /** The directory may have appeared, gone or been replaced. */
  moved(): void;
  failed(cause: string): void;
}

/** They are set for a user's build tools, and outrank our options. Polling would report no file's name. */
function ignoreChokidarVariables(): void {
  for (const name of Object.keys(process.env)) if (name.startsWith('CHOKIDAR_')) delete process.env[name];
}

/**
 * chokidar's own events need a `stat` of every file at the start and a record of each, and miss `chmod +x`. The
 * kernel's events, which it passes on as `raw`, need neither, so the files are ignored and never listed.
 * No public option stops the listing, which is repeated after events, so package.json pins chokidar's exact version.
 */
class RawWatcher extends FSWatcher {
  constructor(directory: string) {
    ignoreChokidarVariables();
    super({ depth: 0, ignoreInitial: true, backend: 'native', ignored: (path) => path !== directory });
    this.add(directory);
  }

  override createScanStream(): undefined {
    return undefined;
  }
}

function placeOf(directory: string): { anchor: string; identity: string } {
  const anchor = nearestExisting(directory);
  const stats = statPath(anchor);
  return { anchor, identity: `${anchor} ${stats?.dev}:${stats?.ino}:${stats?.birthtimeNs}` };
}

/** One watch on a directory or, while that is missing, on the closest one above it. */
export class DirectoryWatch {
  readonly exists: boolean;
  readonly ready: Promise<void> = Promise.resolve();
  /** Why changes go unreported. */
  problem: string | undefined;
  private readonly identity: string;
  private readonly watcher: FSWatcher | undefined;

  constructor(
    private readonly directory: string,
    events: DirectoryEvents,
  ) {
    const { anchor, identity } = placeOf(directory);
    this.identity = identity;
    this.exists = anchor === directory;
    // What is above may be the home directory or the root, and the daemon would never rest.
    if (!this.exists && platform.watching.coversSubtree) return;
    const [nextStep] = directory.slice(anchor.length).split('/').filter(Boolean);
    const realAnchor = realpathSync.native(anchor);
    const watcher = new RawWatcher(realAnchor);
    this.watcher = watcher;
    watcher.on('raw', (_event, name) => {
      // The kernel reports the end of a watched directory under the directory's own name.
      if (name === nextStep || name === basename(realAnchor)) events.moved();
      if (this.exists && name) events.touched(name);
    });
    this.ready = new Promise((resolve) => {
      watcher.on('ready', resolve).on('error', (error) => {
        this.problem = platform.watching.limits[(error as NodeJS.ErrnoException).code ?? ''] ?? describeError(error);
        events.failed(this.problem);
        resolve();
      });
    });
  }

  get hasMoved(): boolean {
    return placeOf(this.directory).identity !== this.identity;
  }

  async close(): Promise<void> {
    await this.watcher?.close();
  }
}
