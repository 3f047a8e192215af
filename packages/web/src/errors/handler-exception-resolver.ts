import { typeOf } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';

/** A bean that is asked, in order, about each error that no `@ExceptionHandler` took. */
export interface HandlerExceptionResolver {
  /** Returns true once it has replied. An error that it throws takes the place of the first. */
  resolveException(error: unknown, exchange: WebExchange): boolean | Promise<boolean>;
}

/** The token of {@link HandlerExceptionResolver}. */
export const HandlerExceptionResolver = typeOf<HandlerExceptionResolver>();
