import { messageOf } from '@vernal/core/internal';
import type { Connection, Cursor } from '../datasource/data-source.js';
import { IllegalTransactionStateError, UnexpectedRollbackError } from '../errors/transaction-errors.js';
import type { Transaction } from './transaction.js';
import type { TransactionSynchronization } from './transaction-manager.js';
import { Turns } from './turns.js';

/** What commits or rolls back as one: a whole transaction, or a `NESTED` scope, which has its parent's turn throughout. */
export class Level {
  /** Why it may not commit, if a participant has said so. */
  rollbackReason: string | undefined;
  /** How many participants have written and have not yet returned. */
  unfinishedWriters = 0;
  #closed = false;
  #undone = false;
  #drained: Promise<void> | undefined;
  #ended: Promise<void> | undefined;
  #child: Level | undefined;
  #cursor: Cursor | undefined;
  readonly #turns: Turns;
  readonly #earlierFailure: unknown;

  constructor(
    readonly transaction: Transaction,
    private readonly parent?: Level,
    private readonly savepoint?: string,
  ) {
    this.#turns = new Turns(() => transaction.dataSource.connectionTimeout.toMillis());
    this.#earlierFailure = transaction.failure;
  }

  get closed(): boolean {
    return this.#closed;
  }

  get undone(): boolean {
    return this.#undone || (this.parent?.undone ?? false);
  }

  get rollbackOnly(): boolean {
    return this.rollbackReason !== undefined || (this.parent?.rollbackOnly ?? false);
  }

  /** Why it cannot commit, if so. */
  get objection(): Error | undefined {
    const { obstacle, title } = this.transaction;
    if (obstacle || this.rollbackReason === undefined) return obstacle;
    return new UnexpectedRollbackError(
      `${this.parent ? 'The NESTED scope' : title} is rolled back, because ${this.rollbackReason}`,
    );
  }

  markRollbackOnly(participant: string | undefined, failure?: { error: unknown }): void {
    const who = participant ?? 'work that joined it';
    this.rollbackReason ??= failure
      ? `${who} failed, which marked it rollback-only, though the error was caught: ${messageOf(failure.error)}`
      : `${who} marked it rollback-only.`;
  }

  register(synchronization: TransactionSynchronization): void {
    if (this.#closed) throw this.outlived();
    this.transaction.registrations.push({ synchronization, level: this });
  }

  /** Runs the action in its turn. One that is queued when the level closes still runs. */
  async use<T>(action: (connection: Connection) => Promise<T>): Promise<T> {
    if (this.#closed) throw this.outlived();
    const wait = this.#turns.take('statement');
    if (wait) await wait;
    try {
      return await this.transaction.run(action);
    } finally {
      this.#turns.pass();
    }
  }

  /** Opens a cursor that has the turn until it is closed, by its reader or by the end of this level. */
  async openCursor(open: (connection: Connection) => Cursor): Promise<Cursor> {
    await this.#takeWhileOpen('stream');
    let source: Cursor | undefined;
    let reading: Promise<unknown> | undefined;
    let closing: Promise<void> | undefined;
    const cursor: Cursor = {
      read: () => {
        if (closing) return Promise.reject(this.outlived());
        const batch = this.transaction.run((connection) => (source ??= open(connection)).read());
        reading = batch.catch(() => {});
        return batch;
      },
      close: () =>
        (closing ??= (async () => {
          await reading;
          await source?.close();
          this.#cursor = undefined;
          this.#turns.pass();
        })()),
    };
    this.#cursor = cursor;
    if (this.#closed) void cursor.close();
    return cursor;
  }

  async nest(): Promise<Level> {
    await this.#takeWhileOpen('nested');
    const savepoint = `vernal_${++this.transaction.savepoints}`;
    try {
      await this.transaction.run((connection) => connection.query(`savepoint ${savepoint}`));
      if (this.#closed) throw this.outlived();
    } catch (error) {
      this.#turns.pass();
      throw error;
    }
    return (this.#child = new Level(this.transaction, this, savepoint));
  }

  /** Refuses new statements, then waits for those already given. Returns a promise only if there are some. */
  close(): Promise<void> | undefined {
    if (this.#closed) return this.#drained;
    this.#closed = true;
    if (this.unfinishedWriters > 0) {
      this.rollbackReason ??=
        'work that joined it had begun to write and was not awaited, so only part of it would commit.';
    }
    void this.#cursor?.close();
    if (this.#child) this.#child.#abandon();
    return (this.#drained = this.#turns.take('ending'));
  }

  /** Ends a `NESTED` scope, keeping its writes or not. It rejects only if they were to be kept and are not. */
  async endNested(keep: boolean): Promise<void> {
    if (!this.#ended) return (this.#ended = this.#endNested(keep));
    await this.#ended;
    if (keep) throw this.outlived();
  }

  outlived(): IllegalTransactionStateError {
    return new IllegalTransactionStateError(
      `${this.transaction.title}${this.parent ? ', or its NESTED scope,' : ''} has already ended, and this work was ` +
        'started inside it and not awaited.\n\nAwait the work, or give it a life of its own with @Async() or runInThread().',
      { code: 'TRANSACTION_ENDED' },
    );
  }

  #abandon(): void {
    this.#ended ??= this.#endNested(false);
  }

  async #takeWhileOpen(holder: 'nested' | 'stream'): Promise<void> {
    if (this.#closed) throw this.outlived();
    await this.#turns.take(holder);
    if (!this.#closed) return;
    this.#turns.pass();
    throw this.outlived();
  }

  async #endNested(keep: boolean): Promise<void> {
    await this.close();
    const { transaction } = this;
    try {
      if (!keep) return await this.#undo();
      const { objection } = this;
      if (objection) throw objection;
      await transaction.run((connection) => connection.query(`release savepoint ${this.savepoint}`));
    } catch (error) {
      const aborted = (error as { code?: string }).code === 'TRANSACTION_ABORTED';
      const reported = aborted ? transaction.rolledBackBy(transaction.failure, 'The NESTED scope') : error;
      await this.#undo();
      throw reported;
    } finally {
      this.parent!.#child = undefined;
      this.parent!.#turns.pass();
    }
  }

  async #undo(): Promise<void> {
    const { transaction } = this;
    this.#undone = true;
    try {
      await transaction.run(async (connection) => {
        await connection.query(`rollback to savepoint ${this.savepoint}`);
        await connection.query(`release savepoint ${this.savepoint}`);
      });
      transaction.failure = this.#earlierFailure;
    } catch (error) {
      transaction.doom(error);
    }
  }
}
