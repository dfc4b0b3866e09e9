import { closeSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { isDiskFull, messageOf, UserError } from '#shared/errors.ts';

/** Small, as every thread has a connection and bars have a cache of their own. */
const PAGE_CACHE_KB = 2048;
/** The write-ahead log of a large import would otherwise keep its size until the program ends. */
const KEPT_LOG_BYTES = 32 * 2 ** 20;

export type Database = Sqlite.Database;

export interface DatabaseKind {
  file: string;
  /** Marks the file as ours. */
  applicationId: number;
  /** SQL, applied in order. A released entry never changes: append a new one. */
  migrations: string[];
  /** Whether each commit waits for the disk. */
  durable: boolean;
  pageSize: number;
}

/** Opens the file and brings it up to date. One that is newer, foreign or damaged is refused and left alone. */
export function openDatabase(path: string, kind: DatabaseKind): Database {
  let database: Database | undefined;
  try {
    database = new Sqlite(path);
    const version = checkVersion(database, path, kind);
    if (version === 0) database.pragma(`page_size = ${kind.pageSize}`);
    database.pragma('journal_mode = WAL');
    configure(database, kind);
    migrate(database, path, kind, version);
    return database;
  } catch (error) {
    database?.close();
    throw explainDatabaseError(error, path);
  }
}

/** A further connection, for a worker thread, to a file that the main thread has opened. */
export function connectDatabase(path: string, kind: DatabaseKind): Database {
  // A worker may wait out another's long import; the main thread never writes to a file that workers write.
  const database = new Sqlite(path, { fileMustExist: true, timeout: 30 * 60_000 });
  configure(database, kind);
  return database;
}

function configure(database: Database, kind: DatabaseKind): void {
  database.pragma(`synchronous = ${kind.durable ? 'FULL' : 'NORMAL'}`);
  database.pragma('foreign_keys = ON');
  database.pragma(`cache_size = -${PAGE_CACHE_KB}`);
  database.pragma(`journal_size_limit = ${KEPT_LOG_BYTES}`);
}

/** For a write that a power cut may undo. It commits without waiting for the disk, and the file stays whole. */
export function writeUnsynced<Result>(database: Database, write: () => Result): Result {
  const usual = database.pragma('synchronous', { simple: true });
  database.pragma('synchronous = NORMAL');
  try {
    return database.transaction(write)();
  } finally {
    database.pragma(`synchronous = ${usual}`);
  }
}

export function checkVersion(database: Database, path: string, kind: DatabaseKind): number {
  const version = database.pragma('user_version', { simple: true }) as number;
  const isEmpty = database.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0;
  if (!isEmpty && database.pragma('application_id', { simple: true }) !== kind.applicationId) {
    throw new UserError(`${path} belongs to another program. Move it away, or choose another data folder.`);
  }
  if (version > kind.migrations.length) {
    throw new UserError(
      `${path} was written by a newer Tickwright (format ${version}; this one reads up to ${kind.migrations.length}). Update Tickwright, or choose another data folder.`,
    );
  }
  return version;
}

function migrate(database: Database, path: string, kind: DatabaseKind, version: number): void {
  if (version === kind.migrations.length) return;
  if (version > 0) writeCopy(database, `${path}.format-${version}.bak`);
  database.transaction(() => {
    for (const sql of kind.migrations.slice(version)) database.exec(sql);
    database.pragma(`application_id = ${kind.applicationId}`);
    database.pragma(`user_version = ${kind.migrations.length}`);
  })();
}

/** VACUUM reads one snapshot while others write, and fails on a damaged page. The copy gets its name once it is whole. */
export function writeCopy(database: Database, path: string): void {
  const partial = `${path}.partial`;
  const removePartial = () => {
    for (const file of [partial, `${partial}-journal`]) rmSync(file, { force: true });
  };
  removePartial();
  try {
    database.prepare('VACUUM INTO ?').run(partial);
    const copy = openSync(partial, 'r+');
    try {
      fsyncSync(copy);
    } finally {
      closeSync(copy);
    }
    renameSync(partial, path);
  } finally {
    removePartial();
  }
}

/** Turns the failures of SQLite and of the disk that a user can act on into advice. Others pass unchanged. */
export function explainDatabaseError(error: unknown, what = 'A database in the data folder'): unknown {
  const code = error instanceof Sqlite.SqliteError ? error.code : '';
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
    return new UserError(
      `${what} is damaged (${messageOf(error)}). It was left as it is: restore it from a backup, or move it away to start afresh.`,
    );
  }
  if (isDiskFull(error)) return new UserError(messageOf(error));
  if (/^SQLITE_(CANTOPEN|READONLY|IOERR|PERM)/.test(code)) {
    return new UserError(`${what} cannot be used (${messageOf(error)}). Check the disk and its permissions.`);
  }
  return error;
}
