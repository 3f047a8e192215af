import { streamStillOpen } from '../datasource/borrowed-connection.js';
import { Queue } from '../datasource/queue.js';
import { QueryTimeoutError } from '../errors/data-access-errors.js';

/** What has the connection: a statement or the ending, which finish by themselves, or something that user code holds. */
export type Holder = 'statement' | 'ending' | 'nested' | 'stream';

interface Waiter {
  readonly holder: Holder;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** Gives the tasks that share a transaction its connection, one at a time and in order. */
export class Turns {
  #holder: Holder | undefined;
  #waiters: Queue<Waiter> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly patience: () => number) {}

  /** Returns a promise only if the caller must wait. */
  take(holder: Holder): Promise<void> | undefined {
    if (this.#holder === undefined) {
      this.#holder = holder;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      (this.#waiters ??= new Queue()).push({ holder, resolve, reject });
      this.#guardWaiters();
    });
  }

  pass(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
    const next = this.#waiters?.shift();
    this.#holder = next?.holder;
    if (!next) return;
    next.resolve();
    this.#guardWaiters();
  }

  /** A stream's loop or a `NESTED` scope may itself be awaiting one of the waiters, and would do so for ever. */
  #guardWaiters(): void {
    if (this.#holder === 'stream') this.#refuseWaiters(streamStillOpen);
    if (this.#holder !== 'nested' || this.#timer || this.#waiters!.size === 0) return;
    const patience = this.patience();
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#refuseWaiters(
        () =>
          new QueryTimeoutError(
            `A NESTED scope kept its transaction to itself for more than ${patience} ms (connectionTimeout) while ` +
              'this work waited. A NESTED scope must not await database work that was started outside it.',
            { code: 'NESTED_SCOPE_TIMEOUT' },
          ),
      );
    }, patience);
  }

  #refuseWaiters(error: () => Error): void {
    // Nothing queues behind the ending, so stopping there leaves no one else waiting.
    const waiters = this.#waiters!;
    while (waiters.first && waiters.first.holder !== 'ending') waiters.shift()!.reject(error());
  }
}
