import type { SessionFields, SessionStore } from '@vernal/web';
import type { RedisConnection } from '../connection/redis-connection.js';

// ARGV: the time to live, the number of fields to set, those fields and their values, and the fields to remove.
const WRITE = `
  local removals = 3 + 2 * tonumber(ARGV[2])
  for i = 3, removals - 1, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  for i = removals, #ARGV do redis.call('HDEL', KEYS[1], ARGV[i]) end
  redis.call('PEXPIRE', KEYS[1], ARGV[1])
  return 1`;
const CREATE = `redis.call('DEL', KEYS[1]) ${WRITE}`;
const UPDATE = `if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end ${WRITE}`;

/** Keeps each session as a hash, so that two requests that change different attributes both keep their change. */
export class RedisSessionStore implements SessionStore {
  constructor(private readonly redis: RedisConnection) {}

  async load(id: string): Promise<SessionFields | undefined> {
    const flat = await this.redis.send<string[]>('HGETALL', this.#key(id));
    if (flat.length === 0) return undefined;
    return Object.fromEntries(flat.flatMap((field, index) => (index % 2 === 0 ? [[field, flat[index + 1]!]] : [])));
  }

  async create(id: string, fields: SessionFields, ttlMillis: number): Promise<void> {
    await this.#write(CREATE, id, fields, ttlMillis);
  }

  update(id: string, changes: Readonly<Record<string, string | null>>, ttlMillis: number): Promise<boolean> {
    return this.#write(UPDATE, id, changes, ttlMillis);
  }

  async delete(id: string): Promise<void> {
    await this.redis.send('DEL', this.#key(id));
  }

  async #write(
    script: string,
    id: string,
    changes: Readonly<Record<string, string | null>>,
    ttlMillis: number,
  ): Promise<boolean> {
    const entries = Object.entries(changes);
    const set = entries.filter((entry): entry is [string, string] => entry[1] !== null);
    const removed = entries.filter(([, value]) => value === null).map(([field]) => field);
    const args = [Math.ceil(ttlMillis), set.length, ...set.flat(), ...removed];
    return (await this.redis.run<number>(script, [this.#key(id)], args)) === 1;
  }

  #key(id: string): string {
    return this.redis.key('session', id);
  }
}
