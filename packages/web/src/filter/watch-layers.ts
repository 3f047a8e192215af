import { currentContext } from '@vernal/core/internal';
import type { NextFunction, Request, Response } from 'express';
import type { Exchange } from '../exchange/exchange.js';
import { EXCHANGE } from '../exchange/web-exchange.js';
import { resume } from './filter-chain.js';
import { wrappedMiddleware } from './middleware.js';

type Handle = (...args: unknown[]) => unknown;

interface Layer {
  handle: Handle;
  readonly route?: unknown;
}

const watched = new WeakSet<object>();

/**
 * Comes between the layers of a router, and of the routers inside it. After each, the request's context is restored if
 * the layer lost it, and the filters run again if the layer changed the URL or the method.
 */
export function watchLayers(router: unknown): void {
  const inner = wrappedMiddleware.get(router as object) ?? router;
  const { stack, router: ofApp } = inner as { stack?: Layer[]; router?: unknown };
  if (ofApp) return watchLayers(ofApp);
  for (const layer of Array.isArray(stack) ? stack : []) {
    if (watched.has(layer)) continue;
    watched.add(layer);
    watchLayers(layer.route ?? layer.handle);
    const { handle } = layer;
    // Express tells error middleware by its number of parameters.
    layer.handle = (
      handle.length === 4
        ? (error: unknown, req: Request, res: Response, next: NextFunction) => handle(error, req, res, watch(req, next))
        : (req: Request, res: Response, next: NextFunction) => handle(req, res, watch(req, next))
    ) as Handle;
  }
}

function watch(request: Request, next: NextFunction): NextFunction {
  const exchange = (request as { [EXCHANGE]?: Exchange })[EXCHANGE];
  if (!exchange) return next;
  const { url, method } = request;
  const context = currentContext().thread === exchange ? currentContext() : exchange.context;
  return (signal?: unknown) =>
    resume(exchange, context, () => {
      const changed = request.url !== url || request.method !== method;
      const current = request.baseUrl.slice(exchange.contextPath.length) + request.url;
      if (!changed || (current === exchange.url && request.method === exchange.method)) return next(signal);
      exchange.host.rewrite(exchange, current, () => next(signal));
    });
}
