import { typeOf } from '@vernal/core';
import { LRUCache } from 'lru-cache';

/** The recent failed logins under one key. */
export interface LoginFailures {
  readonly count: number;
  /** When the last one happened, in milliseconds since the epoch. */
  readonly lastAt: number;
}

/** Where a `LoginThrottle` counts failures. Keys are short, opaque and safe to use as they are. */
export interface LoginAttemptStore {
  get(key: string): Promise<LoginFailures | undefined>;
  /** Atomically adds one failure at this time, keeps the record for `ttlMillis` more, and gives what it was before. */
  addFailure(key: string, at: number, ttlMillis: number): Promise<LoginFailures | undefined>;
  delete(key: string): Promise<void>;
}

/** The token of {@link LoginAttemptStore}. */
export const LoginAttemptStore = typeOf<LoginAttemptStore>();

/** Counts in this process. When it is full, the record that was used least recently goes. */
export class InMemoryLoginAttemptStore implements LoginAttemptStore {
  readonly #records: LRUCache<string, LoginFailures & { expiresAt: number }>;

  constructor(maxEntries: number) {
    // `max` would allocate every slot at once; a size limit lets the cache start empty.
    this.#records = new LRUCache({ maxSize: maxEntries, sizeCalculation: () => 1 });
  }

  async get(key: string): Promise<LoginFailures | undefined> {
    return this.#current(key);
  }

  async addFailure(key: string, at: number, ttlMillis: number): Promise<LoginFailures | undefined> {
    const before = this.#current(key);
    this.#records.set(key, { count: (before?.count ?? 0) + 1, lastAt: at, expiresAt: at + ttlMillis });
    return before;
  }

  async delete(key: string): Promise<void> {
    this.#records.delete(key);
  }

  #current(key: string): LoginFailures | undefined {
    const record = this.#records.get(key);
    return record && record.expiresAt > Date.now() ? record : undefined;
  }
}
