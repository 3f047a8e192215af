import type { Type } from '@vernal/core';
import type { RedisConnection } from './redis-connection.js';

/** The actuator's `HealthIndicator`, by its identity alone, so that this starter needs no actuator. */
export const HEALTH_INDICATOR: Type = {
  kind: 'object-type',
  id: '@vernal/starter-actuator#HealthIndicator',
  name: 'HealthIndicator',
};

/** Up while Redis answers. The actuator takes a rejection for down. */
export class RedisHealthIndicator {
  constructor(private readonly redis: RedisConnection) {}

  async health(): Promise<{ status: 'UP'; details: { address: string } }> {
    await this.redis.send('PING');
    return { status: 'UP', details: { address: this.redis.address } };
  }
}
