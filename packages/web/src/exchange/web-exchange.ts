import type { IncomingMessage } from 'node:http';
import { VernalError } from '@vernal/core';
import { currentContext } from '@vernal/core/internal';
import type { Request, Response } from 'express';
import type { MultipartFile } from '../arguments/multipart-file.js';
import type { RequestPath } from '../path/request-path.js';
import type { HttpSession } from '../session/http-session.js';

/** Why the filters are running: a new request, a WebSocket handshake, `forward:`, or middleware that changed the URL or method. */
export type DispatchType = 'request' | 'upgrade' | 'forward' | 'rewrite';

/** The body of a urlencoded or multipart request. */
export interface SubmittedForm {
  readonly fields: URLSearchParams;
  readonly files: readonly MultipartFile[];
}

/** One request and its reply, with all that Vernal knows of them. */
export interface WebExchange {
  readonly request: Request;
  readonly response: Response;
  readonly dispatchType: DispatchType;
  /** The path being dispatched, which a forward or a rewrite changes. */
  readonly path: RequestPath;
  /** What comes before `path` in the application's URLs: `''` or, for instance, `/shop`. */
  readonly contextPath: string;
  readonly query: URLSearchParams;
  /** The pattern that matched, once a handler has been chosen. */
  readonly routePattern: string | undefined;
  readonly pathVariables: Readonly<Record<string, string>>;
  /** Values that live as long as the request. */
  readonly attributes: Map<string | symbol, unknown>;
  /** A language tag. */
  readonly locale: string;
  getCookie(name: string): string | undefined;
  /** Reads the form once, within the limits; handlers still bind from it. Any other kind of body gives an empty form. */
  readForm(): Promise<SubmittedForm>;
  /** Fetches the session if the request has its cookie, and returns a promise only then. Filters call it before `getSession`. */
  loadSession(): void | Promise<void>;
  /** The session, which is created if need be unless `create` is false. Throws a 503 if its store is down. */
  getSession(create?: true): HttpSession;
  getSession(create: boolean): HttpSession | undefined;
  /** Replies with the error page or a problem document. Headers that are already set are kept. */
  sendError(status: number, detail?: string): void;
  /** Runs the callback when the reply has been sent, or the client has gone, and the handler has finished. */
  onEnd(callback: () => unknown): void;
}

export const EXCHANGE = Symbol('vernal.exchange');

/** The exchange of a request that Vernal is serving. */
export function exchangeOf(request: IncomingMessage): WebExchange {
  const exchange = (request as { [EXCHANGE]?: WebExchange })[EXCHANGE];
  if (exchange) return exchange;
  throw new VernalError('REQUEST_NOT_DISPATCHED', 'This request has not passed through the Dispatcher.');
}

/** The exchange that the current task is serving, if any. */
export function currentExchange(): WebExchange | undefined {
  return (currentContext().thread as { [EXCHANGE]?: WebExchange } | undefined)?.[EXCHANGE];
}
