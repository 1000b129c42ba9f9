import type { Platform as PlatformName } from '../../src/host/system.js';

export interface ProcessStatus {
  /** R is running or waiting for a processor, D waits for a disk or a file server, T is stopped, Z has ended. */
  state: string;
  cpuMs: number;
  /** One word, which tells the process from a later one with the same ID. */
  startTime: string;
  /** Whether all of it has ended, so that it holds no lock. */
  hasEnded: boolean;
}

export interface ThreadTime {
  /** While the thread computed or was blocked, but not while it waited for a processor or the machine slept. */
  spentMs: number;
  /** False if the time may have gone to a slow disk or to another thread. */
  isOwnDoing: boolean;
}

/** Is read every `intervalMs`, and is told how many threads have a task. It counts from its first reading. */
export type ThreadClock = (intervalMs: number, busyThreads: number) => ThreadTime;

export interface Watching {
  /** What the codes mean with which a watch is refused for a limit. */
  limits: Readonly<Record<string, string>>;
  /** Whether a watch wakes the process for every change anywhere below its directory. */
  coversSubtree: boolean;
  /** For how long changes may go unreported once any watch has been added or removed. */
  deafMs: number;
}

/** All that the daemon needs of an operating system, and that Node does not give it alike on each. */
export interface Platform {
  name: PlatformName;
  /** Undefined if there is no such process. */
  processStatus(pid: number): ProcessStatus | undefined;
  /** The calling thread's number, for the two below. */
  ownThread(): number;
  threadClock(thread: number): ThreadClock;
  /** Makes one thread give way to all other work, and never throws. Absent where only a whole process can. */
  lowerPriority?(thread: number): void;
  /** Tells this machine from others that share its home directories. */
  machineIdentity(): string;
  watching: Watching;
}
