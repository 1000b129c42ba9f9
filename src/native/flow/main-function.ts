import type { Process } from '../program/process.js';
import { Engine } from './engine.js';

/** glibc's `_start` makes the call itself, and musl's through one more function. */
const MAX_DEPTH = 2;
/** Start-up code is a few dozen instructions; the rest is for what it calls. */
const MAX_STEPS = 2000;

/** Unless the file names it, start-up code hands `main` to the C library as the first argument of a call. */
export function findMain(process: Process): number | undefined {
  const { image } = process.program;
  if (image.main !== undefined) return image.main;
  const engine = new Engine(process, { maxSteps: MAX_STEPS, watches: () => true, neverReturns: () => false });
  const codeIn = (value: unknown): number | undefined =>
    typeof value === 'number' && image.isCode(value) ? value : undefined;
  const calls = engine.explore(image.entry, engine.start(), (call) =>
    call.depth < MAX_DEPTH && !call.callee?.imported && !codeIn(call.value(0)) ? call.callee?.address : undefined,
  );
  return calls.map((call) => codeIn(call.value(0))).find((address) => address !== undefined);
}
