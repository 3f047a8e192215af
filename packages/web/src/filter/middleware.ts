import { typeOf } from '@vernal/core';
import type { NextFunction, Request, Response } from 'express';
import type { Exchange } from '../exchange/exchange.js';
import { exchangeOf } from '../exchange/web-exchange.js';
import { pathSelector } from '../path/path-selector.js';
import { exposeExpressSession } from '../session/express-session-bridge.js';

/** Any Express middleware or router. A bean of this type runs after the filters and before handlers, sorted by `@Order`. */
export interface Middleware {
  (request: Request, response: Response, next: NextFunction): unknown;
}

/** The token of {@link Middleware}. */
export const Middleware = typeOf<Middleware>();

/** Where middleware runs, and what it is given. */
export interface MiddlewareOptions {
  readonly urlPatterns?: readonly string[];
  readonly excludePatterns?: readonly string[];
  /** Gives it `req.session`, with the API of `express-session`, kept in Vernal's session. */
  readonly session?: boolean;
}

/** The middleware that each wrapper stands for, so that the routers inside can be found. */
export const wrappedMiddleware = new WeakMap<object, Middleware>();

/** Limits middleware to some paths, or gives it a session. */
export function createMiddleware(handler: Middleware, options: MiddlewareOptions): Middleware {
  const selects = pathSelector(options);
  const wrapper: Middleware = (request, response, next) => {
    const exchange = exchangeOf(request) as Exchange;
    if (selects && !selects(exchange.path)) return next();
    if (!options.session) return handler(request, response, next);
    return Promise.resolve(exchange.loadSession()).then(() => {
      exposeExpressSession(exchange);
      return handler(request, response, next);
    });
  };
  wrappedMiddleware.set(wrapper, handler);
  return wrapper;
}
