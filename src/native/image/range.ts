/** Addresses from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

export function contains(range: Range, address: number): boolean {
  return address >= range.start && address < range.end;
}

/** The least range that holds all of these. */
export function spanOf(ranges: readonly Range[]): Range {
  return {
    start: ranges.reduce((lowest, { start }) => Math.min(lowest, start), Number.POSITIVE_INFINITY),
    end: ranges.reduce((highest, { end }) => Math.max(highest, end), 0),
  };
}
