import { readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { parentPort } from 'node:worker_threads';
import type { Environment } from '../../src/host/lookups.js';
import { type PackedEntry, pack } from '../cache/entry.js';

export interface Task {
  path: string;
  environment: Environment;
}

/** A worker's first message gives the kernel's number for its thread. Each later one answers a task. */
export type WorkerMessage = { thread: number } | { entry: PackedEntry };

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

const { analyze } = await import('../../src/analyze.js');
send({ thread: Number(basename(readlinkSync('/proc/thread-self'))) });

// An exception ends the thread, as it must: a WebAssembly module that has trapped gives wrong results ever after.
parentPort?.on('message', async ({ path, environment }: Task) => {
  send({ entry: pack(await analyze(path, { environment })) });
});
