import type { Cache, CacheManager } from '@vernal/aop';
import type { RedisConnection } from '../connection/redis-connection.js';
import { NOW } from './lua.js';

/** What bounds each cache. */
export interface CacheLimits {
  readonly maximumSize: number;
  /** In milliseconds. */
  readonly timeToLive: number;
}

// A cache is a hash of its values and a sorted set of when each was put. That makes clearing it one quick, atomic
// command, where a key for each entry would need a scan of every session and cache in the database.
// In each script ARGV begins with the entry's key and the time to live.
const GET = `${NOW}
  local put = redis.call('ZSCORE', KEYS[2], ARGV[1])
  if not put or put + ARGV[2] <= now then return false end
  return redis.call('HGET', KEYS[1], ARGV[1])`;
// Redis may drop one of the two keys when it is short of memory, so a mismatch empties the cache. Each put removes at
// most a hundred old entries, which keeps the script short.
const PUT = `${NOW}
  if redis.call('HLEN', KEYS[1]) ~= redis.call('ZCARD', KEYS[2]) then redis.call('UNLINK', KEYS[1], KEYS[2]) end
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[3])
  redis.call('ZADD', KEYS[2], string.format('%d.%03d', now, time[2] % 1000), ARGV[1])
  local expired = redis.call('ZCOUNT', KEYS[2], '-inf', string.format('%d', now - ARGV[2]))
  local surplus = math.min(100, math.max(expired, redis.call('ZCARD', KEYS[2]) - ARGV[4]))
  if surplus > 0 then
    local oldest = redis.call('ZRANGE', KEYS[2], 0, surplus - 1)
    redis.call('HDEL', KEYS[1], unpack(oldest))
    redis.call('ZREM', KEYS[2], unpack(oldest))
  end
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
  redis.call('PEXPIRE', KEYS[2], ARGV[2])`;
const EVICT = `
  redis.call('HDEL', KEYS[1], ARGV[1])
  redis.call('ZREM', KEYS[2], ARGV[1])`;

/** Keeps caches in Redis, so that every process sees each put and eviction. */
export class RedisCacheManager implements CacheManager {
  readonly #caches = new Map<string, RedisCache>();

  constructor(
    private readonly redis: RedisConnection,
    private readonly limits: CacheLimits,
  ) {
    // If this fails too, the cache stays suspect, and its next use or the next recovery tries again.
    redis.onRecovery(() => this.#caches.forEach((cache) => void cache.clearIfSuspect().catch(() => undefined)));
  }

  getCache(name: string): Cache {
    let cache = this.#caches.get(name);
    if (!cache) this.#caches.set(name, (cache = new RedisCache(this.redis, name, this.limits)));
    return cache;
  }

  getCacheNames(): Iterable<string> {
    return this.#caches.keys();
  }
}

class RedisCache implements Cache {
  readonly #keys: readonly string[];
  /** A write was lost, so Redis may come back holding a value that is out of date. */
  #suspect = false;

  constructor(
    private readonly redis: RedisConnection,
    name: string,
    private readonly limits: CacheLimits,
  ) {
    this.#keys = [redis.key('cache', name), redis.key('cache-times', name)];
  }

  async get(key: string): Promise<string | undefined> {
    if (this.#suspect) await this.clear();
    return (await this.redis.run<string | null>(GET, this.#keys, [key, this.limits.timeToLive])) ?? undefined;
  }

  put(key: string, value: string): Promise<void> {
    const { timeToLive, maximumSize } = this.limits;
    return this.#write(this.redis.run(PUT, this.#keys, [key, timeToLive, value, maximumSize]));
  }

  evict(key: string): Promise<void> {
    return this.#write(this.redis.run(EVICT, this.#keys, [key]));
  }

  clear(): Promise<void> {
    this.#suspect = false;
    return this.#write(this.redis.send('UNLINK', ...this.#keys));
  }

  async clearIfSuspect(): Promise<void> {
    if (this.#suspect) await this.clear();
  }

  async #write(reply: Promise<unknown>): Promise<void> {
    try {
      await reply;
    } catch (error) {
      this.#suspect = true;
      throw error;
    }
  }
}
