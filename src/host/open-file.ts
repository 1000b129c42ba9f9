import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { describeError, InputError } from './errors.js';
import { LIMITS } from './limits.js';

/** A regular file, read in parts. A FIFO or device is refused before it is opened, since opening one can act. */
export class OpenFile {
  readonly size: number;
  private descriptor: number | undefined;

  /** `onFailure` gets the error of each call that fails, before it is thrown as an InputError. */
  constructor(
    readonly path: string,
    private readonly onFailure?: (error: unknown) => void,
  ) {
    try {
      const stats = statSync(path);
      if (!stats.isFile()) throw new InputError(stats.isDirectory() ? 'is a directory' : 'not a regular file');
      // Non-blocking, in case a FIFO has taken the file's place since the check.
      this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
      const opened = fstatSync(this.descriptor);
      if (!opened.isFile()) throw new InputError('not a regular file');
      if (opened.size > LIMITS.fileBytes) {
        throw new InputError(`larger than the file size limit of ${LIMITS.fileBytes / 2 ** 30} GiB`);
      }
      this.size = opened.size;
    } catch (error) {
      this.close();
      throw this.failure(error);
    }
  }

  /** Up to `length` bytes; fewer at the end of the file. They are put at the start of `space`, if it is given. */
  read(offset: number, length: number, space?: Buffer): Buffer {
    if (this.descriptor === undefined) throw new Error(`read of ${this.path} after it was closed`);
    const available = Math.max(0, Math.min(length, this.size - offset));
    const buffer = space?.subarray(0, available) ?? Buffer.allocUnsafeSlow(available);
    let filled = 0;
    try {
      while (filled < buffer.length) {
        const count = readSync(this.descriptor, buffer, filled, buffer.length - filled, offset + filled);
        if (count === 0) return buffer.subarray(0, filled);
        filled += count;
      }
    } catch (error) {
      throw this.failure(error);
    }
    return buffer;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private failure(error: unknown): InputError {
    this.onFailure?.(error);
    return new InputError(describeError(error), { cause: error });
  }
}
