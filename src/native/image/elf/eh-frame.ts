import type { Memory } from '../memory.js';
import type { Range } from '../range.js';
import { countUpTo } from '../sorted.js';

/** Version 1, then the encodings that every linker writes: pc-relative, unsigned and data-relative 4-byte fields. */
const USUAL_HEADER = 0x3b031b01;
/** Bounds the work that a damaged count asks for. */
const MAX_FRAMES = 2_000_000;

/** Function bounds from unwind information, which stripping leaves in place. */
export class UnwindTable {
  private constructor(
    private readonly memory: Memory,
    private readonly count: number,
    private readonly startAt: (index: number) => number,
    private readonly frameAt: (index: number) => number,
  ) {}

  /** From the sorted table in `.eh_frame_hdr`, searched in place. */
  static fromHeader(memory: Memory, header: number): UnwindTable | undefined {
    if (memory.integer(header, 4) !== USUAL_HEADER) return undefined;
    const field = (offset: number): number => header + ((memory.integer(header + 12 + offset, 4) ?? 0) | 0);
    const count = Math.min(memory.integer(header + 8, 4) ?? 0, MAX_FRAMES);
    return new UnwindTable(
      memory,
      count,
      (index) => field(8 * index),
      (index) => field(8 * index + 4),
    );
  }

  /** From `.eh_frame` itself, as a static program often has no header. */
  static fromFrames(memory: Memory, section: Range): UnwindTable {
    const frames: { start: number; frame: number }[] = [];
    for (let frame = section.start; frame < section.end && frames.length < MAX_FRAMES; ) {
      const length = memory.integer(frame, 4);
      if (!length) break;
      const isCommonInformation = memory.integer(frame + 4, 4) === 0;
      if (!isCommonInformation) frames.push({ start: frame + 8 + ((memory.integer(frame + 8, 4) ?? 0) | 0), frame });
      frame += 4 + length;
    }
    frames.sort((a, b) => a.start - b.start);
    return new UnwindTable(
      memory,
      frames.length,
      (index) => frames[index]?.start ?? 0,
      (index) => frames[index]?.frame ?? 0,
    );
  }

  /** The last function that starts at or before the address. It may end before the address. */
  preceding(address: number): Range | undefined {
    const index = countUpTo(this.count, this.startAt, address) - 1;
    if (index < 0) return undefined;
    const start = this.startAt(index);
    return { start, end: start + (this.memory.integer(this.frameAt(index) + 12, 4) ?? 0) };
  }

  /** Where the first function after the address starts. */
  nextStart(address: number): number | undefined {
    const index = countUpTo(this.count, this.startAt, address);
    return index < this.count ? this.startAt(index) : undefined;
  }
}
