export interface Activity {
  /** R is running or waiting for a processor, D waits for a disk or a file server, T is stopped, Z has ended. */
  state: string;
  cpuMs: number;
}

export interface ProcessStatus extends Activity {
  /** One word, which tells the process from a later one with the same ID. */
  startTime: string;
  /** Whether all of it has ended, so that it holds no lock. */
  hasEnded: boolean;
}

/** All that the daemon needs of an operating system, and that Node does not give it alike on each. */
export interface Platform {
  /** Undefined if there is no such process. */
  processStatus(pid: number): ProcessStatus | undefined;
  /** The kernel's number for the calling thread. */
  ownThread(): number;
  /** Of a thread of this process. */
  threadActivity(thread: number): Activity;
  /** Makes one thread of this process give way to all other work. Never throws. */
  lowerPriority(thread: number): void;
  /** Empty if there is none. */
  machineId(): string;
  /** What the codes mean with which a watch on a directory is refused for a limit. */
  watchLimits: Readonly<Record<string, string>>;
}
