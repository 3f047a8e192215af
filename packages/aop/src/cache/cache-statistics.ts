import { typeOf } from '@vernal/core';

/** What has happened to one cache in this process since it started. */
export interface CacheCounts {
  /** Calls that were answered without running the method. */
  readonly hits: number;
  readonly misses: number;
  readonly puts: number;
  /** Evictions that `@CacheEvict` asked for. Entries that a store drops by itself are not counted. */
  readonly evictions: number;
  /** Operations that the store failed. */
  readonly errors: number;
}

/** Counts the use of each cache, whatever its store. It is a bean wherever caching is on. */
export interface CacheStatistics {
  /** The counts at this moment, by the cache's name. */
  snapshot(): Map<string, CacheCounts>;
}

/** The token of {@link CacheStatistics}. */
export const CacheStatistics = typeOf<CacheStatistics>();
