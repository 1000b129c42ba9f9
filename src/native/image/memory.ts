import { inPieces } from '../../host/pieces.js';
import type { Range } from './range.js';

/** Bytes by file offset. A read past the end comes back short. */
export interface ByteSource {
  readonly size: number;
  /** `space` is written over and spares an allocation, if it is given. */
  read(offset: number, length: number, space?: Buffer): Buffer;
}

/** A part of the file that the loader maps. */
export interface Segment extends Range {
  offset: number;
  /** The rest, up to `end`, is zeros. */
  fileSize: number;
  executable: boolean;
  writable: boolean;
}

/** Bytes of memory and the address of the first. */
export interface Chunk {
  address: number;
  bytes: Buffer;
}

/** Changes freshly read bytes of a writable segment, as a loader's relocations would. */
export type Patch = (chunk: Chunk) => void;

const PAGE_BYTES = 32 * 1024;
/** 16 MiB for each file. */
const MAX_CACHED_PAGES = 512;
const MAX_STRING_BYTES = 64 * 1024;
const NO_BYTES = Buffer.alloc(0);

/** Buffer's own readers check their arguments, which costs more than the read. */
function int32At(bytes: Buffer, at: number): number {
  return (
    (bytes[at] as number) |
    ((bytes[at + 1] as number) << 8) |
    ((bytes[at + 2] as number) << 16) |
    ((bytes[at + 3] as number) << 24)
  );
}

/** A little-endian 64-bit word as a signed number, which is rounded beyond 2^53. */
export function wordAt(bytes: Buffer, offset: number): number {
  const low = int32At(bytes, offset) >>> 0;
  const high = int32At(bytes, offset + 4);
  return high === 0 ? low : low + high * 2 ** 32;
}

/** The loadable segments by address. Pages are read on first use and few are kept, so size costs nothing. */
export class Memory {
  private readonly pages = new Map<number, Chunk>();
  /** The last two pages used: reads go back and forth between code and data, or a table and its strings. */
  private recent: Chunk = { address: 0, bytes: NO_BYTES };
  private previous: Chunk = this.recent;

  constructor(
    private readonly source: ByteSource,
    readonly segments: readonly Segment[],
    private readonly patch?: Patch,
  ) {}

  segmentAt(address: number): Segment | undefined {
    const { segments } = this;
    for (let index = 0; index < segments.length; index++) {
      const segment = segments[index] as Segment;
      if (address < segment.end && address >= segment.start) return segment;
    }
    return undefined;
  }

  /** Up to `length` bytes; fewer where the segment ends, none where nothing is mapped. Do not change them. */
  bytes(address: number, length: number): Buffer {
    const page = this.pageAt(address);
    if (!page) return NO_BYTES;
    const offset = address - page.address;
    if (offset + length <= page.bytes.length || page.bytes.length < PAGE_BYTES) {
      return page.bytes.subarray(offset, offset + length);
    }
    return this.read(address, length).bytes;
  }

  /** A little-endian integer of 1, 2 or 4 bytes, unsigned, or of 8 bytes as `wordAt` reads it. */
  integer(address: number, size: number): number | undefined {
    const page = this.pageAt(address);
    if (!page) return undefined;
    const isInPage = address + size <= page.address + page.bytes.length;
    const bytes = isInPage ? page.bytes : this.bytes(address, size);
    const offset = isInPage ? address - page.address : 0;
    if (offset + size > bytes.length) return undefined;
    return size === 8
      ? wordAt(bytes, offset)
      : size === 4
        ? int32At(bytes, offset) >>> 0
        : bytes.readUIntLE(offset, size);
  }

  /** The bytes before the next NUL; undefined if there is none within 64 KiB. */
  stringBytes(address: number): Buffer | undefined {
    const page = this.pageAt(address);
    if (!page) return undefined;
    const end = page.bytes.indexOf(0, address - page.address);
    if (end >= 0) return page.bytes.subarray(address - page.address, end);
    const bytes = this.bytes(address, MAX_STRING_BYTES);
    return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : undefined;
  }

  string(address: number): string | undefined {
    const page = this.pageAt(address);
    if (!page) return undefined;
    const end = page.bytes.indexOf(0, address - page.address);
    return end >= 0 ? page.bytes.toString('utf8', address - page.address, end) : this.stringBytes(address)?.toString();
  }

  /** The part of a range that the file holds, as `inPieces` gives it. */
  *chunks(range: Range, overlap = 0): Generator<Chunk> {
    const segment = this.segmentAt(range.start);
    if (!segment) return;
    const end = Math.min(range.end, segment.start + segment.fileSize);
    yield* inPieces(range.start, end, overlap, (address, length, space) =>
      length <= PAGE_BYTES ? { address, bytes: this.bytes(address, length) } : this.read(address, length, space),
    );
  }

  private pageAt(address: number): Chunk | undefined {
    const { recent, previous } = this;
    if (address >= recent.address && address < recent.address + recent.bytes.length) return recent;
    this.previous = recent;
    this.recent = previous;
    if (address >= previous.address && address < previous.address + previous.bytes.length) return previous;
    const segment = this.segmentAt(address);
    if (!segment) return undefined;
    const start = address - ((address - segment.start) % PAGE_BYTES);
    let page = this.pages.get(start);
    if (!page) {
      if (this.pages.size >= MAX_CACHED_PAGES) this.pages.delete(this.pages.keys().next().value as number);
      page = this.read(start, PAGE_BYTES);
      this.pages.set(start, page);
    }
    this.recent = page;
    return page;
  }

  private read(address: number, wanted: number, space?: Buffer): Chunk {
    const segment = this.segmentAt(address);
    if (!segment) return { address, bytes: NO_BYTES };
    const length = Math.min(wanted, segment.end - address);
    const skipped = address - segment.start;
    const stored = this.source.read(segment.offset + skipped, Math.min(length, segment.fileSize - skipped), space);
    const chunk = { address, bytes: stored.length === length ? stored : Buffer.concat([stored], length) };
    if (segment.writable) this.patch?.(chunk);
    return chunk;
  }
}
