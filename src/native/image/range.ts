/** Addresses from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

export function contains(range: Range, address: number): boolean {
  return address >= range.start && address < range.end;
}
