import { type Type, typeOf } from '@vernal/core';

/** `DOWN` and `OUT_OF_SERVICE` are served as 503. */
export type HealthStatus = 'UP' | 'DOWN' | 'OUT_OF_SERVICE' | 'UNKNOWN';

/** The state of one part of an application. */
export interface Health {
  readonly status: HealthStatus;
  /** Shown only under `management.endpoint.health.show-details=always`. */
  readonly details?: Readonly<Record<string, unknown>>;
}

/** A bean that counts towards `/actuator/health`, under its name less `HealthIndicator`. Throwing means `DOWN`. */
export interface HealthIndicator {
  health(): Health | Promise<Health>;
}

/** The token of {@link HealthIndicator}. */
export const HealthIndicator: Type<HealthIndicator> = typeOf<HealthIndicator>();
