import { execFile } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { constants, hostname, setPriority } from 'node:os';
import { basename } from 'node:path';
import type { Platform, ProcessStatus, ThreadClock } from './model.js';

const MS_PER_TICK = 10;

/** Of a process, or of one of its threads; see proc_pid_stat(5). */
function readStatus(task: string): ProcessStatus | undefined {
  try {
    const line = readFileSync(`/proc/${task}/stat`, 'latin1');
    const afterName = line.slice(line.lastIndexOf(')') + 2).split(' ');
    const field = (number: number): string => afterName[number - 3] ?? '';
    return {
      state: field(3),
      cpuMs: (Number(field(14)) + Number(field(15))) * MS_PER_TICK,
      startTime: field(22),
      // A process whose main thread has ended keeps its locks until the other threads have too.
      hasEnded: field(3) === 'Z' && Number(field(20)) <= 1,
    };
  } catch {
    return undefined;
  }
}

function threadClock(thread: number): ThreadClock {
  let firstCpuMs: number | undefined;
  let blockedMs = 0;
  return (intervalMs) => {
    const { state, cpuMs } = readStatus(`${process.pid}/task/${thread}`) ?? { state: '', cpuMs: 0 };
    firstCpuMs ??= cpuMs;
    if (state !== 'R') blockedMs += intervalMs;
    return { spentMs: cpuMs - firstCpuMs + blockedMs, isOwnDoing: state !== 'D' };
  };
}

function machineId(): string {
  try {
    return readFileSync('/etc/machine-id', 'utf8');
  } catch {
    return '';
  }
}

export const linux: Platform = {
  name: 'linux',
  processStatus: (pid) => readStatus(String(pid)),
  ownThread: () => Number(basename(readlinkSync('/proc/thread-self'))),
  threadClock,

  /** Linux keeps priorities for each thread, so TABs keep theirs. Node has no call for the idle classes. */
  lowerPriority(thread) {
    try {
      setPriority(thread, constants.priority.PRIORITY_LOW);
      execFile('/usr/bin/chrt', ['--idle', '--pid', '0', String(thread)], () => {});
      execFile('/usr/bin/ionice', ['-c', '3', '-p', String(thread)], () => {});
    } catch {
      // The work is only less polite for it.
    }
  },

  /** Containers may share a machine ID or lack one, and machines may share a host name, so both count. */
  machineIdentity: () => `${hostname()} ${machineId()}`,
  watching: { limits: { ENOSPC: 'out of inotify watches' }, coversSubtree: false, deafMs: 0 },
};
