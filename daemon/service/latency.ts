import type { Stats } from '../protocol.js';

const KEPT = 1024;

/** The times that the latest completions took inside the daemon. */
export class Latency {
  private readonly samples = new Float32Array(KEPT);
  private count = 0;

  record(milliseconds: number): void {
    this.samples[this.count++ % KEPT] = milliseconds;
  }

  summary(): Stats['latency'] {
    const sorted = this.samples.slice(0, this.count).sort();
    const at = (share: number): number => Number((sorted[Math.ceil(share * sorted.length) - 1] ?? 0).toFixed(3));
    return { count: this.count, medianMs: at(0.5), p99Ms: at(0.99) };
  }
}
