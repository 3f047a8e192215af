import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type Libsql from 'libsql';
import type { Cursor, Isolation, QueryResult, Row } from '../../datasource/data-source.js';
import type { SqliteAddress } from '../../datasource/database-url.js';
import { connectionLost } from '../../errors/data-access-errors.js';
import { parseStatement } from '../../sql/statement.js';
import { TextCache } from '../../sql/text-cache.js';
import { type DriverConnection, loadDriver } from '../driver.js';
import { exactInteger } from '../values.js';
import { DecimalGuard } from './sqlite-decimals.js';
import { isBusy, translateSqliteError } from './sqlite-errors.js';
import { rowConverter, sqliteValues } from './sqlite-values.js';

interface Prepared {
  readonly statement: Libsql.Statement<unknown[]>;
  /** Absent for a statement that returns no rows. */
  readonly convert: ((row: Row) => Row) | undefined;
  /** Absent for a statement that stores no values. */
  readonly decimals: DecimalGuard | undefined;
}

/** What a connection shares with the others of its data source. */
export interface SqliteSchema {
  /** Counts changes of the schema, after which the declared types of prepared statements may be stale. */
  changes: number;
}

const NO_TRANSACTION = new Set(['pragma', 'vacuum', 'attach', 'detach']);
const STORES_VALUES = new Set(['insert', 'replace', 'update', 'with']);
const SCHEMA_CHANGES = new Set(['create', 'alter', 'drop']);

export async function connectToSqlite(
  { file }: SqliteAddress,
  role: 'reader' | 'writer',
  schema: SqliteSchema,
  timeout: number,
): Promise<DriverConnection> {
  const { default: Database } = await loadDriver('libsql', 'SQLite', () => import('libsql'));
  if (file !== undefined && !existsSync(dirname(file))) throw new Error(`the folder ${dirname(file)} does not exist`);
  const connection = new SqliteConnection(new Database(file ?? ':memory:'), role, schema, timeout);
  try {
    await connection.open();
  } catch (error) {
    await connection.close();
    throw error;
  }
  return connection;
}

class SqliteConnection implements DriverConnection {
  reusable = true;
  loss: unknown;
  readonly #database: Libsql.Database;
  readonly #statements = new TextCache((sql) => this.#prepare(sql));
  #schemaSeen = 0;
  #changedSchema = false;
  #readOnly: boolean;

  constructor(
    database: Libsql.Database,
    private readonly role: 'reader' | 'writer',
    private readonly schema: SqliteSchema,
    private readonly timeout: number,
  ) {
    this.#database = database;
    this.#readOnly = role === 'reader';
  }

  get inTransaction(): boolean {
    return this.#database.open && this.#database.inTransaction;
  }

