import { appendFileSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Logger, pino } from 'pino';
import { makeStorageDirectory } from '../private-directory.js';

export const MAX_LOG_BYTES = 512 * 1024;

function append(file: string, line: string): void {
  try {
    makeStorageDirectory(dirname(file));
    const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
    if (size > 0 && size + Buffer.byteLength(line) > MAX_LOG_BYTES) renameSync(file, `${file}.1`);
    appendFileSync(file, line, { mode: 0o600 });
  } catch {
    // A full disk or a read-only home costs the log, not the service.
  }
}

/** A line of JSON for each event. A full file becomes `FILE.1`, in place of the one before. */
export function openLog(file: string, level: string): Logger {
  return pino(
    { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
    { write: (line) => append(file, line) },
  );
}
