import { currentContext, EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import type { DriverConnection } from '../drivers/driver.js';
import { CannotGetJdbcConnectionError } from '../errors/data-access-errors.js';
import { BorrowedConnection, streamStillOpen } from './borrowed-connection.js';
import type { Connection, PoolStatistics } from './data-source.js';
import { Queue } from './queue.js';

export interface PoolSettings {
  readonly max: number;
  readonly connectionTimeout: number;
  /** Zero keeps idle connections for good. */
  readonly idleTimeout: number;
  readonly connect: () => Promise<DriverConnection>;
  /** Says that every connection is in use, as the start of a sentence. */
  readonly exhausted: string;
  /** Says why a caller that holds a connection can never get another. */
  readonly deadlocked: string;
}

interface Waiter {
  readonly resolve: (connection: Connection) => void;
  readonly reject: (error: unknown) => void;
  readonly holding: readonly Connection[];
  readonly deadline: number;
}

/** Lends connections in order of arrival, and opens them as they are needed. */
export class Pool {
  readonly #settings: PoolSettings;
  /** The most recently used is last, so that those at the front get the chance to expire. */
  #idle: { readonly connection: DriverConnection; readonly since: number }[] = [];
  readonly #borrowed = new Map<BorrowedConnection, DriverConnection>();
  readonly #waiters = new Queue<Waiter>();
  /** Waiters that hold a connection already. They go first, since they free two. */
  readonly #holders = new Queue<Waiter>();
  #opening = 0;
  #resetting = 0;
  readonly #closings = new Set<Promise<void>>();
  #waitTimer: NodeJS.Timeout | undefined;
  #idleTimer: NodeJS.Timeout | undefined;
  #closed: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
  }

  get statistics(): PoolStatistics {
    const idle = this.#idle.filter(({ connection }) => connection.reusable).length;
    return { active: this.#borrowed.size, idle, pending: this.#pending, max: this.#settings.max };
  }

  get #pending(): number {
    return this.#waiters.size + this.#holders.size;
  }

  get #busy(): number {
    return this.#borrowed.size + this.#opening + this.#resetting;
  }

  acquire(holding: readonly Connection[] = []): Promise<Connection> {
    if (this.#closed) return Promise.reject(closedError());
    for (let entry = this.#idle.pop(); entry; entry = this.#idle.pop()) {
      entry.connection.setIdle(false);
      if (entry.connection.reusable) return Promise.resolve(this.#lend(entry.connection));
      this.#discard(entry.connection);
    }
    return new Promise((resolve, reject) => {
      this.#refuseEndlessWait(holding);
      const deadline = performance.now() + this.#settings.connectionTimeout;
      (holding.length > 0 ? this.#holders : this.#waiters).push({ resolve, reject, holding, deadline });
      // Sockets and timers outlive the caller, and must not keep its request or principal alive.
      runInContext(EMPTY_CONTEXT, () => {
        this.#grow();
        this.#waitTimer ??= setTimeout(() => this.#expireWaiters(), this.#settings.connectionTimeout);
      });
    });
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#drain());
  }

  #refuseEndlessWait(holding: readonly Connection[]): void {
    const { max, deadlocked } = this.#settings;
    if (this.#borrowed.size < max) return;
    const loans = [...this.#borrowed.keys()];
    if (max === 1 && loans[0]!.streaming && loans[0]!.streaming.thread === currentContext().thread)
      throw streamStillOpen();
    if (holding.length === 0) return;
    const stuck = new Set([...holding, ...[...this.#holders].flatMap((waiter) => waiter.holding)]);
    if (loans.every((loan) => stuck.has(loan)))
      throw new CannotGetJdbcConnectionError(deadlocked, { code: 'CONNECTION_DEADLOCK' });
  }

  #grow(): void {
    while (this.#opening + this.#resetting < this.#pending && this.#busy < this.#settings.max) {
      this.#opening++;
      this.#settings.connect().then(
        (connection) => {
          this.#opening--;
          this.#offer(connection);
        },
        (error: unknown) => {
          this.#opening--;
          this.#nextWaiter()?.reject(error);
          this.#refill();
        },
      );
    }
  }

  #lend(connection: DriverConnection): Connection {
    const loan = new BorrowedConnection(connection, this.#giveBack);
    this.#borrowed.set(loan, connection);
    return loan;
  }

  readonly #giveBack = (loan: BorrowedConnection, discard: boolean): void => {
    const connection = this.#borrowed.get(loan)!;
    this.#borrowed.delete(loan);
    if (discard) return this.#replace(connection);
    if (!connection.reusable || !connection.inTransaction) return this.#offer(connection);
    this.#resetting++;
    connection.rollback().then(
      () => (this.#resetting--, this.#offer(connection)),
      () => (this.#resetting--, this.#replace(connection)),
    );
  };

  #offer(connection: DriverConnection): void {
    if (!connection.reusable || this.#closed) return this.#replace(connection);
    const waiter = this.#nextWaiter();
    if (waiter) return waiter.resolve(this.#lend(connection));
    connection.setIdle(true);
    this.#idle.push({ connection, since: performance.now() });
    const { idleTimeout } = this.#settings;
    if (idleTimeout > 0 && !this.#idleTimer) {
      this.#idleTimer = runInContext(EMPTY_CONTEXT, () =>
        setInterval(() => this.#expireIdle(), idleTimeout / 2).unref(),
      );
    }
  }

  #replace(connection: DriverConnection): void {
    this.#discard(connection);
    this.#refill();
  }

  #refill(): void {
    runInContext(EMPTY_CONTEXT, () => this.#grow());
    if (this.#busy === 0) this.#onDrained?.();
  }

  #discard(connection: DriverConnection): void {
    connection.setIdle(false);
    const closing: Promise<void> = connection.close().then(() => void this.#closings.delete(closing));
    this.#closings.add(closing);
  }

  #nextWaiter(): Waiter | undefined {
    if (this.#pending === 0) return undefined;
    const queue = this.#holders.size > 0 ? this.#holders : this.#waiters;
    const waiter = queue.shift();
    if (this.#pending === 0) {
      clearTimeout(this.#waitTimer);
      this.#waitTimer = undefined;
    }
    return waiter;
  }

  #expireWaiters(): void {
    const now = performance.now();
    let next = Infinity;
    for (const queue of [this.#holders, this.#waiters]) {
      while (queue.first && queue.first.deadline <= now) queue.shift()!.reject(this.#timedOut());
      next = Math.min(next, queue.first?.deadline ?? Infinity);
    }
    this.#waitTimer = next === Infinity ? undefined : setTimeout(() => this.#expireWaiters(), next - now);
  }

  #timedOut(): Error {
    const { exhausted, connectionTimeout } = this.#settings;
    const reason = this.#opening > 0 ? 'The database did not answer' : `${exhausted}, and none came free`;
    return new CannotGetJdbcConnectionError(`${reason} within ${connectionTimeout} ms (connectionTimeout).`, {
      code: 'CONNECTION_TIMEOUT',
    });
  }

  #expireIdle(): void {
    const oldest = performance.now() - this.#settings.idleTimeout;
    while (this.#idle[0] && this.#idle[0].since <= oldest) this.#discard(this.#idle.shift()!.connection);
    if (this.#idle.length > 0) return;
    clearInterval(this.#idleTimer);
    this.#idleTimer = undefined;
  }

  async #drain(): Promise<void> {
    clearInterval(this.#idleTimer);
    for (let waiter = this.#nextWaiter(); waiter; waiter = this.#nextWaiter()) waiter.reject(closedError());
    for (const { connection } of this.#idle) this.#discard(connection);
    this.#idle = [];
    if (this.#busy > 0) await this.#patiently(new Promise<void>((resolve) => (this.#onDrained = resolve)));
    for (const connection of this.#borrowed.values()) this.#discard(connection);
    await this.#patiently(Promise.all(this.#closings));
  }

  /** Neither a borrower nor a frozen server may hold up a shutdown for ever. */
  async #patiently(done: Promise<unknown>): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([
      done,
      new Promise((resolve) => (timer = setTimeout(resolve, this.#settings.connectionTimeout))),
    ]);
    clearTimeout(timer);
  }
}

export function closedError(): CannotGetJdbcConnectionError {
  return new CannotGetJdbcConnectionError('The data source has been closed.', { code: 'DATA_SOURCE_CLOSED' });
}
