import { readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { analyze } from '../../src/analyze.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Interest } from '../../src/spec/focus.js';
import { type PackedEntry, pack } from '../cache/entry.js';
import { collectGarbage, collectIfMuch, heldBytes } from './memory.js';
import { rehearse } from './rehearsal.js';

export interface WorkerStart {
  /** Whether to warm up until the first task comes. */
  rehearses: boolean;
}

export interface Task {
  path: string;
  environment: Environment;
  /** If subcommands are left out for this, an excerpt is sent ahead of the outcome. */
  interest?: Interest;
  /** The next task is for another name of the same file. */
  isReadAgain?: boolean;
}

export interface Outcome {
  entry: PackedEntry;
  /** A passing fault that the analysis met. Its entry is then good for one answer only. */
  fault?: string;
  /** By the worker, as the analysis ended. */
  heldBytes?: number;
}

/** A worker's first message gives the kernel's number for its thread. The later ones are about a task. */
export type WorkerMessage = { thread: number } | { excerpt: PackedEntry } | Outcome;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

async function perform({ path, environment, interest, isReadAgain }: Task): Promise<Outcome> {
  const analysis = await analyze(path, { environment, interest, isReadAgain });
  if (analysis.isExcerpt && analysis.fault === undefined) send({ excerpt: pack(analysis) });
  if (analysis.isExcerpt) return perform({ path, environment });
  return { entry: pack(analysis), fault: analysis.fault, heldBytes: heldBytes() };
}

let hasHadTask = false;

/** A worker has started only after this, so that no file is blamed for what goes wrong here. */
async function start({ rehearses }: WorkerStart): Promise<void> {
  if (rehearses) await rehearse(() => !hasHadTask);
  if (rehearses && !hasHadTask) collectGarbage();
  send({ thread: Number(basename(readlinkSync('/proc/thread-self'))) });
}

const started = start(workerData);

// An exception ends the thread, as it must: a WebAssembly module that has trapped gives wrong results ever after.
parentPort?.on('message', async (task: Task) => {
  hasHadTask = true;
  await started;
  send(await perform(task));
  collectIfMuch();
});
