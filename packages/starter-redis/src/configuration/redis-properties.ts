import { ConfigurationProperties } from '@vernal/boot';
import { Duration } from '@vernal/core';

/** How to reach Redis. */
@ConfigurationProperties('vernal.redis')
export class RedisProperties {
  /** Such as `redis://user:password@host:6379/0`, or `rediss://` for TLS. Without it, Redis is not used. */
  url = '';
  /** Begins every key. Give each application on one Redis its own. */
  keyPrefix = 'vernal:';
  /** The longest wait for a reply. */
  timeout: Duration = Duration.of('1s');
  /** The longest wait for a connection. */
  connectTimeout: Duration = Duration.of('2s');
  /** How long a process that dies during a `@Scheduled` run keeps the others from the next. */
  schedulerLease: Duration = Duration.of('30s');
}
