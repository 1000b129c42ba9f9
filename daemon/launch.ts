import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { DAEMON_SCRIPT, installedBuild, isNewer } from './build.js';
import { NoAnswer, query } from './client.js';
import { ALREADY_RUNNING, endHolder, findHolder, signalHolder } from './holder.js';
import { logFile, socketDirectory } from './paths.js';
import { makeSocketDirectory, requirePrivate } from './private-directory.js';
import type { Identity } from './protocol.js';
import { canLoadSqlite } from './sqlite.js';

/**
 * Make glibc hand back the memory of released workers. A worker's arena shrinks only from its top, so the pages read
 * from programs are mapped on their own, and no thread's cache holds on to a freed block.
 */
export const ALLOCATOR_SETTINGS = {
  MALLOC_MMAP_THRESHOLD_: '32768',
  GLIBC_TUNABLES: 'glibc.malloc.tcache_count=0',
} as const;

const POLL_MS = 15;
const PING_TIMEOUT_MS = 500;
/** How much silence makes a daemon count as hung. */
const HUNG_MS = 3000;
const GIVE_UP_MS = 60_000;

/** Undefined if no daemon answers promptly. */
export async function ping(): Promise<Identity | undefined> {
  try {
    return await query<Identity>('ping', [], { timeoutMs: PING_TIMEOUT_MS });
  } catch (error) {
    if (error instanceof NoAnswer) return undefined;
    throw error;
  }
}

/** Resolves once a daemon answers. Starts one, wakes a stopped one, and replaces one that is hung or older. */
export async function ensureDaemon(): Promise<Identity> {
  const directory = socketDirectory();
  makeSocketDirectory(directory);
  const running = await reach(directory);
  if (!isNewer(installedBuild(), running)) return running;
  const holder = findHolder(directory);
  if (holder?.pid === running.pid) await endHolder(holder);
  return reach(directory);
}

/** Resolves once the daemon is gone, to false if there was none. */
export async function stopDaemon(): Promise<boolean> {
  const directory = socketDirectory();
  requirePrivate(directory);
  const holder = findHolder(directory);
  if (holder) await endHolder(holder);
  return holder !== undefined;
}

async function reach(directory: string): Promise<Identity> {
  const giveUpAt = performance.now() + GIVE_UP_MS;
  let started: Started | undefined;
  let silence = { pid: 0, since: 0, cpuMs: 0 };
  try {
    for (; performance.now() < giveUpAt; await sleep(POLL_MS)) {
      const holder = findHolder(directory);
      const status = holder?.platform.processStatus(holder.pid);
      if (holder && status?.state === 'T') signalHolder(holder, 'SIGCONT');
      const identity = await ping();
      if (identity) return identity;
      if (started?.failure) throw new Error(started.failure);
      if (!holder || !status) {
        if (!started?.running) started = startDetached(await daemonNode());
      } else if (holder.pid !== silence.pid) {
        silence = { pid: holder.pid, since: performance.now(), cpuMs: status.cpuMs };
      } else if (status.state === 'R' || status.state === 'D') {
        // A daemon that waits for a busy processor or disk is slow, not hung.
        if (status.cpuMs - silence.cpuMs > HUNG_MS) signalHolder(holder, 'SIGKILL');
      } else if (performance.now() - silence.since > HUNG_MS) {
        signalHolder(holder, 'SIGKILL');
      }
    }
    throw new Error(`the daemon does not answer; see ${logFile()}`);
  } finally {
    started?.letGo();
  }
}

interface Started {
  running: boolean;
  failure?: string;
  letGo(): void;
}

async function daemonNode(): Promise<string> {
  return canLoadSqlite() ? process.execPath : (await import('./installation/node.js')).requireOtherNode();
}

function startDetached(node: string): Started {
  // What one project's shell preloads into Node has no place in a daemon that outlives it, and certificates cost
  // time and memory in one that uses no network.
  const { NODE_OPTIONS: _options, NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
  const child = spawn(node, [DAEMON_SCRIPT, '--foreground'], {
    cwd: '/',
    env: { ...ALLOCATOR_SETTINGS, ...env },
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const started: Started = {
    running: true,
    letGo() {
      child.stderr.destroy();
      child.unref();
    },
  };
  let complaint = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    complaint += text;
  });
  child.on('error', (error) => {
    complaint = error.message;
  });
  child.on('close', (status, signal) => {
    started.running = false;
    if (status === ALREADY_RUNNING || status === 0 || signal === 'SIGTERM' || signal === 'SIGKILL') return;
    started.failure = complaint.replace(/^optenumd: /, '').trim() || `the daemon ended with ${signal ?? status}`;
  });
  return started;
}
