import { basename } from 'node:path';
import { Budget, SIDE_LOOK } from '../../gaps/budget.js';
import type { Process } from '../../native/program/process.js';
import type { FlatMemory } from '../../native/trace/flat-memory.js';
import { StartUp } from '../../native/trace/start-up.js';
import type { OnCall } from '../../native/trace/tracer.js';
import type { Handoff } from '../scripts/model.js';

/** By function, which of its arguments are the file and the vector. */
const STARTS: Readonly<Record<string, readonly [file: number, vector: number]>> = {
  execv: [0, 1],
  execve: [0, 1],
  execvp: [0, 1],
  execvpe: [0, 1],
  posix_spawn: [1, 4],
  posix_spawnp: [1, 4],
};
/** A program with options of its own refuses the first, or drops it. Neither is a word that any program knows. */
const SAMPLE = ['--qzx', 'xzq'];
/** Rust's standard library takes a tenth of this to get to its `exec`. */
const MAX_STEPS = 100_000;
const MAX_WORDS = 64;

/** For a program that works out what to start, as one does that looks beside itself: the line before the user's words. */
export function handoffByTrace(process: Process, main: number, name: string): Handoff | undefined {
  const startUp = new StartUp(process, main);
  let handoff: Handoff | undefined;
  const onCall: OnCall = (callee, words) => {
    const [file, vector] = (STARTS[callee.name ?? ''] ?? []).map((index) => words[index]);
    if (file === undefined || vector === undefined) return 'enter';
    handoff = lineOf(startUp.memory, file, vector);
    return 'stop';
  };
  // A program that takes longer is no mere wrapper, and is read as any other.
  startUp.evaluate({ words: [name, ...SAMPLE], budget: new Budget(MAX_STEPS, SIDE_LOOK), onCall });
  return handoff;
}

function lineOf(memory: FlatMemory, file: number, vector: number): Handoff | undefined {
  const line: string[] = [];
  for (let slot = vector; memory.word(slot) !== 0; slot += 8) {
    const word = memory.text(memory.word(slot));
    if (word === undefined || line.push(word) > MAX_WORDS) return undefined;
  }
  const program = memory.text(file);
  const [name, ...fixed] = line.slice(0, -SAMPLE.length);
  const endsInSample = line.slice(-SAMPLE.length).join() === SAMPLE.join();
  return program && name && endsInSample ? { words: [program, ...fixed], name: basename(name) } : undefined;
}
