import { Duration } from '@vernal/core';
import type { LRUCache } from 'lru-cache';
import { AopConfigError } from '../advice-error.js';
import type { Cache, CacheManager } from './cache-manager.js';

/** The bounds of an in-memory cache. */
export interface InMemoryCacheLimits {
  /** How many entries it holds before it drops the least recently used. The default is 10,000. */
  readonly maximumSize?: number;
  /** How long an entry lives once it is written, such as `30s`. The default is ten minutes. */
  readonly timeToLive?: Duration | string | number;
}

/** The bounds of every cache, and of particular ones by name. */
export interface InMemoryCacheOptions extends InMemoryCacheLimits {
  readonly caches?: Readonly<Record<string, InMemoryCacheLimits>>;
}

interface Bounds {
  readonly max: number;
  readonly ttl: number;
}

/** Keeps caches in this process, each bounded in size and age. */
export class InMemoryCacheManager implements CacheManager {
  readonly #defaults: Bounds;
  readonly #bounds = new Map<string, Bounds>();
  readonly #caches = new Map<string, Cache>();

  constructor(options: InMemoryCacheOptions = {}) {
    this.#defaults = boundsOf(options, { max: 10_000, ttl: 600_000 });
    for (const [name, limits] of Object.entries(options.caches ?? {}))
      this.#bounds.set(name, boundsOf(limits, this.#defaults));
  }

  getCache(name: string): Cache {
    let cache = this.#caches.get(name);
    if (!cache) this.#caches.set(name, (cache = lruCache(this.#bounds.get(name) ?? this.#defaults)));
    return cache;
  }

  getCacheNames(): Iterable<string> {
    return this.#caches.keys();
  }
}

function boundsOf({ maximumSize, timeToLive }: InMemoryCacheLimits, defaults: Bounds): Bounds {
  const max = maximumSize ?? defaults.max;
  const ttl = Duration.of(timeToLive ?? defaults.ttl).toMillis();
  if (!Number.isSafeInteger(max) || max < 1)
    throw new AopConfigError(`The maximum size of a cache must be a whole number above zero, not ${max}.`);
  if (ttl < 1) throw new AopConfigError(`The time to live of a cache must be above zero, not ${String(timeToLive)}.`);
  return { max, ttl };
}

function lruCache({ max, ttl }: Bounds): Cache {
  // Counting entries by `maxSize` spares the memory that `max` would reserve at once.
  const options = { maxSize: max, sizeCalculation: (): number => 1, ttl, ttlResolution: 0 };
  const store: Promise<LRUCache<string, string>> = import('lru-cache').then(({ LRUCache }) => new LRUCache(options));
  return {
    get: async (key) => (await store).get(key),
    put: async (key, value) => void (await store).set(key, value),
    evict: async (key) => void (await store).delete(key),
    clear: async () => (await store).clear(),
  };
}
