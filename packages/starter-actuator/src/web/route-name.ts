import type { WebExchange } from '@vernal/web';

/** The attribute under which the actuator notes its own route, since no handler mapping does. */
export const ENDPOINT_ROUTE = Symbol('vernal.actuator.route');

/** The pattern that served the request. It is never the path, of which a client can make any number. */
export function routeOf(exchange: WebExchange): string | undefined {
  return exchange.routePattern ?? (exchange.attributes.get(ENDPOINT_ROUTE) as string | undefined);
}
