import { join } from 'node:path';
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
  const lock = openDatabase(join(directory, LOCK_FILE), { timeout: CONTENTION_MS });
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return false;
    throw error;
  }
  held.push(lock);
  recordHolder(directory);
  return true;
}
