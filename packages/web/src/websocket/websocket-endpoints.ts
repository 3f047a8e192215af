import { currentContext, EMPTY_CONTEXT, runInContext } from '@vernal/core/internal';
import type * as ws from 'ws';
import { libraries } from '../config/libraries.js';
import { invalidOption } from '../config/web-options.js';
import { foreignOrigin, originMatcher } from '../cors/origins.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { PathPattern } from '../path/path-pattern.js';
import { WebSocketConnection } from './websocket-connection.js';
import type { WebSocketHandler, WebSocketOptions } from './websocket-handler.js';

const CLOSE_GRACE_MILLIS = 2000;

interface Endpoint {
  readonly pattern: PathPattern;
  readonly handler: WebSocketHandler;
  readonly allows: (origin: string) => boolean;
  readonly protocols: readonly string[];
  server?: ws.WebSocketServer;
}

/** The WebSocket handlers of a dispatcher, and their open sockets. */
export class WebSocketEndpoints {
  readonly #endpoints: Endpoint[] = [];
  readonly #open = new Map<ws.WebSocket, Promise<unknown>>();

  get isEmpty(): boolean {
    return this.#endpoints.length === 0;
  }

  addHandler(
    handler: WebSocketHandler,
    path: string,
    { allowedOrigins = [], protocols = [] }: WebSocketOptions = {},
  ): void {
    const pattern = new PathPattern(path);
    if (this.#endpoints.some((other) => other.pattern.text === pattern.text)) {
      throw invalidOption(`Two WebSocket handlers are mapped to ${pattern}.`);
    }
    this.#endpoints.push({ pattern, handler, allows: originMatcher(allowedOrigins), protocols });
    this.#endpoints.sort((a, b) => PathPattern.compare(a.pattern, b.pattern));
  }

  /** Completes the handshake if a handler has the path. Undefined if none has. */
  accept(exchange: Exchange): Promise<void> | undefined {
    const endpoint = this.#endpoints.find(({ pattern }) => pattern.matches(exchange.path));
    return endpoint && this.#shakeHands(exchange, endpoint);
  }

  closeAll(): void {
    for (const socket of this.#open.keys()) {
      if (socket.readyState !== socket.OPEN) continue;
      socket.close(1001, 'The server is shutting down.');
      setTimeout(() => socket.terminate(), CLOSE_GRACE_MILLIS).unref();
    }
  }

  async whenClosed(): Promise<void> {
    await Promise.all(this.#open.values());
  }

  async #shakeHands(exchange: Exchange, endpoint: Endpoint): Promise<void> {
    const { req, res, upgradeHead } = exchange;
    exchange.pattern = endpoint.pattern;
    exchange.pathValues = endpoint.pattern.capture(exchange.path)!;
    if (!upgradeHead) throw new ResponseStatusError(426, 'This is a WebSocket.', { headers: { Upgrade: 'websocket' } });
    const origin = foreignOrigin(exchange);
    if (origin !== undefined && !endpoint.allows(origin))
      throw new ResponseStatusError(403, 'This origin may not connect.');
    await exchange.saveSession(true);

    const handshake = currentContext();
    const { socket } = req;
    endpoint.server ??= createServer(endpoint, exchange.host.limits.maxMessageSize);
    runInContext(EMPTY_CONTEXT, () =>
      endpoint.server!.handleUpgrade(req, socket, upgradeHead, (opened) => {
        const served = new WebSocketConnection(opened, exchange, handshake).serve(endpoint.handler);
        this.#open.set(
          opened,
          served.then(() => this.#open.delete(opened)),
        );
        // The HTTP side is over. Ending a response that has no socket writes nothing.
        res.detachSocket(socket);
        res.writeHead(101).end().emit('close');
      }),
    );
  }
}

function createServer({ protocols }: Endpoint, maxPayload: number): ws.WebSocketServer {
  const { WebSocketServer } = libraries.ws();
  const handleProtocols = (offered: Set<string>): string | false =>
    protocols.find((name) => offered.has(name)) ?? false;
  return new WebSocketServer({ noServer: true, clientTracking: false, maxPayload, handleProtocols });
}
