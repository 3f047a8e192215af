import type { Logger } from '@vernal/core';
import { EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import type { Cache } from './cache-manager.js';

const RETRY_MILLIS = 1000;

/** A cache whose store may be down. It never rejects, and never serves an entry that it failed to replace or evict. */
export class GuardedCache {
  readonly counts = { hits: 0, misses: 0, puts: 0, evictions: 0, errors: 0 };
  readonly name: string;
  readonly #store: () => Promise<Cache>;
  readonly #logger: Logger;
  /** How many invalidations the store has missed, and how many of those a later clearing has made good. */
  #missed = 0;
  #repaired = 0;
  #retry: NodeJS.Timeout | undefined;
  #down = false;
  #closed = false;

  constructor(name: string, store: () => Promise<Cache>, logger: Logger) {
    this.name = name;
    this.#store = store;
    this.#logger = logger;
  }

  async get(key: string): Promise<string | undefined> {
    if (this.#missed > this.#repaired && !(await this.#repair())) return undefined;
    let text: string | undefined;
    await this.#attempt(async (store) => (text = (await store.get(key)) ?? undefined));
    return text;
  }

  /** Stores a loaded value. Nothing is lost if that fails. */
  async fill(key: string, text: string): Promise<void> {
    if (!this.#down && (await this.#attempt((store) => store.put(key, text)))) this.counts.puts++;
  }

  async replace(key: string, text: string): Promise<void> {
    if (await this.#invalidate((store) => store.put(key, text))) this.counts.puts++;
  }

  /** With no key, empties the cache. */
  async evict(key: string | undefined): Promise<void> {
    if (await this.#invalidate((store) => (key === undefined ? store.clear() : store.evict(key))))
      this.counts.evictions++;
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#retry);
  }

  async #invalidate(operation: (store: Cache) => Promise<void>): Promise<boolean> {
    if (await this.#attempt(operation)) return true;
    this.#missed++;
    this.#repairLater();
    return false;
  }

  async #repair(): Promise<boolean> {
    const missed = this.#missed;
    if (await this.#attempt((store) => store.clear())) this.#repaired = Math.max(this.#repaired, missed);
    return this.#missed === this.#repaired;
  }

  /** Other processes read the same store, so the repair cannot wait for this one's next call. */
  #repairLater(): void {
    if (this.#retry || this.#closed) return;
    const retry = async (): Promise<void> => {
      if (this.#missed > this.#repaired) await this.#repair();
      this.#retry = undefined;
      if (this.#missed > this.#repaired) this.#repairLater();
    };
    this.#retry = runInContext(EMPTY_CONTEXT, () => setTimeout(() => void retry(), RETRY_MILLIS).unref());
  }

  async #attempt(operation: (store: Cache) => Promise<unknown>): Promise<boolean> {
    try {
      await operation(await this.#store());
      if (this.#down) this.#logger.info(`The cache '${this.name}' works again.`);
      this.#down = false;
      return true;
    } catch (error) {
      this.counts.errors++;
      if (!this.#down) this.#logger.warn(`The cache '${this.name}' failed, so its methods run uncached.`, { error });
      this.#down = true;
      return false;
    }
  }
}
