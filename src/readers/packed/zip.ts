/** Lists a zip archive, and unpacks a member only when it is read. The libraries for this read whole archives, or asynchronously. */
import { inflateRawSync } from 'node:zlib';
import type { PackedFiles } from '../../host/mount.js';
import { type Bytes, bytesOf, hasRoomForFile, numberAt } from './payload.js';

/** The sizes of zip's records: the one at the end, which a comment of up to 64 KiB may follow, and those of a member. */
const ZIP = { end: 22, maxComment: 0xffff, listed: 46, local: 30 };
const DEFLATED = 8;

/** Undefined if the file does not end in a zip archive. */
export function zipFiles(source: Bytes): PackedFiles | undefined {
  const tailStart = Math.max(0, source.size - ZIP.end - ZIP.maxComment);
  const found = source.read(tailStart, source.size - tailStart).lastIndexOf('PK\x05\x06');
  const end = tailStart + found;
  const [count, length] = [numberAt(source, end + 10, 2), numberAt(source, end + 12, 4)];
  // Offsets count from the archive's own start, if a first line was put before it afterwards.
  const shift = end - length - numberAt(source, end + 16, 4);
  if (found < 0 || !(shift >= 0) || !hasRoomForFile(length)) return undefined;
  const list = bytesOf(source.read(end - length, length));
  const files = new Map<string, () => Buffer | undefined>();
  for (let at = 0; at + ZIP.listed <= length && files.size < count; ) {
    const field = (offset: number, bytes: number): number => numberAt(list, at + offset, bytes);
    const member = { method: field(10, 2), packed: field(20, 4), size: field(24, 4), start: shift + field(42, 4) };
    files.set(list.read(at + ZIP.listed, field(28, 2)).toString(), () => unzipped(source, member));
    at += ZIP.listed + field(28, 2) + field(30, 2) + field(32, 2);
  }
  return files;
}

function unzipped(source: Bytes, member: Record<'method' | 'packed' | 'size' | 'start', number>): Buffer | undefined {
  const { method, packed, size, start } = member;
  const data = start + ZIP.local + numberAt(source, start + 26, 2) + numberAt(source, start + 28, 2);
  if (data > source.size || !hasRoomForFile(Math.max(size, packed))) return undefined;
  const bytes = source.read(data, packed);
  if (method !== DEFLATED) return method === 0 ? bytes : undefined;
  try {
    // An archive that lies about the size costs no more for that.
    return inflateRawSync(bytes, { maxOutputLength: size + 1 });
  } catch {
    return undefined;
  }
}
