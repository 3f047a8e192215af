import type { LoginAttemptStore, LoginFailures } from '@vernal/security';
import type { RedisConnection } from '../connection/redis-connection.js';

type StoredFailures = [count: string | null, lastAt: string | null];

const ADD_FAILURE = `
  local before = redis.call('HMGET', KEYS[1], 'count', 'lastAt')
  redis.call('HINCRBY', KEYS[1], 'count', 1)
  redis.call('HSET', KEYS[1], 'lastAt', ARGV[1])
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
  return before`;

/** Counts failed logins across processes, so that more processes do not allow more guesses. */
export class RedisLoginAttemptStore implements LoginAttemptStore {
  constructor(private readonly redis: RedisConnection) {}

  async get(key: string): Promise<LoginFailures | undefined> {
    return failuresOf(await this.redis.send<StoredFailures>('HMGET', this.#key(key), 'count', 'lastAt'));
  }

  async addFailure(key: string, at: number, ttlMillis: number): Promise<LoginFailures | undefined> {
    return failuresOf(await this.redis.run<StoredFailures>(ADD_FAILURE, [this.#key(key)], [at, Math.ceil(ttlMillis)]));
  }

  async delete(key: string): Promise<void> {
    await this.redis.send('DEL', this.#key(key));
  }

  #key(key: string): string {
    return this.redis.key('login', key);
  }
}

function failuresOf([count, lastAt]: StoredFailures): LoginFailures | undefined {
  return count === null ? undefined : { count: Number(count), lastAt: Number(lastAt) };
}
