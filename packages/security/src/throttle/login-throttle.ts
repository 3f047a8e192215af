import { createHash } from 'node:crypto';
import { Duration, VernalError } from '@vernal/core';
import {
  AuthenticationError,
  AuthenticationServiceError,
  LoginThrottledError,
} from '../authentication/authentication-errors.js';
import { InMemoryLoginAttemptStore, type LoginAttemptStore, type LoginFailures } from './login-attempt-store.js';

/** What a {@link LoginThrottle} can be given. */
export interface LoginThrottleOptions {
  /** How many failures for one username from one address cause no wait. The default is 5. */
  readonly freeAttempts?: number;
  /** The first wait, which doubles with each further failure. The default is one second. */
  readonly initialDelay?: Duration | string | number;
  /** The longest wait. The default is 15 minutes. */
  readonly maxDelay?: Duration | string | number;
  /** Shares the counts between processes. The default is this process's memory. */
  readonly store?: LoginAttemptStore;
  /** How many counts are kept in memory, when there is no `store`. The default is 100,000. */
  readonly maxEntries?: number;
}

interface Counter {
  readonly key: string;
  readonly free: number;
  readonly maxDelay: number;
}

// The count for a username from all addresses together is lenient, since a stranger can raise it to annoy its owner.
const ACCOUNT_ATTEMPTS_FACTOR = 10;
const ACCOUNT_MAX_DELAY = 60_000;
const REMEMBERED_DELAYS = 4;

/** Makes repeated failed logins wait, whether or not the user exists. */
export class LoginThrottle {
  readonly #store: LoginAttemptStore;
  readonly #free: number;
  readonly #initialDelay: number;
  readonly #maxDelay: number;

  constructor(options: LoginThrottleOptions = {}) {
    this.#store = options.store ?? new InMemoryLoginAttemptStore(options.maxEntries ?? 100_000);
    this.#free = options.freeAttempts ?? 5;
    this.#initialDelay = Duration.of(options.initialDelay ?? '1s').toMillis();
    this.#maxDelay = Duration.of(options.maxDelay ?? '15m').toMillis();
    if (!(this.#free >= 1 && this.#initialDelay > 0 && this.#maxDelay >= this.#initialDelay)) {
      throw new VernalError(
        'SECURITY_MISCONFIGURED',
        'A login throttle needs freeAttempts of at least 1, a positive initialDelay, and a maxDelay no shorter than that.',
      );
    }
  }

  /** Runs a login attempt, unless it comes too soon. An `AuthenticationError` from it counts as a failure. */
  async guard<T>(username: string, address: string | undefined, attempt: () => Promise<T>): Promise<T> {
    const counters = this.#countersFor(username, address);
    await this.#consult(counters, (key) => this.#store.get(key));

    // Guesses sent together all pass the first look. So each looks again when it ends, and past the limit a right
    // guess gets the same answer as a wrong one.
    let result: T;
    try {
      result = await attempt();
    } catch (error) {
      if (!(error instanceof AuthenticationError)) throw error;
      await this.#consult(counters, (key) =>
        this.#store.addFailure(key, Date.now(), this.#maxDelay * REMEMBERED_DELAYS),
      );
      throw error;
    }
    const [fromHere] = await this.#consult(counters, (key) => this.#store.get(key));
    // The count from all addresses only ever expires: someone who owns a similar name must not be able to reset it.
    if (fromHere) await this.#consult(counters.slice(0, 1), (key) => this.#store.delete(key).then(() => undefined));
    return result;
  }

  #countersFor(username: string, address: string | undefined): Counter[] {
    // Many databases ignore case, accents and trailing spaces, so those spellings must share a count.
    const name = username
      .normalize('NFKD')
      .replace(/[\p{M}\p{C}\s]/gu, '')
      .toLowerCase();
    const keyOf = (...parts: string[]): string =>
      createHash('sha256').update(JSON.stringify(parts)).digest('base64url');
    return [
      { key: keyOf(name, address ?? ''), free: this.#free, maxDelay: this.#maxDelay },
      {
        key: keyOf(name),
        free: this.#free * ACCOUNT_ATTEMPTS_FACTOR,
        maxDelay: Math.min(this.#maxDelay, ACCOUNT_MAX_DELAY),
      },
    ];
  }

  /** Runs a store operation for each counter, and throws if what comes back says to wait. */
  async #consult(
    counters: readonly Counter[],
    operation: (key: string) => Promise<LoginFailures | undefined>,
  ): Promise<(LoginFailures | undefined)[]> {
    const records = await Promise.all(counters.map(({ key }) => operation(key))).catch((error: unknown) => {
      throw new AuthenticationServiceError('The store that counts failed logins cannot be reached.', error);
    });
    const wait = Math.max(...counters.map((counter, index) => this.#waitFor(counter, records[index])));
    if (wait > 0) throw new LoginThrottledError(Math.ceil(wait / 1000));
    return records;
  }

  #waitFor({ free, maxDelay }: Counter, failures: LoginFailures | undefined): number {
    if (!failures || failures.count < free) return 0;
    return failures.lastAt + Math.min(maxDelay, this.#initialDelay * 2 ** (failures.count - free)) - Date.now();
  }
}
