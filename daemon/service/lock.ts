import { closeSync, lstatSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { withPath } from '../../src/host/errors.js';
import { recordHolder } from '../holder.js';
import { LOCK_FILE } from '../paths.js';
import { type Database, openDatabase } from '../sqlite.js';

/** Lets one of several daemons that ask at the same instant win, where all would otherwise back off. */
const CONTENTION_MS = 100;

/** Kept here because a connection that is collected as garbage lets go of its lock. */
const held: Database[] = [];

/**
 * Makes this process the directory's only daemon until it ends, however it ends. False if another is.
 * Node has no file locks of its own, so this borrows SQLite's.
 */
export function takeLock(directory: string): boolean {
  const file = join(directory, LOCK_FILE);
  makeEmpty(file);
  const lock = openDatabase(file, { timeout: CONTENTION_MS });
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return false;
    throw withPath(error, file);
  }
  held.push(lock);
  recordHolder(directory);
  return true;
}

/** SQLite refuses a file with junk in it. It is emptied in place, since a daemon may hold its lock on this very file. */
function makeEmpty(file: string): void {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new Error(`${file}: not a regular file; remove it`);
  closeSync(openSync(file, stats?.size ? 'w' : 'a', 0o600));
}
