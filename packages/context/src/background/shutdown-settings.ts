import { Duration, type Environment, VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';

/** Schedules stop after a web server has drained, and before the `Lifecycle` beans that their runs may use. */
export const SCHEDULING_PHASE = 2 ** 30;

/** How long a shutdown waits for `@Async` calls (`execution`) or for `@Scheduled` runs (`scheduling`). */
export function shutdownPatience(environment: Environment, kind: 'execution' | 'scheduling'): number {
  const key = `vernal.task.${kind}.shutdown.await-termination-period`;
  try {
    return Duration.of(environment.getProperty(key, '30s')).toMillis();
  } catch (cause) {
    throw new VernalError('PROPERTY_INVALID', `${key} cannot be used: ${messageOf(cause)}`, { cause });
  }
}
