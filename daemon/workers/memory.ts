import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** How much a thread may hold beyond what was live at its last collection, before one is forced between tasks. */
const SLACK_BYTES = 24 * 2 ** 20;

let collect: (() => void) | undefined;
let liveBytes = 0;

/** For the whole process, before any worker starts. Left alone, V8 lets a heap grow to four times what is live. */
export function favourSmallHeaps(): void {
  setFlagsFromString('--heap-growing-percent=30');
  setFlagsFromString('--expose-gc');
}

export function heldBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** In the calling thread. */
export function collectGarbage(): void {
  // The flag only reaches contexts that are made after it was set.
  collect ??= runInNewContext('gc') as () => void;
  collect();
  liveBytes = heldBytes();
}

/** So that what one large program left behind does not add to the peak of the next. */
export function collectIfMuch(): void {
  if (heldBytes() > liveBytes + SLACK_BYTES) collectGarbage();
}
