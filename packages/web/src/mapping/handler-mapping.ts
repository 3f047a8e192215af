import { typeOf } from '@vernal/core';
import type { Request, Response } from 'express';
import type { WebExchange } from '../exchange/web-exchange.js';

/** A controller with no annotations, which a `HandlerMapping` finds. */
export interface HttpRequestHandler {
  /** Returns a view's name, a `ModelAndView` or a `ResponseEntity`; or writes the reply and returns nothing. It may be async. */
  handleRequest(request: Request, response: Response): unknown;
}

/** A bean that finds handlers for the requests that no annotated method takes. Mappings are asked in order. */
export interface HandlerMapping {
  getHandler(exchange: WebExchange): HttpRequestHandler | undefined | Promise<HttpRequestHandler | undefined>;
}

/** The token of {@link HandlerMapping}. */
export const HandlerMapping = typeOf<HandlerMapping>();
