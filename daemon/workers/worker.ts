import { parentPort, workerData } from 'node:worker_threads';
import { analyze } from '../../src/analyze.js';
import type { Environment } from '../../src/host/lookups.js';
import type { Interest } from '../../src/spec/focus.js';
import { type PackedEntry, pack } from '../cache/entry.js';
import { platform } from '../platform/platform.js';
import { InputLog } from './input-log.js';
import { collectGarbage, collectIfMuch, heldBytes } from './memory.js';
import { rehearse } from './rehearsal.js';

export interface WorkerStart {
  /** Whether to warm up until the first task comes. */
  rehearses: boolean;
  /** For an `InputLog`. */
  inputMemory: SharedArrayBuffer;
}

export interface Task {
  path: string;
  environment: Environment;
  /** If anything is left out for this, an excerpt is sent ahead of the outcome. */
  interest?: Interest;
  /** The next task is for another name of the same file. */
  isReadAgain?: boolean;
  thorough?: boolean;
}

export interface Outcome {
  /** Undefined if the excerpt is all that was read. */
  entry: PackedEntry | undefined;
  /** A passing fault that the analysis met. Its entry is then good for one answer only. */
  fault?: string;
  /** By the worker, as the analysis ended. */
  heldBytes?: number;
}

/** A worker's first message gives the number of its thread. The later ones are about a task. */
export type WorkerMessage = { thread: number } | { excerpt: PackedEntry } | Outcome;

function send(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

const inputLog = new InputLog((workerData as WorkerStart).inputMemory);

async function perform({ path, ...options }: Task): Promise<Outcome> {
  const start = performance.now();
  inputLog.clear();
  const analysis = await analyze(path, { ...options, onInput: (input) => inputLog.add(input) });
  const { isExcerpt, fault } = analysis;
  if (isExcerpt && fault === undefined) send({ excerpt: pack(analysis) });
  // A small program is finished at once. A large one is left to the background, so that the next TAB need not wait for it.
  const isSmall = performance.now() - start < (options.interest?.graceMs ?? 0);
  if (isExcerpt && (isSmall || fault !== undefined)) return perform({ path, environment: options.environment });
  return { entry: isExcerpt ? undefined : pack(analysis), fault, heldBytes: heldBytes() };
}

let hasHadTask = false;

/** A worker has started only after this, so that no file is blamed for what goes wrong here. */
async function start({ rehearses }: WorkerStart): Promise<void> {
  if (rehearses) await rehearse(() => !hasHadTask);
  if (rehearses && !hasHadTask) collectGarbage();
  send({ thread: platform.ownThread() });
}

const started = start(workerData);

// An exception ends the thread, as it must: a WebAssembly module that has trapped gives wrong results ever after.
parentPort?.on('message', async (task: Task) => {
  hasHadTask = true;
  await started;
  send(await perform(task));
  collectIfMuch();
});
