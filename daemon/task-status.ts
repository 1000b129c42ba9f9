import { readFileSync } from 'node:fs';

export interface TaskStatus {
  /** As `ps` shows it: R is running or waiting for a processor, T is stopped, Z has ended. */
  state: string;
  threads: number;
  cpuMs: number;
  startTime: string;
}

const MS_PER_TICK = 10;

/** Of a process, or of one of its threads; see proc_pid_stat(5). Undefined if there is none. */
export function taskStatus(pid: number, thread?: number): TaskStatus | undefined {
  try {
    const line = readFileSync(`/proc/${pid}${thread === undefined ? '' : `/task/${thread}`}/stat`, 'latin1');
    const afterName = line.slice(line.lastIndexOf(')') + 2).split(' ');
    const field = (number: number): string => afterName[number - 3] ?? '';
    return {
      state: field(3),
      cpuMs: (Number(field(14)) + Number(field(15))) * MS_PER_TICK,
      threads: Number(field(20)),
      startTime: field(22),
    };
  } catch {
    return undefined;
  }
}
