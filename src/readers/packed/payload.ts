import { isWithin } from '../../gaps/budget.js';
import { byEffort } from '../../gaps/effort.js';
import { LIMITS } from '../../host/limits.js';
import type { PackedFiles } from '../../host/mount.js';

/** The script that a packed program runs, with the files beside it. */
export interface Payload {
  files: PackedFiles;
  /** Among `files`. */
  entry: string;
  /** Where its own code expects the files, if that is a fixed place. */
  place?: string;
}

/** Gives a part of a file, which comes back short at its end. */
export interface Bytes {
  readonly size: number;
  read(offset: number, length: number): Buffer;
}

const MIB = 2 ** 20;
/** A large application has some ten thousand files. */
const MAX_FILES = 100_000;
const DOING = 'unpacking it';

export function hasRoomForFiles(count: number): boolean {
  return isWithin(count, MAX_FILES, { doing: DOING, unit: 'files' });
}

/** For one file of text. */
export function hasRoomForFile(bytes: number): boolean {
  return isWithin(bytes / MIB, LIMITS.textBytes / MIB, { doing: DOING, unit: 'MiB for one file' });
}

/** For an archive that has to be held in memory whole. */
export function hasRoomForArchive(bytes: number): boolean {
  return isWithin(bytes / MIB, byEffort(64, 320), { doing: DOING, unit: 'MiB' });
}

/** A file that lies as it is at this place. */
export function stored(source: Bytes, offset: number, length: number): () => Buffer | undefined {
  return () => (hasRoomForFile(length) ? source.read(offset, length) : undefined);
}

export function bytesOf(buffer: Buffer): Bytes {
  return { size: buffer.length, read: (offset, length) => buffer.subarray(offset, offset + length) };
}

/** A little-endian number of up to eight bytes. One that the file ends before is infinite, so that no range fits it. */
export function numberAt(source: Bytes, offset: number, length: number): number {
  const bytes = offset >= 0 && offset + length <= source.size ? source.read(offset, length) : undefined;
  return bytes?.length === length ? bytes.reduceRight((sum, byte) => sum * 256 + byte, 0) : Number.POSITIVE_INFINITY;
}

/** Undefined for anything but an object. */
export function objectIn(json: Buffer | undefined): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(json?.toString() ?? '');
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
