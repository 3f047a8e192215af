import { currentContext, type Thread } from '@vernal/core/internal';
import type { DriverConnection } from '../drivers/driver.js';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { Connection, Cursor, Isolation, QueryResult } from './data-source.js';

/** One loan of a connection. Once released it is useless, so a late caller cannot reach the next borrower's work. */
export class BorrowedConnection implements Connection {
  /** Set while a cursor is open: the thread that opened it. */
  streaming: { readonly thread: Thread | undefined } | undefined;
  #connection: DriverConnection | undefined;
  readonly #giveBack: (loan: BorrowedConnection, discard: boolean) => void;

  constructor(connection: DriverConnection, giveBack: (loan: BorrowedConnection, discard: boolean) => void) {
    this.#connection = connection;
    this.#giveBack = giveBack;
  }

  get inTransaction(): boolean {
    return this.#connection?.inTransaction ?? false;
  }

  get loss(): unknown {
    return this.#connection?.loss;
  }

  query(sql: string, values?: readonly unknown[]): Promise<QueryResult> {
    return this.#connection && !this.streaming
      ? this.#connection.query(sql, values)
      : Promise.reject(this.#refusal(sql));
  }

  openCursor(sql: string, values: readonly unknown[], batchSize: number): Cursor {
    const cursor = this.#usable().openCursor(sql, values, batchSize);
    const streaming = (this.streaming = { thread: currentContext().thread });
    return {
      read: () => (this.#connection ? cursor.read() : Promise.reject(this.#refusal(sql))),
      close: async () => {
        if (this.streaming !== streaming) return;
        await cursor.close();
        this.streaming = undefined;
      },
    };
  }

  begin(isolation: Isolation, readOnly: boolean): Promise<unknown> {
    return this.#usable().begin(isolation, readOnly);
  }

  commit(): Promise<boolean> {
    return this.#usable().commit();
  }

  rollback(): Promise<unknown> {
    return this.#usable().rollback();
  }

  async cancel(): Promise<void> {
    await this.#connection?.cancel();
  }

  release(options?: { readonly discard?: boolean }): void {
    if (!this.#connection) return;
    this.#connection = undefined;
    this.#giveBack(this, options?.discard === true || this.streaming !== undefined);
  }

  #usable(): DriverConnection {
    if (!this.#connection || this.streaming) throw this.#refusal();
    return this.#connection;
  }

  #refusal(sql?: string): InvalidDataAccessApiUsageError {
    if (this.#connection) return streamStillOpen(sql);
    return new InvalidDataAccessApiUsageError('The connection has been released.', {
      code: 'CONNECTION_RELEASED',
      sql,
    });
  }
}

export function streamStillOpen(sql?: string): InvalidDataAccessApiUsageError {
  return new InvalidDataAccessApiUsageError(
    'A stream is still open on this connection, which can run nothing else until the stream ends. ' +
      'Finish or leave the loop first, or read the rows with query().',
    { code: 'STREAM_STILL_OPEN', sql },
  );
}
