import { getSystemErrorMap } from 'node:util';

/** The input cannot be analyzed. The message names the cause in one line, without the file's name. */
export class InputError extends Error {}

/** The system's own words for a failed call ("permission denied"), or else the error's message. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message;
}

/** What a call gives each time for as long as the path and its file stay as they are. */
const LASTING_CODES = new Set(['ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG', 'EINVAL']);

/** Whether a call failed for the state of the machine, such as a lack of descriptors, and may work the next time. */
export function isPassingFault(error: unknown): boolean {
  const { syscall, code = '' } = error as NodeJS.ErrnoException;
  return syscall !== undefined && !LASTING_CODES.has(code);
}

/** Whether these are the words of `describeError` for a passing fault. */
export function describesPassingFault(text: string): boolean {
  return [...getSystemErrorMap().values()].some(([code, words]) => words === text && !LASTING_CODES.has(code));
}

/** Gives an error the path that it concerns. A failed write has none, nor has anything that SQLite throws. */
export function withPath(error: unknown, path: string): unknown {
  if (error instanceof Error) (error as NodeJS.ErrnoException).path ??= path;
  return error;
}
