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

/** A worker's first message gives the kernel's number for its thread. Each later one answers a task. */
export type WorkerMessage = { thread: number } | { entry: PackedEntry };

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

send({ thread: Number(basename(readlinkSync('/proc/thread-self'))) });

// An exception ends the thread, as it must: a WebAssembly module that has trapped gives wrong results ever after.
parentPort?.on('message', async ({ path, environment }: Task) => {
  send({ entry: pack(await analyze(path, { environment })) });
  collectIfMuch();
});