  open(): Promise<void> {
    this.#database.defaultSafeIntegers(true);
    // The driver is synchronous, so SQLite's own waiting would freeze the process.
    return this.#exec(
      `pragma busy_timeout = 0; pragma journal_mode = wal; pragma foreign_keys = on; pragma query_only = ${this.#readOnly}`,
    );
  }

  async query(sql: string, values: readonly unknown[] = []): Promise<QueryResult> {
    const { reads, verb, controlsTransaction } = parseStatement(sql, 'sqlite');
    if (controlsTransaction) return this.#exec(sql).then(() => ({ rows: [], rowCount: 0 }));
    const bound = sqliteValues(values, sql);
    const run = (): QueryResult => this.#run(sql, bound, verb);
    this.#changedSchema ||= SCHEMA_CHANGES.has(verb);
    if (reads || this.#readOnly || NO_TRANSACTION.has(verb) || this.inTransaction) return this.#attempt(sql, run);

    // The driver cannot reset a statement that met a lock, and no commit succeeds after one. So the lock comes first.
    await this.#exec('begin immediate');
    try {
      const result = await this.#attempt(sql, run);
      await this.commit();
      return result;
    } catch (error) {
      await this.rollback().catch(() => (this.reusable = false));
      throw error;
    }
  }

  openCursor(sql: string, values: readonly unknown[], batchSize: number): Cursor {
    const bound = sqliteValues(values, sql);
    let open: (Prepared & { rows: Iterator<unknown> }) | undefined;
    let ended = false;
    const readBatch = (): Row[] => {
      if (!open) {
        const prepared = this.#prepare(sql);
        open = { ...prepared, rows: prepared.statement.iterate(bound) };
      }
      const batch: Row[] = [];
      while (!ended && batch.length < batchSize) {
        const next = open.rows.next();
        if (next.done) ended = true;
        else batch.push(open.convert!(next.value as Row));
      }
      return batch;
    };
    return {
      read: async () => {
        if (ended) return [];
        if (!parseStatement(sql, 'sqlite').reads) {
          ended = true;
          return (await this.query(sql, values)).rows;
        }
        // Lets other requests run during a long stream.
        await nextTurn();
        return this.#attempt(sql, readBatch);
      },
      close: async () => {
        try {
          // An unfinished statement pins its snapshot of the file, and `get` is the driver's only way to reset one.
          if (!ended && this.#database.open) open?.statement.get(bound);
        } catch {
          // A statement that fails has let go of its snapshot too.
        }
      },
    };
  }

  begin(_isolation: Isolation, readOnly: boolean): Promise<void> {
    if (this.role === 'reader') return this.#exec('begin');
    this.#readOnly = readOnly;
    return this.#exec(readOnly ? 'pragma query_only = on; begin' : 'begin immediate');
  }

  async commit(): Promise<boolean> {
    await this.#exec('commit');
    this.#afterTransaction();
    return true;
  }

  async rollback(): Promise<void> {
    if (this.inTransaction) await this.#exec('rollback');
    this.#afterTransaction();
  }

  /** A statement runs on the only thread, so none is running when this is called. */
  async cancel(): Promise<void> {}

  /** It has no socket, so it never keeps the process alive. */
  setIdle(): void {}

  async close(): Promise<void> {
    if (!this.#database.open) return;
    this.reusable = false;
    this.loss = new Error('it was closed');
    try {
      // The driver keeps the file open until its statements are collected, so locks and the log are settled here.
      if (this.inTransaction) this.#database.exec('rollback');
      if (this.role === 'writer') this.#database.exec('pragma wal_checkpoint(truncate)');
    } catch {
      // Whoever opens the file next recovers it.
    }
    this.#statements.clear();
    this.#database.close();
  }

  #afterTransaction(): void {
    if (this.#changedSchema) this.schema.changes++;
    this.#changedSchema = false;
    if (this.role === 'reader' || !this.#readOnly || !this.#database.open) return;
    this.#database.exec('pragma query_only = off');
    this.#readOnly = false;
  }

  #prepare(sql: string): Prepared {
    const statement = this.#database.prepare<unknown[]>(sql);
    let converter: ((row: Row) => Row) | undefined;
    // Only running a statement shows that another connection has changed the schema, so types are read after that.
    const convert = (row: Row): Row => (converter ??= rowConverter(statement.columns()))(row);
    const { reads, verb } = parseStatement(sql, 'sqlite');
    return {
      statement,
      convert: statement.columns().length > 0 ? convert : undefined,
      decimals: !reads && STORES_VALUES.has(verb) ? new DecimalGuard(this.#database, sql) : undefined,
    };
  }

  #run(sql: string, values: unknown[], verb: string): QueryResult {
    if (this.#changedSchema || this.#schemaSeen !== this.schema.changes) this.#statements.clear();
    this.#schemaSeen = this.schema.changes;
    // Some pragmas act when they are prepared, not when they are run.
    const prepared = verb === 'pragma' ? this.#prepare(sql) : this.#statements.get(sql);
    if (!prepared.decimals || this.#readOnly) return this.#execute(prepared, values, verb);
    return prepared.decimals.run(values, () => this.#execute(prepared, values, verb));
  }

  #execute({ statement, convert }: Prepared, values: unknown[], verb: string): QueryResult {
    if (convert) {
      const rows = (statement.all(values) as Row[]).map(convert);
      // An `explain` stays in progress after its last row, which blocks every commit until `get` resets it.
      if (verb === 'explain') statement.get(values);
      return { rows, rowCount: rows.length };
    }
    const { changes, lastInsertRowid } = statement.run(values);
    if (changes === 0 || (verb !== 'insert' && verb !== 'replace')) return { rows: [], rowCount: changes };
    return {
      rows: [],
      rowCount: changes,
      insertId: Number.isSafeInteger(lastInsertRowid) ? lastInsertRowid : this.#lastRowId(),
    };
  }

  #lastRowId(): number | bigint {
    return exactInteger((this.#database.prepare('select last_insert_rowid() as id').all([])[0] as { id: bigint }).id);
  }

  #exec(sql: string): Promise<void> {
    return this.#attempt(sql, () => void this.#database.exec(sql));
  }

  /** Tries again, without blocking, while another process holds a lock. */
  async #attempt<T>(sql: string, action: () => T): Promise<T> {
    let deadline: number | undefined;
    for (let pause = 1; ; pause = Math.min(pause * 2, 16)) {
      if (this.loss) throw connectionLost(this.loss, sql);
      try {
        return action();
      } catch (error) {
        if (!isBusy(error)) throw translateSqliteError(error, sql, this.#readOnly);
        deadline ??= performance.now() + this.timeout;
        if (performance.now() >= deadline) {
          this.reusable = false;
          throw translateSqliteError(error, sql, this.#readOnly);
        }
      }
      await sleep(pause * (0.5 + Math.random()));
    }
  }
}
