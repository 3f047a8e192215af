import { randomUUID } from 'node:crypto';
import type { ScheduledRun, SchedulerLease, SchedulerLock } from '@vernal/context';
import type { Logger } from '@vernal/core';
import type { RedisConnection } from '../connection/redis-connection.js';
import { NOW } from './lua.js';

/** How long a run is remembered, so that a process whose clock or timer is behind does not make it again. */
const MEMORY = 3_600_000;

// A task's hash holds the latest run that was granted (`due`), who holds it, and when the next may start (`free`).
// In each script ARGV begins with the owner, how long from now the task is taken, and how long to keep the hash.
const HOLD = `
  redis.call('HSET', KEYS[1], 'owner', ARGV[1], 'free', string.format('%d', now + ARGV[2]))
  redis.call('PEXPIRE', KEYS[1], ARGV[3])
  return 1`;
const ACQUIRE = `${NOW}
  local last = redis.call('HMGET', KEYS[1], 'due', 'free')
  if last[1] and (tonumber(last[1]) >= tonumber(ARGV[4]) or tonumber(last[2]) > now) then return 0 end
  redis.call('HSET', KEYS[1], 'due', ARGV[4]) ${HOLD}`;
const EXTEND = `${NOW}
  if redis.call('HGET', KEYS[1], 'owner') ~= ARGV[1] then return 0 end ${HOLD}`;

/** Grants each run once. A lease is renewed while its run lasts, and lapses if its process dies. */
export class RedisSchedulerLock implements SchedulerLock {
  constructor(
    private readonly redis: RedisConnection,
    private readonly leaseMillis: number,
    private readonly logger: Logger,
  ) {}

  async tryAcquire({ task, due, pause }: ScheduledRun): Promise<SchedulerLease | undefined> {
    const keys = [this.redis.key('schedule', task)];
    const owner = randomUUID();
    const hold = async (script: string, millis: number): Promise<boolean> =>
      (await this.redis.run<number>(script, keys, [owner, millis, millis + MEMORY, due])) === 1;
    if (!(await hold(ACQUIRE, this.leaseMillis))) return undefined;

    const renewal = setInterval(() => {
      // The connection reports an outage itself, and the next renewal may be in time.
      void hold(EXTEND, this.leaseMillis).then(
        (held) => held || lost(),
        () => undefined,
      );
    }, this.leaseMillis / 3).unref();
    const lost = (): void => {
      clearInterval(renewal);
      this.logger.warn(`${task}() lost its lease while running, so its next run may start on another process.`);
    };
    return {
      async release() {
        clearInterval(renewal);
        await hold(EXTEND, pause);
      },
    };
  }
}
