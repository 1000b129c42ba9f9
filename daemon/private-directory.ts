import { chmodSync, lstatSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeError } from '../src/host/errors.js';
import { statPath } from '../src/host/lookups.js';
import { USER_ID } from './paths.js';

const OPEN_TO_OTHERS = 0o077;

/** Why another user could reach or replace what is in the directory. Undefined if none can, or if it is missing. */
export function whyNotPrivate(directory: string): string | undefined {
  const stats = lstatSync(directory, { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (stats.isSymbolicLink()) return 'it is a symbolic link';
  if (!stats.isDirectory()) return 'it is not a directory';
  if (stats.uid !== USER_ID) return 'it belongs to another user';
  if (stats.mode & OPEN_TO_OTHERS) return `it is open to other users (mode ${(stats.mode & 0o777).toString(8)})`;
  return undefined;
}

export function requirePrivate(directory: string): void {
  const reason = whyNotPrivate(directory);
  if (reason) throw new Error(`refusing to use ${directory}: ${reason}`);
}

/** One that is open to others is refused, not mended: they may have put their own socket in it already. */
export function makeSocketDirectory(directory: string): void {
  try {
    mkdirSync(directory, { mode: 0o700 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') {
      throw new Error(`cannot create ${directory}: ${describeError(error)}`);
    }
  }
  requirePrivate(directory);
}

/** For the cache and the log. After `su`, HOME can still be another user's, and we must leave nothing in it. */
export function makeStorageDirectory(directory: string): void {
  const owner = statSync(nearestExisting(directory)).uid;
  if (owner !== USER_ID && owner !== 0) throw new Error(`${directory} belongs to another user`);
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  if (statSync(directory).mode & OPEN_TO_OTHERS) chmodSync(directory, 0o700);
}

/** The directory itself if it exists, else the closest one above it that does. */
export function nearestExisting(directory: string): string {
  return directory === '/' || statPath(directory)?.isDirectory() ? directory : nearestExisting(dirname(directory));
}
