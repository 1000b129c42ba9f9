/** One comparison: our figure beside a baseline's, taken in the same run. */
export interface Row {
  what: string;
  beside: string;
  unit: 'ms' | 's' | 'MB';
  ours: number[];
  baseline: number[];
  /** The goal for the ratio of medians. */
  atMostTimes?: number;
  /** The goal for the ratio of 99th percentiles. */
  p99AtMostTimes?: number;
  /** The goal for the difference of medians, in `unit`. */
  atMostMore?: number;
  remark?: string;
}

export function percentile(samples: readonly number[], percent: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return sorted[Math.max(0, Math.ceil((percent / 100) * sorted.length) - 1)] ?? Number.NaN;
}

export function median(samples: readonly number[]): number {
  return percentile(samples, 50);
}

export async function milliseconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Takes the two samples in turn, so that a change in the machine's load falls on both alike. */
export async function interleave(
  rounds: number,
  sampleOurs: () => Promise<number>,
  sampleBaseline: () => Promise<number>,
): Promise<Pick<Row, 'ours' | 'baseline'>> {
  const ours: number[] = [];
  const baseline: number[] = [];
  for (let round = 0; round < rounds; round++) {
    ours.push(await sampleOurs());
    baseline.push(await sampleBaseline());
  }
  return { ours, baseline };
}
