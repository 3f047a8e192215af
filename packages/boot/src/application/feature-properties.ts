// Packages below Boot read these keys from the environment themselves, and have their own defaults. They are declared
// here so that they too are checked at start, and listed.
import type { Duration } from '@vernal/core';
import { ConfigurationProperties } from '../properties/configuration-properties.js';

interface TaskSettings {
  shutdown?: {
    /** How long a shutdown waits for `@Async` calls (`execution`) or `@Scheduled` runs (`scheduling`). If not set, 30 seconds. */
    awaitTerminationPeriod?: Duration;
  };
}

@ConfigurationProperties('vernal.task')
export class TaskProperties {
  execution?: TaskSettings;
  scheduling?: TaskSettings;
}

@ConfigurationProperties('vernal.cache')
export class CacheProperties {
  /** How long a cached value is kept. If not set, 10 minutes. */
  timeToLive?: Duration;
  /** How many entries each cache keeps in memory. If not set, 10,000. */
  maximumSize?: number;
}

@ConfigurationProperties('vernal.data.web.pageable')
export class PageableProperties {
  /** The size of a page for a request that gives none. If not set, 20. */
  defaultPageSize?: number;
  /** The largest page that a request may ask for. If not set, 2,000. */
  maxPageSize?: number;
  /** Whether a request calls the first page 1, and not 0. */
  oneIndexedParameters?: boolean;
}
