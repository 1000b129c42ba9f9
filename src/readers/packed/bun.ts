import { type Bytes, hasRoomForFiles, numberAt, type Payload, stored } from './payload.js';

/** Where a program of `bun build --compile` finds its own modules. */
const PLACE = '/$bunfs/root';
/** The record before the mark, and each row of the table of modules, have grown from release to release. */
const RECORD_BYTES = [32, 24];
const ROW_BYTES = [52, 44, 40, 36, 32, 28];
const WRAPPED = /^(?:#![^\n]*\n)?\/\/ @bun [^\n]*@bun-cjs\n\(function\([^)]*\) ?\{/;
const MAX_NAME_BYTES = 4096;

/**
 * `mark` is where the trailer starts. The record before it holds the payload's length, the table's offset and length, and
 * the entry's row. A row starts with the offset and length of a module's name, and then those of its text.
 */
export function bunPayload(source: Bytes, mark: number): Payload | undefined {
  for (const record of RECORD_BYTES.map((bytes) => mark - bytes)) {
    const start = record - numberAt(source, record, 8);
    const [table, length] = [start + numberAt(source, record + 8, 4), numberAt(source, record + 12, 4)];
    if (!(start >= 0 && table + length <= record)) continue;
    const part = (at: number): [number, number] => [start + numberAt(source, at, 4), numberAt(source, at + 4, 4)];
    const nameAt = (row: number): string | undefined => {
      const [offset, bytes] = part(row);
      const name = bytes <= MAX_NAME_BYTES && offset < record ? source.read(offset, bytes).toString() : '';
      return name.startsWith(`${PLACE}/`) ? name.slice(PLACE.length + 1) : undefined;
    };
    const rowBytes = ROW_BYTES.find((bytes) => length % bytes === 0 && nameAt(table + (length > bytes ? bytes : 0)));
    const entry = rowBytes && nameAt(table + rowBytes * numberAt(source, record + 16, 4));
    if (!rowBytes || !entry || !hasRoomForFiles(length / rowBytes)) continue;
    const rows = Array.from({ length: length / rowBytes }, (_, index) => table + index * rowBytes);
    return {
      files: new Map(rows.map((row) => [nameAt(row) ?? '', asModule(stored(source, ...part(row + 8)))])),
      entry,
      place: PLACE,
    };
  }
  return undefined;
}

/** Bun keeps a CommonJS module as a function, which it calls with the module's variables. */
function asModule(read: () => Buffer | undefined): () => Buffer | undefined {
  return () => {
    const bytes = read();
    const [start] = WRAPPED.exec(bytes?.toString('latin1', 0, MAX_NAME_BYTES) ?? '') ?? [];
    return start ? bytes?.subarray(start.length, bytes.lastIndexOf('})')) : bytes;
  };
}
