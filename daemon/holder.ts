import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withPath } from '../src/host/errors.js';
import { PID_FILE } from './paths.js';
import type { Platform } from './platform/model.js';
import { platform, platformFor } from './platform/platform.js';

/** The process that holds the lock. Its start time tells it from a later one that got the same pid. */
export interface Holder {
  pid: number;
  startTime: string;
  /** The side that it runs, which says how its start time is written. */
  platform: Platform;
}

/** The exit status of `optenumd --foreground` when another daemon holds the lock. */
export const ALREADY_RUNNING = 3;

const POLL_MS = 10;
const GRACE_MS = 3000;

export function recordHolder(directory: string): void {
  const file = join(directory, PID_FILE);
  try {
    writeFileSync(file, `${process.pid} ${platform.processStatus(process.pid)?.startTime} ${platform.name}\n`, {
      mode: 0o600,
    });
  } catch (error) {
    throw withPath(error, file);
  }
}

function isAlive({ pid, startTime, platform }: Holder): boolean {
  const status = platform.processStatus(pid);
  return status?.startTime === startTime && !status.hasEnded;
}

export function findHolder(directory: string): Holder | undefined {
  try {
    const [pid, startTime = '', side] = readFileSync(join(directory, PID_FILE), 'utf8').trim().split(' ');
    const holder = { pid: Number(pid), startTime, platform: platformFor({ OPTENUM_PLATFORM: side }) };
    return isAlive(holder) ? holder : undefined;
  } catch {
    return undefined;
  }
}

export function signalHolder(holder: Holder, signal: NodeJS.Signals): void {
  try {
    if (isAlive(holder)) process.kill(holder.pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

/** Resolves once the process is gone. One that does not go when asked is killed. */
export async function endHolder(holder: Holder): Promise<void> {
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    signalHolder(holder, signal);
    signalHolder(holder, 'SIGCONT');
    for (const end = performance.now() + GRACE_MS; performance.now() < end; await sleep(POLL_MS)) {
      if (!isAlive(holder)) return;
    }
  }
  throw new Error(`the daemon (pid ${holder.pid}) does not end`);
}
