import { typeOf } from '@vernal/core';

/**
 * One named store of text. Keys and values arrive encoded, and the store decides how long an entry lives. A store that
 * cannot be reached should reject promptly: the method then runs uncached.
 */
export interface Cache {
  /** The entry, or undefined if there is none. */
  get(key: string): Promise<string | undefined>;
  put(key: string, value: string): Promise<void>;
  evict(key: string): Promise<void>;
  /** Removes every entry of this cache, and of no other. */
  clear(): Promise<void>;
}

/** Keeps the caches that `@Cacheable` and its kin use. A bean of this type replaces the in-memory default. */
export interface CacheManager {
  /** The cache of this name, made if need be. */
  getCache(name: string): Cache;
  /** The names of the caches that have been asked for. */
  getCacheNames(): Iterable<string>;
}

/** The token of {@link CacheManager}. */
export const CacheManager = typeOf<CacheManager>();
