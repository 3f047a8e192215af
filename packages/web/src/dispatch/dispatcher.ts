import type { IncomingMessage, ServerResponse } from 'node:http';
import { typeOf } from '@vernal/core';
import type { RequestHandler } from 'express';

/** The bean that serves a context's filters, middleware and controllers. It opens no port. */
export interface Dispatcher {
  /** For `http.createServer`, or for a test client. */
  readonly listener: (request: IncomingMessage, response: ServerResponse) => void;
  /** For `app.use` in an existing Express app. A request that no handler matches goes on to the app's next middleware. */
  readonly middleware: RequestHandler;
}

/** The token of {@link Dispatcher}. */
export const Dispatcher = typeOf<Dispatcher>();
