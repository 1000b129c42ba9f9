import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { tuneCompiler } from '../tune-compiler.js';
import type { Flags } from './program.js';
import type { Report } from './report.js';

export interface Batch {
  operands: readonly string[];
  flags: Flags;
  /** How many operands have been taken, shared among the threads. */
  taken: Int32Array;
}

/** A thread takes about as long to start as this many programs take to read. */
const OPERANDS_PER_THREAD = 24;
const MAX_THREADS = 4;

export async function workThrough(
  { operands, flags, taken }: Batch,
  deliver: (index: number, report: Report) => void,
): Promise<void> {
  const { report } = await import('./report.js');
  for (let index = Atomics.add(taken, 0, 1); index < operands.length; index = Atomics.add(taken, 0, 1)) {
    deliver(index, await report(operands[index] as string, flags));
    // Lets in the other threads' reports, and word that the output has been closed.
    await new Promise(setImmediate);
  }
}

/** Reports on every operand, in their order, using several threads for a long list. */
export function reportAll(operands: readonly string[], flags: Flags, print: (report: Report) => void): Promise<void> {
  const batch: Batch = { operands, flags, taken: new Int32Array(new SharedArrayBuffer(4)) };
  const finished = new Map<number, Report>();
  let printed = 0;
  return new Promise((resolve, reject) => {
    const deliver = (index: number, report: Report): void => {
      finished.set(index, report);
      for (; finished.has(printed); finished.delete(printed++)) print(finished.get(printed) as Report);
      if (printed === operands.length) resolve();
    };
    const threads = Math.min(availableParallelism(), MAX_THREADS, Math.floor(operands.length / OPERANDS_PER_THREAD));
    tuneCompiler();
    for (let started = 1; started < threads; started++) {
      new Worker(new URL('./batch-worker.js', import.meta.url), { workerData: batch })
        .on('message', ([index, report]: [number, Report]) => deliver(index, report))
        .on('error', reject);
    }
    workThrough(batch, deliver).catch(reject);
  });
}
