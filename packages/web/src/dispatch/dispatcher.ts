import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { typeOf } from '@vernal/core';
import type { RequestHandler } from 'express';

/** The bean that serves a context's filters, middleware and controllers. It opens no port. */
export interface Dispatcher {
  /** For `http.createServer`, or for a test client. */
  readonly listener: (request: IncomingMessage, response: ServerResponse) => void;
  /** For `app.use` in an existing Express app. A request that no handler matches goes on to the app's next middleware. */
  readonly middleware: RequestHandler;
  /** For the `upgrade` event of a server of your own, if there are WebSocket handlers. */
  readonly upgradeListener: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
}

/** The token of {@link Dispatcher}. */
export const Dispatcher = typeOf<Dispatcher>();
