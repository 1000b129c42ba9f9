import { LIMITS } from '../../host/limits.js';
import { inPieces } from '../../host/pieces.js';
import { type Bytes, bytesOf, hasRoomForArchive, numberAt, objectIn, type Payload, stored } from './payload.js';

export const DENO_MARK = 'd3n0l4nd';
/** The payload starts with the mark, a length, and its settings as JSON. */
const SETTINGS = '{"argv":';
const BEFORE_SETTINGS = DENO_MARK.length + 8;

/** An entry of the tree of files: its name, and either its own entries or the offset and length of its text. */
interface Entry {
  File?: { n?: unknown; o?: unknown };
  Dir?: { n?: unknown; e?: unknown };
}

/** What `deno compile` writes from 2.2 on. Its last two parts are the tree of files as JSON, and their texts. */
export function denoPayload(source: Bytes): Payload | undefined {
  const start = startOf(source);
  if (start === undefined || !hasRoomForArchive(source.size - start)) return undefined;
  const buffer = source.read(start, source.size - start);
  const data = bytesOf(buffer);
  const entry = objectIn(data.read(BEFORE_SETTINGS, numberAt(data, DENO_MARK.length, 8)))?.entrypoint_key;
  for (let at = buffer.indexOf('[{"'); at >= 0 && typeof entry === 'string'; at = buffer.indexOf('[{"', at + 1)) {
    const treeEnd = at + numberAt(data, at - 8, 8);
    const end = treeEnd + 8 + numberAt(data, treeEnd, 8);
    if (end > data.size || data.read(end, DENO_MARK.length).toString() !== DENO_MARK) continue;
    const files = new Map<string, () => Buffer | undefined>();
    const add = (entries: unknown, directory: string, depth: number): void => {
      for (const each of Array.isArray(entries) && depth < LIMITS.nesting ? entries : []) {
        const { File: file, Dir: inner } = (each ?? {}) as Entry;
        const [offset, length] = Array.isArray(file?.o) ? file.o.map(Number) : [];
        if (offset !== undefined && length) files.set(directory + file?.n, stored(data, treeEnd + 8 + offset, length));
        add(inner?.e, `${directory}${inner?.n}/`, depth + 1);
      }
    };
    add(objectIn(buffer.subarray(at, treeEnd)), '', 0);
    return { files, entry };
  }
  return undefined;
}

function startOf(source: Bytes): number | undefined {
  const overlap = BEFORE_SETTINGS + SETTINGS.length;
  const pieces = inPieces(0, source.size, overlap, (offset, length) => ({
    offset,
    bytes: source.read(offset, length),
  }));
  for (const { offset, bytes } of pieces) {
    for (let at = bytes.indexOf(DENO_MARK); at >= 0; at = bytes.indexOf(DENO_MARK, at + 1)) {
      if (bytes.toString('latin1', at + BEFORE_SETTINGS, at + overlap) === SETTINGS) return offset + at;
    }
  }
  return undefined;
}
