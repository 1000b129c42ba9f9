import { availableParallelism } from 'node:os';
import { platformFor } from '../platform/platform.js';

export interface Settings {
  logLevel: string;
  /** Processor time for one analysis. */
  analysisMs: number;
  /** Memory for one analysis. */
  analysisMb: number;
  /** How long a TAB's analysis reads every subcommand, before it keeps to those on the line. */
  graceMs: number;
  /** How long a worker is kept with nothing to do. */
  workerIdleMs: number;
  /** Whether one stays ready for a TAB all the same. Not for a user who has said how long to keep them. */
  keepsSpareWorker: boolean;
  /** Whether the PATH is read once after installing, and a project's programs on entering it. */
  readsAhead: boolean;
  backgroundWorkers: number;
  backgroundPriority: 'idle' | 'normal';
}

/** Throws for a value that makes no sense, naming the variable. */
export function readSettings(variables: NodeJS.ProcessEnv): Settings {
  function number(name: string, fallback: number, least: number, most: number): number {
    const value = variables[name] ? Number(variables[name]) : fallback;
    if (!(value >= least && value <= most)) throw new Error(`${name} must be a number from ${least} to ${most}`);
    return value;
  }
  function choice<T extends string>(name: string, choices: [T, ...T[]]): T {
    const value = choices.find((each) => each === (variables[name] || choices[0]));
    if (!value) throw new Error(`${name} must be one of ${choices.join(', ')}`);
    return value;
  }
  // Work that cannot be made to give way gets one core.
  const workers = platformFor(variables).lowerPriority ? Math.min(2, availableParallelism()) : 1;
  return {
    logLevel: choice('OPTENUM_LOG_LEVEL', ['info', 'debug', 'warn', 'error', 'silent']),
    analysisMs: 1000 * number('OPTENUM_ANALYSIS_SECONDS', 30, 0.1, 86_400),
    analysisMb: Math.floor(number('OPTENUM_ANALYSIS_MB', 1024, 64, 65_536)),
    graceMs: 1000 * number('OPTENUM_FOCUS_AFTER_SECONDS', 0.2, 0, 86_400),
    workerIdleMs: 1000 * number('OPTENUM_WORKER_IDLE_SECONDS', 10, 0, 86_400),
    keepsSpareWorker: !variables.OPTENUM_WORKER_IDLE_SECONDS,
    readsAhead: choice('OPTENUM_PREWARM', ['auto', 'manual']) === 'auto',
    backgroundWorkers: Math.floor(number('OPTENUM_BACKGROUND_WORKERS', workers, 1, 64)),
    backgroundPriority: choice('OPTENUM_BACKGROUND_PRIORITY', ['idle', 'normal']),
  };
}
