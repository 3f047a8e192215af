import type { ConfigurableBeanFactory, DisposableBean, SmartInitializingSingleton } from '@vernal/core';

/** Where OpenTelemetry's API keeps what an SDK registers. Looking there spares loading the API for nothing. */
const REGISTRATIONS = Symbol.for('opentelemetry.js.api.1');

/** Makes spans if an SDK has been registered by the time that every bean exists. */
export class Tracing implements SmartInitializingSingleton, DisposableBean {
  #stops: (() => void)[] = [];

  constructor(private readonly factory: ConfigurableBeanFactory) {}

  async afterSingletonsInstantiated(): Promise<void> {
    if (!(globalThis as { [REGISTRATIONS]?: { trace?: unknown } })[REGISTRATIONS]?.trace) return;
    const { trace } = await import('@opentelemetry/api');
    const { traceRequests } = await import('./request-spans.js');
    const { traceDatabases } = await import('./database-spans.js');
    const tracer = trace.getTracer('vernal');
    this.#stops = [traceRequests(tracer, this.factory), traceDatabases(tracer)];
  }

  destroy(): void {
    for (const stop of this.#stops.splice(0)) stop();
  }
}
