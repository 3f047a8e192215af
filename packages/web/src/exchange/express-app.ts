import { IncomingMessage, ServerResponse } from 'node:http';
import type { Express, Request, Response } from 'express';
import { libraries } from '../config/libraries.js';

const { _dump: drain } = IncomingMessage.prototype as unknown as { _dump(): void };

/**
 * The Express application behind a dispatcher. Most of Express's cost is that it replaces the prototype of each request
 * and response; a server that is given these two classes creates them with that prototype already.
 */
export class ExpressApp {
  readonly IncomingMessage: typeof IncomingMessage = class extends IncomingMessage {
    /** Node drains every request after its reply, over several ticks. One with nothing in it and no listener needs none. */
    _dump(): void {
      const idle =
        this.complete && this.readableLength === 0 && !this.listenerCount('end') && !this.listenerCount('close');
      if (!idle || 'res' in this) drain.call(this);
    }
  };
  readonly ServerResponse: typeof ServerResponse = class<
    R extends IncomingMessage = IncomingMessage,
  > extends ServerResponse<R> {};
  #app: Express | undefined;

  get app(): Express {
    if (this.#app) return this.#app;
    const app = libraries.express()();
    app.disable('x-powered-by');
    app.request = Object.setPrototypeOf(this.IncomingMessage.prototype, app.request) as Request;
    app.response = Object.setPrototypeOf(this.ServerResponse.prototype, app.response) as Response;
    return (this.#app = app);
  }

  /** Does for a request what `app.handle` would, for code that runs outside the router. */
  adopt(request: Request, response: Response): void {
    const { app } = this;
    Object.setPrototypeOf(request, app.request);
    Object.setPrototypeOf(response, app.response);
    request.res = response;
    request.params ??= {};
    response.locals ??= Object.create(null) as Response['locals'];
  }
}
