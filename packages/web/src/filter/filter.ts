import { typeOf } from '@vernal/core';
import type { Request, Response } from 'express';

/** Passes the request on. It never throws; await it to wait until the reply has been sent. */
export type FilterChain = () => void | Promise<void>;

/** A bean that sees requests and WebSocket handshakes before any middleware, handler or static file. Sorted by `@Order`. */
export interface Filter {
  /** The paths that it applies to. The default is all. */
  readonly urlPatterns?: readonly string[];
  /** Whether it runs again after `forward:` and after middleware rewrites the URL or method. By default it runs once. */
  readonly everyDispatch?: boolean;
  /** Replies, throws, or calls `chain`. */
  doFilter(request: Request, response: Response, chain: FilterChain): void | Promise<void>;
}

/** The token of {@link Filter}. */
export const Filter = typeOf<Filter>();
