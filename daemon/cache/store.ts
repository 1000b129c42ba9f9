import { closeSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Logger } from 'pino';
import { describeError } from '../../src/host/errors.js';
import { makeStorageDirectory } from '../private-directory.js';
import { Table } from './table.js';

const STORAGE_FAULT = /^SQLITE_(?:FULL|IOERR|READONLY|CANTOPEN|PERM|NOLFS|PROTOCOL|BUSY|LOCKED)/;

function codeOf(error: unknown): string {
  return (error as { code?: string }).code ?? '';
}

/** True if the fault lies with the place where the database is kept, not with what is in it. */
function isStorageFault(error: unknown): boolean {
  return STORAGE_FAULT.test(codeOf(error));
}

/** Keeps a table usable whatever happens to its file: a bad one is set aside, and with no disk memory serves. */
export class Store {
  /** Why the cache is in memory only. */
  problem: string | undefined;
  private table: Table;

  constructor(
    readonly file: string,
    private readonly analyzer: string,
    private readonly log: Logger,
  ) {
    try {
      makeStorageDirectory(dirname(file));
      // SQLite gives the files that it keeps beside this one the same mode.
      closeSync(openSync(file, 'a', 0o600));
    } catch (error) {
      this.table = this.inMemory(error);
      return;
    }
    try {
      this.table = new Table(file, analyzer);
    } catch (error) {
      this.table = this.replacement(error);
    }
  }

  /** Any error that `work` throws, in reading a row too, counts against the table. `work` then runs on a new one. */
  use<T>(work: (table: Table) => T): T {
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

  private replacement(cause: unknown): Table {
    if (isStorageFault(cause)) return this.inMemory(cause);
    this.log.warn({ file: this.file, cause: describeError(cause) }, 'setting the cache aside');
    try {
      for (const suffix of ['-wal', '-shm']) rmSync(this.file + suffix, { force: true });
      renameSync(this.file, `${this.file}.old`);
      closeSync(openSync(this.file, 'a', 0o600));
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
