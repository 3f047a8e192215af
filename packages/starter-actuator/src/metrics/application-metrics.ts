import { createRequire } from 'node:module';
import type { CacheCounts, CacheStatistics } from '@vernal/aop';
import { type ConfigurableBeanFactory, typeOf } from '@vernal/core';
import type { DataSource } from '@vernal/jdbc';
import { requestEndChannel, type RequestEndMessage } from '@vernal/web/internal';
import type * as Prometheus from 'prom-client';
import { routeOf } from '../web/route-name.js';

const OUTCOMES = ['UNKNOWN', 'INFORMATIONAL', 'SUCCESS', 'REDIRECTION', 'CLIENT_ERROR', 'SERVER_ERROR'];

/** Loaded on demand, since most applications serve health alone. */
export function prometheus(): typeof Prometheus {
  return createRequire(import.meta.url)('prom-client') as typeof Prometheus;
}

/** Registers the metrics of the process, the requests, the pools and the caches. Gives a function that stops counting. */
export function collectMetrics(registry: Prometheus.Registry, factory: ConfigurableBeanFactory): () => void {
  prometheus().collectDefaultMetrics({ register: registry });
  registerPools(registry, factory);
  registerCaches(registry, factory);
  return countRequests(registry, factory);
}

function countRequests(registry: Prometheus.Registry, factory: ConfigurableBeanFactory): () => void {
  const requests = new (prometheus().Histogram)({
    name: 'http_server_requests_seconds',
    help: 'How long HTTP requests took',
    labelNames: ['method', 'uri', 'status', 'outcome'],
    registers: [registry],
  });
  const onEnd = (message: unknown): void => {
    const { exchange, factory: servedBy, durationMillis, aborted } = message as RequestEndMessage;
    if (servedBy !== factory) return;
    const { request, response } = exchange;
    // A client that left before the headers were sent got no status at all.
    const status = aborted && !response.headersSent ? 0 : response.statusCode;
    const uri = routeOf(exchange) ?? (status === 404 ? 'NOT_FOUND' : 'UNKNOWN');
    const outcome = OUTCOMES[Math.floor(status / 100)] ?? 'UNKNOWN';
    requests.observe({ method: request.method, uri, status: status || 'UNKNOWN', outcome }, durationMillis / 1000);
  };
  requestEndChannel.subscribe(onEnd);
  return () => requestEndChannel.unsubscribe(onEnd);
}

function registerPools(registry: Prometheus.Registry, factory: ConfigurableBeanFactory): void {
  const names = factory.getBeanNamesForType(typeOf<DataSource>());
  if (names.length === 0) return;
  const helps = {
    active: 'Connections in use',
    idle: 'Connections that are open and free',
    pending: 'Callers waiting for a connection',
    max: 'The most connections that the pool opens',
  };
  for (const state of ['active', 'idle', 'pending', 'max'] as const) {
    new (prometheus().Gauge)({
      name: `jdbc_connections_${state}`,
      help: helps[state],
      labelNames: ['name'],
      registers: [registry],
      async collect() {
        for (const name of names) this.set({ name }, (await factory.getBeanAsync<DataSource>(name)).statistics[state]);
      },
    });
  }
}

function registerCaches(registry: Prometheus.Registry, factory: ConfigurableBeanFactory): void {
  const [bean] = factory.getBeanNamesForType(typeOf<CacheStatistics>());
  if (bean === undefined) return;
  const counter = (
    name: string,
    help: string,
    series: [count: keyof CacheCounts, labels?: { result: string }][],
  ): unknown =>
    new (prometheus().Counter)({
      name,
      help,
      labelNames: ['cache', 'result'],
      registers: [registry],
      collect() {
        // The totals are kept by the caches, and a counter can only be added to.
        this.reset();
        for (const [cache, counts] of factory.getBean<CacheStatistics>(bean).snapshot()) {
          for (const [count, labels] of series) this.inc({ cache, ...labels }, counts[count]);
        }
      },
    });
  counter('cache_gets_total', 'Cache lookups', [
    ['hits', { result: 'hit' }],
    ['misses', { result: 'miss' }],
  ]);
  counter('cache_puts_total', 'Entries written to a cache', [['puts']]);
  counter('cache_evictions_total', 'Evictions that the application asked for', [['evictions']]);
  counter('cache_errors_total', 'Operations that the store failed', [['errors']]);
}
