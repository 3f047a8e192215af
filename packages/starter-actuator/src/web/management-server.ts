import type { IncomingMessage } from 'node:http';
import { VernalError } from '@vernal/core';
import { type Dispatcher, WebServer, type WebServerOptions } from '@vernal/web';

/** A port for the endpoints alone. Its requests pass through the application's filters, so security applies to it too. */
export class ManagementServer extends WebServer {
  readonly #requests: WeakSet<IncomingMessage>;

  /** The dispatcher is asked for late, since it needs the filter that needs this server. */
  constructor(
    dispatcher: () => Dispatcher,
    paths: { basePath: string; contextPath: string },
    options: WebServerOptions,
  ) {
    const requests = new WeakSet<IncomingMessage>();
    const prefix = `/${paths.basePath}/`.replace(/\/+/g, '/');
    super((request, response) => {
      const [path] = request.url!.split('?', 1);
      if (!`${path}/`.startsWith(prefix)) return void response.writeHead(404).end();
      requests.add(request);
      request.url = paths.contextPath + request.url;
      dispatcher().listener(request, response);
    }, options);
    this.#requests = requests;
  }

  /** Whether the request came in on this port. */
  received(request: IncomingMessage): boolean {
    return this.#requests.has(request);
  }

  override async start(): Promise<void> {
    try {
      await super.start();
    } catch (error) {
      if (!(error instanceof VernalError)) throw error;
      // The advice names the keys of the application's own server.
      throw new VernalError(error.code, error.message.replace(/\bserver\.(port|address)/g, 'management.$&'), {
        cause: error.cause,
      });
    }
  }

  /** It outlasts the application's server, so that probes are answered while that one drains. */
  override getPhase(): number {
    return super.getPhase() - 1;
  }
}
