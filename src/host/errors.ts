import { getSystemErrorMap } from 'node:util';

/** The input cannot be analyzed. The message names the cause in one line, without the file's name. */
export class InputError extends Error {}

/** The system's own words for a failed call ("permission denied"), or else the error's message. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message;
}
