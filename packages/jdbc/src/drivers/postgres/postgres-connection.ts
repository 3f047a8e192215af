import type pg from 'pg';
import type PgCursor from 'pg-cursor';
import type { Cursor, Isolation, QueryResult, Row } from '../../datasource/data-source.js';
import type { ServerAddress } from '../../datasource/database-url.js';
import type { DataAccessError } from '../../errors/data-access-errors.js';
import { type DriverConnection, isolationSql, loadDriver } from '../driver.js';
import { isConnectionLost, translatePostgresError } from './postgres-errors.js';
import { postgresOptions } from './postgres-options.js';
import { convertSums, postgresValues, typeParsers } from './postgres-values.js';

/** `pg` has these, and its type declarations leave them out. */
type Client = pg.Client & { readonly processID: number; ref(): void; unref(): void };

const NO_VALUES: readonly unknown[] = [];

export async function connectToPostgres(address: ServerAddress, timeout: number): Promise<DriverConnection> {
  const { default: driver } = await loadDriver('pg', 'PostgreSQL', () => import('pg'));
  const newClient = (): Client =>
    new driver.Client({
      ...postgresOptions(address.url),
      connectionTimeoutMillis: timeout,
      keepAlive: true,
      types: typeParsers(driver),
    }) as Client;
  const connection = new PostgresConnection(newClient);
  try {
    await connection.open(address.url.searchParams.get('currentSchema'));
  } catch (error) {
    void connection.close();
    throw error;
  }
  return connection;
}

class PostgresConnection implements DriverConnection {
  reusable = true;
  inTransaction = false;
  loss: unknown;
  readonly #newClient: () => Client;
  readonly #client: Client;
  /** Tells a closing cursor, which on a dead connection never reports that it closed. */
  #onLoss: (() => void) | undefined;

  constructor(newClient: () => Client) {
    this.#newClient = newClient;
    this.#client = newClient();
    this.#client.on('error', (error) => this.#lose(error)).on('end', () => this.#lose(new Error('it was closed')));
  }

  async open(schema: string | null): Promise<void> {
    await this.#client.connect();
    const searchPath =
      schema === null ? '' : `; select set_config('search_path', ${this.#client.escapeLiteral(schema)}, false)`;
    await this.#client.query(`set time zone 'UTC'; set datestyle = 'ISO'${searchPath}`);
  }

  query(sql: string, values: readonly unknown[] = NO_VALUES): Promise<QueryResult> {
    return this.#send(sql, values, toResult);
  }

  openCursor(sql: string, values: readonly unknown[], batchSize: number): Cursor {
    let cursor: PgCursor<Row> | undefined;
    let failed = false;
    return {
      read: async () => {
        if (!cursor) {
          const loaded = await loadDriver('pg-cursor', 'Streaming from PostgreSQL', () => import('pg-cursor'));
          cursor = this.#client.query(new loaded.default<Row>(sql, postgresValues(values, sql)));
        }
        return new Promise((resolve, reject) => {
          cursor!.read(batchSize, (error, rows, result) => {
            if (!error) return resolve(rows.length > 0 ? convertSums(rows, result.fields) : rows);
            failed = true;
            reject(this.#translate(error, sql));
          });
        });
      },
      close: async () => {
        if (!cursor || failed || this.loss) return;
        await new Promise<void>((resolve) => {
          this.#onLoss = resolve;
          cursor!.close(() => resolve());
        });
      },
    };
  }

  begin(isolation: Isolation, readOnly: boolean): Promise<unknown> {
    const level = isolation === 'DEFAULT' ? '' : ` ${isolationSql(isolation)}`;
    this.inTransaction = true;
    return this.#send(`begin${level}${readOnly ? ' read only' : ''}`, NO_VALUES, wasCommitted);
  }

  commit(): Promise<boolean> {
    this.inTransaction = false;
    return this.#send('commit', NO_VALUES, wasCommitted);
  }

  async rollback(): Promise<void> {
    await this.#send('rollback', NO_VALUES, wasCommitted);
    this.inTransaction = false;
  }

  async cancel(): Promise<void> {
    // The signal may arrive late, and must not hit the next borrower's statement.
    this.reusable = false;
    const other = this.#newClient().on('error', () => {});
    try {
      await other.connect();
      await other.query('select pg_cancel_backend($1)', [this.#client.processID]);
    } catch {
      await this.close();
    }
    await other.end();
  }

  setIdle(idle: boolean): void {
    if (idle) this.#client.unref();
    else this.#client.ref();
  }

  close(): Promise<void> {
    this.reusable = false;
    return this.#client.end().catch(() => {});
  }

  #send<T>(sql: string, values: readonly unknown[], read: (result: pg.QueryResult<Row>) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#client.query<Row>(sql, postgresValues(values, sql), (error, result) => {
        if (error) reject(this.#translate(error, sql));
        else resolve(read(result));
      });
    });
  }

  #lose(error: unknown): void {
    this.reusable = this.inTransaction = false;
    this.loss ??= error;
    this.#onLoss?.();
  }

  #translate(error: unknown, sql: string): DataAccessError {
    if (isConnectionLost(error)) this.#lose(error);
    return translatePostgresError(error, sql);
  }
}

function toResult(result: pg.QueryResult<Row> | pg.QueryResult<Row>[]): QueryResult {
  const { rows, fields, rowCount } = Array.isArray(result) ? result.at(-1)! : result;
  return { rows: convertSums(rows, fields), rowCount: rowCount ?? 0 };
}

/** After a failed statement, PostgreSQL answers COMMIT with the tag ROLLBACK and no error. */
function wasCommitted(result: pg.QueryResult): boolean {
  return result.command === 'COMMIT';
}
