import { AsyncLocalStorage } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import { type Context, context, type Span, SpanKind, SpanStatusCode, trace, type Tracer } from '@opentelemetry/api';
import type { QueryTrace, TransactionTrace } from '@vernal/jdbc/internal';

const SYSTEMS = { sqlite: 'sqlite', postgres: 'postgresql', mysql: 'mysql' };

/** The channels belong to the process, so its applications share one subscription, or each query would get two spans. */
let shared: { users: number; stop(): void } | undefined;

/** Makes a span for each transaction and query. Gives a function that stops it. */
export function traceDatabases(tracer: Tracer): () => void {
  const subscription = (shared ??= { users: 0, stop: subscribe(tracer) });
  subscription.users++;
  return () => {
    if (--subscription.users > 0) return;
    subscription.stop();
    shared = undefined;
  };
}

function subscribe(tracer: Tracer): () => void {
  const spans = new WeakMap<object, Span>();
  // A channel cannot change OpenTelemetry's context, only that of a storage bound to it.
  const transactions = new AsyncLocalStorage<{ readonly around: Context; readonly inside: Context }>();

  /** The transaction's span, unless the application has begun one of its own inside it. */
  const parent = (): Context => {
    const transaction = transactions.getStore();
    return transaction?.around === context.active() ? transaction.inside : context.active();
  };

  const transactionStart = channel('tracing:vernal.jdbc.transaction:start');
  transactionStart.bindStore(transactions, (message) => {
    const { name, dialect } = message as TransactionTrace;
    const attributes = { 'db.system.name': SYSTEMS[dialect] };
    const span = tracer.startSpan(name ? `transaction ${name}` : 'transaction', { attributes }, parent());
    spans.set(message as object, span);
    return { around: context.active(), inside: trace.setSpan(parent(), span) };
  });

  const startQuery = (message: unknown): void => {
    const { dialect, operation, sql } = message as QueryTrace;
    const name = operation.toUpperCase();
    const attributes = { 'db.system.name': SYSTEMS[dialect], 'db.operation.name': name, 'db.query.text': sql };
    spans.set(message as object, tracer.startSpan(name || 'query', { kind: SpanKind.CLIENT, attributes }, parent()));
  };

  const finish = (message: unknown): void => {
    const ended = message as { error?: Error; outcome?: string };
    const span = spans.get(ended);
    spans.delete(ended);
    if (ended.outcome) span?.setAttribute('db.transaction.outcome', ended.outcome);
    // The message is left out, since a database quotes the values that it refuses.
    if ('error' in ended)
      span?.setStatus({ code: SpanStatusCode.ERROR }).setAttribute('error.type', ended.error?.name ?? 'Error');
    span?.end();
  };
  // Work that throws before it has a promise has no `asyncEnd`.
  const finishIfThrown = (message: unknown): void => {
    if ('error' in (message as object)) finish(message);
  };

  const listeners = Object.entries({
    'query:start': startQuery,
    'query:end': finishIfThrown,
    'query:asyncEnd': finish,
    'transaction:end': finishIfThrown,
    'transaction:asyncEnd': finish,
  }).map(([event, listener]) => [channel(`tracing:vernal.jdbc.${event}`), listener] as const);
  for (const [each, listener] of listeners) each.subscribe(listener);
  return () => {
    transactionStart.unbindStore(transactions);
    for (const [each, listener] of listeners) each.unsubscribe(listener);
  };
}
