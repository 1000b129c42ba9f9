import { createRequire } from 'node:module';
import type BetterSqlite from 'better-sqlite3';

export type Database = BetterSqlite.Database;
export type Statement = BetterSqlite.Statement;

/** What the binaries of better-sqlite3 13 are built for. An older Node does not refuse them: it crashes. */
const LEAST_NODE_API = 10;

/** True from Node 22.14 on. Before that, version 12 serves, whose binding is built for one major version of Node. */
export const USES_SHIPPED_BINARY: boolean = Number(process.versions.napi) >= LEAST_NODE_API;
export const SQLITE_PACKAGE: string = USES_SHIPPED_BINARY ? 'better-sqlite3' : 'better-sqlite3-12';

/** The only safe way to SQLite, for tests too. Its errors have a `code`, such as `SQLITE_BUSY`. */
export function openDatabase(file: string, options?: BetterSqlite.Options): Database {
  const Driver: typeof BetterSqlite = createRequire(import.meta.url)(SQLITE_PACKAGE);
  return new Driver(file, options);
}

export function canLoadSqlite(): boolean {
  try {
    openDatabase(':memory:').close();
    return true;
  } catch {
    return false;
  }
}
