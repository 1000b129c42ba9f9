import type { Input } from '../../src/host/inputs.js';

/** Room for some ten thousand inputs. Pages that are never written take no memory. */
const LOG_BYTES = 2 * 2 ** 20;
const HEADER_BYTES = 4;
const OVERFLOWED = -1;

/**
 * What an analysis has read so far, in memory that its worker shares with the daemon. If the worker is ended at a limit,
 * the failure is stored against all of it, and so goes away when an inner program or a module is replaced.
 */
export class InputLog {
  private readonly used: Int32Array;
  private readonly text: Buffer;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(LOG_BYTES)) {
    this.used = new Int32Array(memory, 0, 1);
    this.text = Buffer.from(memory, HEADER_BYTES);
  }

  clear(): void {
    Atomics.store(this.used, 0, 0);
  }

  add(input: Input): void {
    const [at, entry] = [Atomics.load(this.used, 0), `${JSON.stringify(input)},`];
    const fits = at !== OVERFLOWED && at + Buffer.byteLength(entry) <= this.text.length;
    Atomics.store(this.used, 0, fits ? at + this.text.write(entry, at) : OVERFLOWED);
  }

  /** Undefined if they did not all fit. */
  read(): Input[] | undefined {
    const length = Atomics.load(this.used, 0);
    return length === OVERFLOWED
      ? undefined
      : JSON.parse(`[${this.text.toString('utf8', 0, Math.max(0, length - 1))}]`);
  }
}
