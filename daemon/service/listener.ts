import { once } from 'node:events';
import { lstatSync, rmSync, watch } from 'node:fs';
import type { Server } from 'node:net';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { withPath } from '../../src/host/errors.js';
import { LOCK_FILE, PID_FILE, SOCKET_FILE } from '../paths.js';
import { platform } from '../platform/platform.js';

const FIRST_PASSED_DESCRIPTOR = 3;
/** systemd takes over a path by removing what is there and then binding. We must not bind in between. */
const SETTLE_MS = 50;

/** See sd_listen_fds(3). */
export function isSocketActivated(): boolean {
  return process.env.LISTEN_PID === String(process.pid) && Number(process.env.LISTEN_FDS) >= 1;
}

function identityOf(path: string): string | undefined {
  try {
    const { ino, birthtimeNs } = lstatSync(path, { bigint: true });
    return `${ino}:${birthtimeNs}`;
  } catch {
    return undefined;
  }
}

function claimIn(directory: string): string {
  return [LOCK_FILE, PID_FILE].map((name) => identityOf(join(directory, name))).join();
}

/** Keeps a server reachable at the socket's path. Only the holder of the directory's lock may make one. */
export class Listener {
  private readonly path: string;
  private readonly claim: string;
  private bound: { server: Server; identity: string | undefined; passed: boolean } | undefined;

  constructor(
    private readonly directory: string,
    private readonly createServer: () => Server,
    private readonly log: Logger,
  ) {
    this.path = join(directory, SOCKET_FILE);
    this.claim = claimIn(directory);
  }

  async listen(passed: boolean): Promise<void> {
    const server = this.createServer();
    if (!passed) rmSync(this.path, { force: true });
    server.listen(passed ? { fd: FIRST_PASSED_DESCRIPTOR } : { path: this.path });
    this.bound = { server, identity: identityOf(this.path), passed };
    await once(server, 'listening').catch((error: unknown) => {
      throw withPath(error, this.path);
    });
    server.on('error', (error) => this.log.warn({ error: error.message }, 'a connection could not be accepted'));
  }

  /** Binds again if the socket is deleted. Calls `giveUp` once the directory is no longer this daemon's. */
  guard(giveUp: (reason: string) => void): void {
    const timer = setTimeout(() => this.mend().catch((error: Error) => giveUp(error.message)), SETTLE_MS);
    // On macOS, a watch on a file misses nothing. Not on the lock: closing any descriptor of that would release it.
    const paths = [this.directory, ...(platform.watching.deafMs > 0 ? [join(this.directory, PID_FILE)] : [])];
    try {
      for (const path of paths) watch(path, () => timer.refresh()).on('error', () => timer.refresh());
    } catch (error) {
      // The next `optenumd` then finds this daemon silent, and replaces it.
      this.log.warn({ path: this.path, error: (error as Error).message }, 'the socket cannot be watched');
    }
  }

  /** Not by closing the server, which would remove the path even if it is a successor's by now. */
  removeSocket(): void {
    if (this.bound && !this.bound.passed && identityOf(this.path) === this.bound.identity) {
      rmSync(this.path, { force: true });
    }
  }

  private async mend(): Promise<void> {
    if (claimIn(this.directory) !== this.claim) throw new Error('the lock or pid file was removed');
    const identity = identityOf(this.path);
    if (identity === this.bound?.identity) return;
    if (identity !== undefined) throw new Error('the socket was taken over');
    this.log.warn('the socket was removed; binding it again');
    this.bound?.server.close();
    await this.listen(false);
  }
}
