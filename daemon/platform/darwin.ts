import { spawnSync } from 'node:child_process';
import { hostname } from 'node:os';
import { threadId } from 'node:worker_threads';
import type { Platform, ProcessStatus, ThreadClock } from './model.js';

const TOOL_TIMEOUT_MS = 10_000;
/** A process that used less of an interval than this only read its clocks: none of its threads was computing. */
const LEAST_BUSY_SHARE = 0.01;
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
/** State and flags, processor time, and a start such as `Fri Dec  5 10:23:20 2025`. */
const PS_LINE = /^\s*(\S)\S*\s+(?:(\d+)-)?([\d:.]+)\s+\w{3} (\w{3}) +(\d+) (\d+):(\d+):(\d+) (\d{4})\s*$/;

/** Empty if it cannot be run. The user's locale and time zone must not change how a time is written. */
export function outputOf(tool: string, args: string[]): string {
  const env = { LC_ALL: 'C', TZ: 'UTC0' };
  const stdio: ['ignore', 'pipe', 'ignore'] = ['ignore', 'pipe', 'ignore'];
  return spawnSync(tool, args, { env, stdio, encoding: 'latin1', timeout: TOOL_TIMEOUT_MS }).stdout ?? '';
}

/** Apple's `ps` gives processor time as minutes:seconds.hundredths, and others as [days-]hours:minutes:seconds. */
export function parseStatus(line: string): ProcessStatus | undefined {
  const [, state, days = '0', time = '', month = '', ...start] = PS_LINE.exec(line) ?? [];
  if (!state) return undefined;
  const [day, hour, minute, second, year = 0] = start.map(Number);
  const seconds = time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0) + Number(days) * 86_400;
  return {
    state: state === 'U' ? 'D' : state,
    cpuMs: Math.round(seconds * 1000),
    startTime: String(Date.UTC(year, MONTHS.indexOf(month) / 3, day, hour, minute, second) / 1000),
    hasEnded: state === 'Z',
  };
}

function processStatus(pid: number): ProcessStatus | undefined {
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  // One -o for each, since all that follows an `=` is that column's heading.
  return parseStatus(outputOf('/bin/ps', ['-o', 'state=', '-o', 'time=', '-o', 'lstart=', '-p', String(pid)]));
}

export function processCpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Node cannot read another thread's processor time or state here, so each busy thread is charged an equal share of the
 * process's time. While the whole process is idle, the thread must be waiting for a file, and is charged the interval.
 */
export function sharedClock(readCpuMs: () => number = processCpuMs): ThreadClock {
  let last: number | undefined;
  let spentMs = 0;
  let wasAlone = true;
  return (intervalMs, busyThreads) => {
    const cpuMs = readCpuMs();
    const usedMs = last === undefined ? undefined : cpuMs - last;
    last = cpuMs;
    wasAlone &&= busyThreads === 1;
    if (usedMs === undefined) return { spentMs, isOwnDoing: false };
    const isBlocked = usedMs < intervalMs * LEAST_BUSY_SHARE;
    // V8's helper threads count for the process too, and can make it more than one thread could have used.
    spentMs += isBlocked ? intervalMs : Math.min(intervalMs, usedMs / busyThreads);
    return { spentMs, isOwnDoing: wasAlone && !isBlocked };
  };
}

export function parseHardwareUuid(registryEntry: string): string | undefined {
  return /"IOPlatformUUID" = "([\dA-F-]{36})"/i.exec(registryEntry)?.[1];
}

export function hardwareUuid(): string | undefined {
  return parseHardwareUuid(outputOf('/usr/sbin/ioreg', ['-r', '-d', '1', '-c', 'IOPlatformExpertDevice']));
}

let identity: string | undefined;

/** It has no `lowerPriority`: Node's `setPriority` and `taskpolicy` act on the whole process, and would slow each TAB. */
export const darwin: Platform = {
  name: 'darwin',
  processStatus,
  ownThread: () => threadId,
  threadClock: () => sharedClock(),

  /** A Mac's host name changes with the network that it joins. */
  machineIdentity() {
    identity ??= hardwareUuid() ?? hostname();
    return identity;
  },

  // Node watches all directories through one FSEvents stream, which another thread makes anew for each change of them.
  watching: { limits: { EMFILE: 'out of file descriptors or FSEvents streams' }, coversSubtree: true, deafMs: 1000 },
};
