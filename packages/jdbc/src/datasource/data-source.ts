import { type Duration, typeOf } from '@vernal/core';
import type { Dialect } from '../sql/tokens.js';

/** A row, by column name. Its values are `any` so that a row mapper needs no casts. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Row = Record<string, any>;

/** How much of other transactions' work a transaction may see. `DEFAULT` is the database's own level. */
export type Isolation = 'DEFAULT' | 'READ_UNCOMMITTED' | 'READ_COMMITTED' | 'REPEATABLE_READ' | 'SERIALIZABLE';

/** What a statement gave. */
export interface QueryResult {
  readonly rows: Row[];
  /** How many rows it matched for a write, or returned. */
  readonly rowCount: number;
  /** The key that an insert generated, on MySQL and SQLite. */
  readonly insertId?: number | bigint;
  /** Each set of rows that a MySQL procedure returned. */
  readonly resultSets?: Row[][];
}

/** A result that is fetched in batches. */
export interface Cursor {
  /** The next rows, or none at the end. */
  read(): Promise<Row[]>;
  /** Frees the connection for other statements. It never rejects. */
  close(): Promise<void>;
}

/** A borrowed connection. It runs one statement at a time, with the database's own placeholders (`$1` on PostgreSQL). */
export interface Connection {
  /** False once the database has ended the transaction by itself, as MySQL does on a deadlock. */
  readonly inTransaction: boolean;
  /** The driver's error, once the connection is lost. */
  readonly loss: unknown;
  query(sql: string, values?: readonly unknown[]): Promise<QueryResult>;
  openCursor(sql: string, values: readonly unknown[], batchSize: number): Cursor;
  begin(isolation: Isolation, readOnly: boolean): Promise<unknown>;
  /** Resolves to false if the database rolled back instead. */
  commit(): Promise<boolean>;
  rollback(): Promise<unknown>;
  /** Stops the running statement, where the database can. It never rejects. */
  cancel(): Promise<void>;
  /** Gives it back to the pool. A transaction that is still open is rolled back. `discard` closes it instead. */
  release(options?: { readonly discard?: boolean }): void;
}

/** What a connection is wanted for. */
export interface ConnectionRequest {
  /** Nothing will be written, so on SQLite it need not wait for the writer. */
  readonly readOnly?: boolean;
  /** The connections that the caller holds while it waits. A wait that could never end is refused at once. */
  readonly holding?: readonly Connection[];
}

/** The state of a pool at one moment. */
export interface PoolStatistics {
  readonly active: number;
  readonly idle: number;
  /** Callers that are waiting for a connection. */
  readonly pending: number;
  readonly max: number;
}

/** Lends connections to one database. */
export interface DataSource {
  readonly dialect: Dialect;
  /** Where the database is, without its password or options. */
  readonly url: string;
  readonly statistics: PoolStatistics;
  /** How long a caller may wait for a connection. */
  readonly connectionTimeout: Duration;
  /** A connection outside any transaction, which the caller must release. */
  getConnection(request?: ConnectionRequest): Promise<Connection>;
  /** Waits for borrowed connections to come back, for at most `connectionTimeout`, and closes them all. */
  close(): Promise<void>;
}

/** The token of {@link DataSource}. */
export const DataSource = typeOf<DataSource>();
