import { closeSync, lstatSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Logger } from 'pino';
import { describeError } from '../../src/host/errors.js';
import { statPath } from '../../src/host/lookups.js';
import { makeStorageDirectory } from '../private-directory.js';
import { Table } from './table.js';

const STORAGE_FAULT = /^SQLITE_(?:FULL|NOMEM|IOERR|READONLY|CANTOPEN|PERM|NOLFS|PROTOCOL|BUSY|LOCKED)/;

function codeOf(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

/** True if the fault lies with the place where the database is kept, not with what is in it. */
function isStorageFault(error: unknown): boolean {
  return STORAGE_FAULT.test(codeOf(error));
}

/** No other file can have it while this one is held open. */
function identityOf(file: string): string | undefined {
  const stats = statPath(file);
  return stats && `${stats.dev}:${stats.ino}`;
}

/**
 * Keeps a table usable whatever happens to its file: a bad one is set aside, a deleted one is made again, and with no
 * disk memory serves.
 */
export class Store {
  /** Why the cache is in memory only. */
  problem: string | undefined;
  onReopen: (() => void) | undefined;
  private table: Table;
  private identity: string | undefined;

  constructor(
    readonly file: string,
    private readonly analyzer: string,
    private readonly log: Logger,
  ) {
    this.table = this.open();
  }

  /** SQLite would go on using a file that was deleted or replaced, and all that it wrote would be lost. */
  followFile(): void {
    if (this.problem !== undefined || identityOf(this.file) === this.identity) return;
    this.log.info({ file: this.file }, 'the cache was deleted or replaced; opening it again');
    this.close();
    this.table = this.open();
    this.onReopen?.();
  }

  /** Any error that `work` throws, in reading a row too, counts against the table. `work` then runs on a new one. */
  use<T>(work: (table: Table) => T): T {
    this.followFile();
    try {
      return work(this.table);
    } catch (error) {
      this.close();
      this.table = this.problem === undefined ? this.replacement(error) : this.inMemory(error);
      return work(this.table);
    }
  }

  close(): void {
    this.table.close();
  }

  private open(): Table {
    try {
      this.createFile();
    } catch (error) {
      return this.inMemory(error);
    }
    try {
      return new Table(this.file, this.analyzer);
    } catch (error) {
      return this.replacement(error);
    }
  }

  private createFile(): void {
    makeStorageDirectory(dirname(this.file));
    // A log that outlived its database must not be applied to the next one.
    if (!lstatSync(this.file, { throwIfNoEntry: false })) {
      for (const suffix of ['-wal', '-shm']) rmSync(this.file + suffix, { force: true });
    }
    // SQLite gives the files that it keeps beside this one the same mode.
    closeSync(openSync(this.file, 'a', 0o600));
    this.identity = identityOf(this.file);
  }

  private replacement(cause: unknown): Table {
    if (isStorageFault(cause)) return this.inMemory(cause);
    this.log.warn({ file: this.file, cause: describeError(cause) }, 'setting the cache aside');
    try {
      renameSync(this.file, `${this.file}.old`);
      this.createFile();
      return new Table(this.file, this.analyzer);
    } catch (error) {
      return this.inMemory(error);
    }
  }

  private inMemory(cause: unknown): Table {
    this.problem = describeError(cause);
    this.log.warn({ file: this.file, cause: this.problem }, 'keeping the cache in memory');
    return new Table(':memory:', this.analyzer);
  }
}
