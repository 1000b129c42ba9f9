import { type Database, openDatabase, type Statement } from '../sqlite.js';
import { IN_PART, type PackedEntry } from './entry.js';

const SCHEMA_VERSION = 1;
/** How many shells can disagree about one program before their entries push each other out. */
const MAX_ENTRIES_PER_PATH = 8;
/** Another daemon of the same user, under another runtime directory, may be writing. */
const BUSY_TIMEOUT_MS = 1000;

/** Added to the analyzer's version for a quick reading. Another release takes such an entry for one to renew. */
const QUICK = ' quick';

const SCHEMA = `
  CREATE TABLE entries (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL,
    analyzer TEXT NOT NULL,
    source TEXT NOT NULL,
    context TEXT NOT NULL,
    inputs TEXT NOT NULL,
    result BLOB NOT NULL
  );
  CREATE INDEX entries_by_path ON entries (path);
  CREATE INDEX entries_by_source ON entries (analyzer, source);
  PRAGMA user_version = ${SCHEMA_VERSION};`;

const IS_INHERITED = `analyzer < :analyzer OR analyzer > :analyzer || '${QUICK}'`;

const STATEMENTS = {
  inputs: `SELECT id, inputs, context, analyzer = :analyzer || '${QUICK}' AS isQuick,
             analyzer NOT IN (:analyzer, :analyzer || '${QUICK}') AS inherited
           FROM entries WHERE path = :path ORDER BY inherited, isQuick, id DESC`,
  // With the inputs too, in case another daemon has reused the number.
  result: 'SELECT result FROM entries WHERE id = :id AND inputs = :inputs',
  insert: `INSERT INTO entries (path, analyzer, source, context, inputs, result)
           VALUES (:path, :analyzer, :source, :context, :inputs, :result)`,
  makeRoom: `DELETE FROM entries WHERE path = :path AND (context = :context OR id NOT IN (
               SELECT id FROM entries WHERE path = :path AND context <> :context
               ORDER BY id DESC LIMIT ${MAX_ENTRIES_PER_PATH - 1}))`,
  removeRow: 'DELETE FROM entries WHERE id = :id AND inputs = :inputs',
  remove: 'DELETE FROM entries WHERE path = ?',
  clear: 'DELETE FROM entries',
  pathsBetween: 'SELECT DISTINCT path FROM entries WHERE path > ? AND path < ?',
  coverage: `SELECT replace(source, '${IN_PART}', ''), count(*) AS count FROM entries GROUP BY 1 ORDER BY count DESC`,
  readInPart: `SELECT count(DISTINCT path) FROM entries WHERE source LIKE '%${IN_PART}'`,
  // Not `<>`, which would read every row where this reads the index.
  unfinished: 'SELECT DISTINCT path FROM entries WHERE analyzer < :analyzer OR analyzer > :analyzer',
  inherited: `SELECT count(*) FROM entries WHERE ${IS_INHERITED}`,
  removeInherited: `DELETE FROM entries WHERE ${IS_INHERITED}`,
  bytes: 'SELECT page_count * page_size AS bytes FROM pragma_page_count(), pragma_page_size()',
} as const;

interface Row {
  id: number;
  inputs: string;
  context: string;
  /** 1 if another version of the analyzer wrote it. */
  inherited: 0 | 1;
  isQuick: 0 | 1;
}

/** The database's one table. Every method throws what SQLite throws. */
export class Table {
  private readonly database: Database;
  private readonly statements: Record<keyof typeof STATEMENTS, Statement>;
  readonly put: (path: string, entry: PackedEntry) => void;

  constructor(
    file: string,
    private readonly analyzer: string,
  ) {
    this.database = openDatabase(file, { timeout: BUSY_TIMEOUT_MS });
    try {
      this.prepareSchema();
      this.statements = Object.fromEntries(
        Object.entries(STATEMENTS).map(([name, sql]) => [name, this.database.prepare(sql)]),
      ) as typeof this.statements;
    } catch (error) {
      this.database.close();
      throw error;
    }
    this.put = this.database.transaction((path: string, entry: PackedEntry) => {
      this.statements.makeRoom.run({ path, context: entry.context });
      this.statements.insert.run({ ...entry, path, analyzer: entry.isQuick ? analyzer + QUICK : analyzer });
    }).immediate;
  }

  /** This analyzer's first, and then the newest. */
  inputsOf(path: string): Row[] {
    return this.statements.inputs.all({ path, analyzer: this.analyzer }) as Row[];
  }

  resultOf(row: Row): Uint8Array | undefined {
    return this.statements.result.pluck().get(row) as Uint8Array | undefined;
  }

  removeRow(row: Row): void {
    this.statements.removeRow.run(row);
  }

  remove(path: string): number {
    return this.statements.remove.run(path).changes;
  }

  clear(): number {
    return this.statements.clear.run().changes;
  }

  pathsUnder(directory: string): string[] {
    // `0` is the character after the slash.
    return this.statements.pathsBetween.pluck().all(`${directory}/`, `${directory}0`) as string[];
  }

  /** The programs that were read only quickly, or by another version of the analyzer. */
  unfinishedPaths(): string[] {
    return this.statements.unfinished.pluck().all({ analyzer: this.analyzer }) as string[];
  }

  /** How many entries another version of the analyzer wrote. */
  inherited(): number {
    return this.statements.inherited.pluck().get({ analyzer: this.analyzer }) as number;
  }

  /** Also clears the file's free pages and its log, where the text of deleted entries would stay. */
  eraseInherited(): void {
    this.statements.removeInherited.run({ analyzer: this.analyzer });
    this.database.exec('VACUUM; PRAGMA wal_checkpoint(TRUNCATE)');
  }

  coverage(): Record<string, number> {
    return Object.fromEntries(this.statements.coverage.raw().all() as [string, number][]);
  }

  readInPart(): number {
    return this.statements.readInPart.pluck().get() as number;
  }

  bytes(): number {
    return this.statements.bytes.pluck().get() as number;
  }

  close(): void {
    this.database.close();
  }

  private prepareSchema(): void {
    const { database } = this;
    const version = (): unknown => database.pragma('user_version', { simple: true });
    if (version() !== 0 && version() !== SCHEMA_VERSION) throw new Error(`it has schema version ${version()}`);
    // With a write-ahead log, a crash or a power cut can lose the last entries, but cannot damage the rest.
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -1024');
    database.pragma('secure_delete = ON');
    database
      .transaction(() => {
        if (version() === 0) database.exec(SCHEMA);
      })
      .immediate();
  }
}
