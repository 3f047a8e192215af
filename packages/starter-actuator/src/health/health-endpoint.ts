import type { Duration, Logger } from '@vernal/core';
import { EMPTY_CONTEXT, messageOf, runInContext } from '@vernal/core/internal';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { HealthSettings } from '../management-properties.js';
import { resolveGroups } from './health-groups.js';
import type { Health, HealthIndicator, HealthStatus } from './health-indicator.js';

const WORST_FIRST: readonly HealthStatus[] = ['DOWN', 'OUT_OF_SERVICE', 'UP', 'UNKNOWN'];

export function healthEndpoint(
  indicators: ReadonlyMap<string, HealthIndicator>,
  settings: HealthSettings,
  logger: Logger,
): Endpoint {
  const all = [...indicators.keys()];
  const groups = resolveGroups(settings.group, all);
  const checks = new Map(
    [...indicators].map(([name, indicator]) => [name, sharedCheck(name, indicator, settings.timeout, logger)]),
  );
  const detailed = settings.showDetails === 'always';
  return {
    async read(selector) {
      const single = detailed && selector !== undefined && !groups.has(selector) && checks.has(selector);
      const names = selector === undefined ? all : single ? [selector] : groups.get(selector);
      if (!names) return undefined;
      const results = await Promise.all(names.map(async (name) => [name, await checks.get(name)!()] as const));
      const status = WORST_FIRST.find((each) => results.some(([, health]) => health.status === each)) ?? 'UP';
      const summary = detailed ? { status, components: Object.fromEntries(results) } : { status };
      return {
        status: status === 'DOWN' || status === 'OUT_OF_SERVICE' ? 503 : 200,
        body: single ? results[0]![1] : summary,
      };
    },
  };
}

/** Anyone may ask for health, so requests that overlap share one check, and cannot use up a pool between them. */
function sharedCheck(
  name: string,
  indicator: HealthIndicator,
  timeout: Duration,
  logger: Logger,
): () => Promise<Health> {
  let running: Promise<Health> | undefined;
  const check = async (): Promise<Health> => {
    let timer: NodeJS.Timeout | undefined;
    const overrun = new Promise<Health>((resolve) => {
      timer = setTimeout(resolve, timeout.toMillis(), {
        status: 'DOWN',
        details: { error: `No answer within ${timeout}` },
      }).unref();
    });
    try {
      const { status, details } = await Promise.race([indicator.health(), overrun]);
      return WORST_FIRST.includes(status)
        ? { status, details }
        : { status: 'DOWN', details: { error: `${status} is not a status` } };
    } catch (error) {
      logger.warn(`The health indicator '${name}' failed`, { error });
      return { status: 'DOWN', details: { error: messageOf(error) } };
    } finally {
      clearTimeout(timer);
    }
  };
  // A shared check must not run as whoever happened to ask first.
  return () => (running ??= runInContext(EMPTY_CONTEXT, check).finally(() => (running = undefined)));
}
