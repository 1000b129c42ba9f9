import type { FunctionBounds } from '../image.js';
import { contains, type Range } from '../range.js';
import { countUpTo } from '../sorted.js';
import { Cursor } from './commands.js';

/** The linker's list of where functions start, which `strip` leaves. Each ends at the next, or with its section. */
export class FunctionStarts implements FunctionBounds {
  private readonly starts: number[] = [];

  /** `table` holds the distance from each start to the next, from `origin` on. */
  constructor(
    table: Buffer,
    origin: number,
    private readonly code: readonly Range[],
  ) {
    const cursor = new Cursor(table);
    for (let step = cursor.number(), address = origin; step > 0; step = cursor.number()) {
      address += step;
      this.starts.push(address);
    }
  }

  preceding(address: number): Range | undefined {
    const count = this.countUpTo(address);
    const start = this.starts[count - 1];
    const section = start === undefined ? undefined : this.code.find((range) => contains(range, start));
    if (start === undefined || !section) return undefined;
    return { start, end: Math.min(this.starts[count] ?? section.end, section.end) };
  }

  nextStart(address: number): number | undefined {
    return this.starts[this.countUpTo(address)];
  }

  private countUpTo(address: number): number {
    return countUpTo(this.starts.length, (index) => this.starts[index] as number, address);
  }
}
