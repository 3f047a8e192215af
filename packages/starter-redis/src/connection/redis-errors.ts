import { VernalError } from '@vernal/core';

/** Redis cannot be reached, or did not answer in time. */
export class RedisConnectionFailureError extends VernalError {
  constructor(address: string, reason: string) {
    super('REDIS_UNAVAILABLE', `Redis at ${address} is not available: ${reason}`);
  }
}
