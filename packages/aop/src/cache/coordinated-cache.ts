import { commitSlot, ContextSlot } from '@vernal/core/internal';
import type { GuardedCache } from './guarded-cache.js';

/** A lookup, and the run of the method that follows a miss, which concurrent callers share. */
interface Flight {
  /** Gives the result as text, or undefined if it has none. */
  readonly outcome: Promise<string | undefined>;
  joined: boolean;
}

interface Enclosing {
  readonly cache: CoordinatedCache;
  readonly key: string;
  readonly outer: Enclosing | undefined;
}

/** Who is waiting to store a loaded value under one key. */
interface Loading {
  count: number;
  overtaken: boolean;
}

const enclosingSlot = new ContextSlot<Enclosing>('cache load');

/** Orders the reads and writes that this process makes to one cache, among concurrent calls and across transactions. */
export class CoordinatedCache {
  readonly store: GuardedCache;
  readonly #flights = new Map<string, Flight>();
  readonly #loading = new Map<string, Loading>();
  /** The keys that each open transaction will write when it commits. Undefined stands for all. */
  readonly #uncommitted = new WeakMap<object, Set<string | undefined>>();
  #writes = 0;

  constructor(store: GuardedCache) {
    this.store = store;
  }

  /** A transaction does not see an entry that it is going to replace or evict. */
  async get(key: string): Promise<string | undefined> {
    const transaction = commitSlot.get();
    const pending = transaction && this.#uncommitted.get(transaction);
    return pending?.has(key) || pending?.has(undefined) ? undefined : this.store.get(key);
  }

  /** The outcome of the call that is already finding this key, if it can be shared. */
  join(key: string): Promise<string | undefined> | undefined {
    const flight = this.#flights.get(key);
    if (!flight || commitSlot.get()) return undefined;
    // A method that reaches its own key again would wait for itself.
    for (let load = enclosingSlot.get(); load; load = load.outer)
      if (load.cache === this && load.key === key) return undefined;
    flight.joined = true;
    return flight.outcome;
  }

  /** Lets other callers join the task while it runs. What a transaction reads is its own, and is not shared. */
  lead<T>(key: string, task: () => Promise<T>, textOf: (result: T) => string | undefined): Promise<T> {
    if (commitSlot.get() || this.#flights.has(key)) return task();
    const done = enclosingSlot.run({ cache: this, key, outer: enclosingSlot.get() }, async () => {
      // Puts off the task until the flight is listed, where an eviction by the task itself can find it.
      await undefined;
      try {
        return await task();
      } finally {
        if (this.#flights.get(key) === flight) this.#flights.delete(key);
      }
    });
    const flight: Flight = {
      joined: false,
      outcome: done.then((result) => (flight.joined ? textOf(result) : undefined)),
    };
    // The leader reports a failure, whether or not anyone joins.
    flight.outcome.catch(() => undefined);
    this.#flights.set(key, flight);
    return done;
  }

  /**
   * Call this before the method runs, and the function that it returns afterwards, with the text to store if any. A
   * value is not stored if its key was written in between, since it may have been read before that change.
   */
  beginLoad(key: string): (text: string | undefined) => Promise<void> | undefined {
    const transaction = commitSlot.get();
    if (transaction) {
      // A rollback is never announced, so nothing may be kept for the key. Any write to the cache counts instead.
      const writes = this.#writes;
      return (text) => {
        if (text !== undefined) transaction.afterCommit(() => writes === this.#writes && this.store.fill(key, text));
        return undefined;
      };
    }
    const loading = this.#loading.get(key) ?? { count: 0, overtaken: false };
    this.#loading.set(key, loading);
    loading.count++;
    return (text) => {
      if (--loading.count === 0 && !loading.overtaken) this.#loading.delete(key);
      return text === undefined || loading.overtaken ? undefined : this.store.fill(key, text);
    };
  }

  put(key: string, text: string): Promise<void> | undefined {
    return this.#write(key, () => this.store.replace(key, text));
  }

  /** With no key, empties the cache. */
  evict(key: string | undefined): Promise<void> | undefined {
    return this.#write(key, () => this.store.evict(key));
  }

  #write(key: string | undefined, write: () => Promise<void>): Promise<void> | undefined {
    const now = (): Promise<void> => {
      this.#overtake(key);
      return write();
    };
    const transaction = commitSlot.get();
    if (!transaction) return now();
    transaction.afterCommit(now);
    this.#uncommitted.set(transaction, (this.#uncommitted.get(transaction) ?? new Set()).add(key));
    return undefined;
  }

  #overtake(key: string | undefined): void {
    this.#writes++;
    for (const each of key === undefined ? [...this.#flights.keys(), ...this.#loading.keys()] : [key]) {
      const loading = this.#loading.get(each);
      if (loading) loading.overtaken = true;
      this.#loading.delete(each);
      this.#flights.delete(each);
    }
  }
}
