import {
  context,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import {
  requestEndChannel,
  type RequestEndMessage,
  requestStartChannel,
  type RequestStartMessage,
} from '@vernal/web/internal';
import { routeOf } from '../web/route-name.js';

/** Makes a span for each request that the factory serves. Gives a function that stops it. */
export function traceRequests(tracer: Tracer, factory: object): () => void {
  const spans = new WeakMap<object, Span>();

  const onStart = (published: unknown): void => {
    const message = published as RequestStartMessage;
    if (message.factory !== factory) return;
    const { request, path } = message.exchange;
    // OpenTelemetry's own HTTP instrumentation may have begun the server's span already.
    const nested = trace.getActiveSpan()?.isRecording() === true && kindOf(trace.getActiveSpan()) === SpanKind.SERVER;
    const parent = nested ? context.active() : propagation.extract(ROOT_CONTEXT, request.headers);
    const attributes = { 'http.request.method': request.method, 'url.path': path.raw };
    const span = tracer.startSpan(
      request.method,
      { kind: nested ? SpanKind.INTERNAL : SpanKind.SERVER, attributes },
      parent,
    );
    spans.set(message.exchange, span);
    const { around = (serve) => serve() } = message;
    message.around = (serve) => context.with(trace.setSpan(parent, span), () => around(serve));
  };

  const onEnd = (published: unknown): void => {
    const { exchange, error } = published as RequestEndMessage;
    const span = spans.get(exchange);
    if (!span) return;
    const route = routeOf(exchange);
    const { statusCode, headersSent } = exchange.response;
    if (route) span.updateName(`${exchange.request.method} ${route}`).setAttribute('http.route', route);
    if (headersSent) span.setAttribute('http.response.status_code', statusCode);
    if (statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
    if (statusCode >= 500 && error) span.recordException(error as Error);
    span.end();
  };

  requestStartChannel.subscribe(onStart);
  requestEndChannel.subscribe(onEnd);
  return () => {
    requestStartChannel.unsubscribe(onStart);
    requestEndChannel.unsubscribe(onEnd);
  };
}

/** The API does not tell a span's kind, though every SDK's span has it. */
function kindOf(span: Span | undefined): SpanKind | undefined {
  return (span as { kind?: SpanKind } | undefined)?.kind;
}
