import type { Logger } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';
import type { Connection, DataSource } from '../datasource/data-source.js';
import { connectionLost, DataAccessError } from '../errors/data-access-errors.js';
import { TransactionTimedOutError, UnexpectedRollbackError } from '../errors/transaction-errors.js';
import type { TransactionSynchronization } from './transaction-manager.js';
import type { TransactionRules } from './transaction-rules.js';

export type Outcome = 'COMMITTED' | 'ROLLED_BACK' | 'UNKNOWN';

/** A synchronization, and whether the `NESTED` scope that registered it has been rolled back since. */
export interface Registration {
  readonly synchronization: TransactionSynchronization;
  readonly level: { readonly undone: boolean };
}

/** One transaction of the database, from BEGIN to its end. */
export class Transaction {
  readonly registrations: Registration[] = [];
  /** Set once it has ended. */
  outcome: Outcome | undefined;
  /** The first statement that failed, and that no rollback to a savepoint has undone. */
  failure: unknown;
  /** Whether a test holds it open. */
  pinned = false;
  savepoints = 0;
  /** What the cache sees of it, and knows it by. */
  commitHook: { afterCommit(action: () => unknown): void } | undefined;
  /** Set when it can no longer be trusted, and may only be rolled back. */
  #doom: { readonly cause: unknown } | undefined;
  readonly #deadline: number | undefined;
  readonly #timer: NodeJS.Timeout | undefined;
  #timedOut = false;
  #running = false;
  #cancelling: Promise<void> | undefined;

  constructor(
    readonly dataSource: DataSource,
    readonly connection: Connection,
    readonly rules: TransactionRules,
    readonly logger: Logger,
  ) {
    if (rules.timeoutMillis === undefined) return;
    this.#deadline = performance.now() + rules.timeoutMillis;
    this.#timer = setTimeout(() => {
      this.#timedOut = true;
      if (this.#running) this.#cancelling = connection.cancel();
    }, rules.timeoutMillis);
  }

  /** As it is called at the start of a sentence. */
  get title(): string {
    return this.rules.name === undefined ? 'The transaction' : `The transaction of ${this.rules.name}`;
  }

  /** The clock is read too, since a synchronous driver keeps the timer from firing. */
  get timedOut(): boolean {
    return this.#deadline !== undefined && (this.#timedOut || performance.now() >= this.#deadline);
  }

  /** Why it can run nothing more, if so. */
  get obstacle(): Error | undefined {
    if (this.timedOut) return this.#timeoutError();
    if (!this.#doom && this.connection.inTransaction) return undefined;
    if (this.connection.loss !== undefined) return connectionLost(this.connection.loss);
    const cause = this.#doom?.cause ?? this.failure;
    if (cause !== undefined) return this.rolledBackBy(cause);
    return new UnexpectedRollbackError(`${this.title} was ended early: a statement in it committed or rolled it back.`);
  }

  /** Runs something on the connection, within the timeout. The caller must have its turn. */
  async run<T>(action: (connection: Connection) => Promise<T>): Promise<T> {
    const { obstacle } = this;
    if (obstacle) throw obstacle;
    this.#running = true;
    let result: T;
    try {
      result = await action(this.connection);
    } catch (error) {
      if (this.timedOut) throw this.#timeoutError({ cause: error });
      if (!this.connection.inTransaction) this.doom(error);
      else if (error instanceof DataAccessError && error.cause !== undefined) this.failure ??= error;
      throw error;
    } finally {
      this.#running = false;
    }
    // MySQL's sleep() returns normally when it is cancelled, and SQLite cannot be interrupted.
    if (this.timedOut) throw this.#timeoutError();
    return result;
  }

  doom(cause: unknown): void {
    this.#doom ??= { cause };
  }

  rolledBackBy(cause: unknown, subject = this.title): UnexpectedRollbackError {
    return new UnexpectedRollbackError(
      `${subject} is rolled back, because a statement in it failed, though the error was caught: ${messageOf(cause)}`,
      { cause },
    );
  }

  async commit(): Promise<void> {
    clearTimeout(this.#timer);
    let committed: boolean;
    try {
      committed = await this.connection.commit();
    } catch (error) {
      await this.rollback();
      if (error instanceof DataAccessError && error.code === 'CONNECTION_LOST') this.outcome = 'UNKNOWN';
      throw error;
    }
    this.outcome = committed ? 'COMMITTED' : 'ROLLED_BACK';
    this.connection.release();
    if (!committed) throw this.rolledBackBy(this.failure);
  }

  /** It never rejects, so it cannot hide the error that caused it. The pool drops a connection that fails to roll back. */
  async rollback(): Promise<void> {
    clearTimeout(this.#timer);
    await this.#cancelling;
    try {
      await this.connection.rollback();
    } catch (error) {
      this.logger.debug(`${this.title} could not be rolled back, and ends with its connection.`, { error });
    }
    this.outcome = 'ROLLED_BACK';
    this.connection.release();
  }

  #timeoutError(options?: { cause: unknown }): TransactionTimedOutError {
    return new TransactionTimedOutError(`${this.title} passed its timeout of ${this.rules.timeoutMillis} ms.`, options);
  }
}
