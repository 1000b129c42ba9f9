import { readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { analyze } from '../../src/analyze.js';
import type { Environment } from '../../src/host/lookups.js';
import { type PackedEntry, pack } from '../cache/entry.js';
import { collectIfMuch } from './memory.js';

export interface Task {
  path: string;
  environment: Environment;
}

export interface Outcome {
  entry: PackedEntry;
  /** A passing fault that the analysis met. Its entry is then good for one answer only. */
  fault?: string;
}

/** A worker's first message gives the kernel's number for its thread. Each later one answers a task. */
export type WorkerMessage = { thread: number } | Outcome;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

async function perform({ path, environment }: Task): Promise<Outcome> {
  const analysis = await analyze(path, { environment });
  return { entry: pack(analysis), fault: analysis.fault };
}

send({ thread: Number(basename(readlinkSync('/proc/thread-self'))) });

// An exception ends the thread, as it must: a WebAssembly module that has trapped gives wrong results ever after.
parentPort?.on('message', async (task: Task) => {
  send(await perform(task));
  collectIfMuch();
});
