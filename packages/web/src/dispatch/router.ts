import { isPromise, reflectInstance } from '@vernal/core/internal';
import { type CorsPolicy, preflightMethod } from '../cors/cors-policy.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import { type HandlerSteps, type InterceptorChain, serveIntercepted } from '../handler/interceptor-chain.js';
import { plainResultWriter } from '../handler/result-writer.js';
import type { HandlerMapping, HttpRequestHandler } from '../mapping/handler-mapping.js';
import { allowedMethods, methodNotAllowed, refusal, type Route, RouteTable } from '../mapping/route-table.js';
import type { PathPattern } from '../path/path-pattern.js';
import { send } from '../reply/send.js';
import type { ResourceHandler } from '../resource/resource-handler.js';
import { takeFlashAttributes } from '../view/flash.js';
import type { Pages } from '../view/pages.js';
import type { WebSocketEndpoints } from '../websocket/websocket-endpoints.js';

export interface RouterParts {
  readonly routes: readonly Route[];
  readonly recover: Exchange['recover'];
  readonly mappings: readonly HandlerMapping[];
  /** Both sorted, the most specific pattern first. */
  readonly resources: readonly ResourceHandler[];
  readonly cors: readonly { readonly pattern: PathPattern; readonly policy: CorsPolicy }[];
  readonly interceptors: InterceptorChain;
  readonly webSockets: WebSocketEndpoints;
  readonly pages: Pages;
}

/** Finds what serves a request: an annotated method, a WebSocket, a mapped handler or a static file, in that order. */
export class Router {
  readonly usesCors: boolean;
  readonly #parts: RouterParts;
  readonly #table: RouteTable;

  constructor(parts: RouterParts) {
    this.#parts = parts;
    this.#table = new RouteTable(parts.routes);
    this.usesCors = parts.cors.length > 0 || parts.routes.some(({ cors }) => cors);
  }

  /** Returns a promise only if something had to wait. */
  route(exchange: Exchange): void | Promise<void> {
    if (exchange.upgradeHead) return this.#parts.webSockets.accept(exchange) ?? this.#notFound(exchange);
    if (!this.#table.needsForm(exchange)) return this.#routeBy(exchange, undefined);
    return exchange.readForm().then(({ fields }) => this.#routeBy(exchange, fields));
  }

  corsPolicyFor(exchange: Exchange): CorsPolicy | undefined {
    const method = preflightMethod(exchange) ?? exchange.method;
    const route = this.#table.matching(exchange).find(({ conditions }) => conditions.allowsMethod(method));
    return route?.cors ?? this.#parts.cors.find(({ pattern }) => pattern.matches(exchange.path))?.policy;
  }

  #routeBy(exchange: Exchange, form: URLSearchParams | undefined): void | Promise<void> {
    exchange.recover = this.#parts.recover;
    const route = this.#table.select(exchange, form);
    if (!route) return this.#routeElsewhere(exchange, form);
    exchange.recover = route.recover;
    const loading = exchange.loadSession();
    return loading ? loading.then(() => this.#serve(exchange, route.steps)) : this.#serve(exchange, route.steps);
  }

  #serve(exchange: Exchange, steps: HandlerSteps): void | Promise<void> {
    const interceptors = this.#parts.interceptors.select(exchange);
    if (interceptors) return serveIntercepted(exchange, steps, interceptors);
    const result = steps.invoke(exchange);
    return isPromise(result) ? result.then((value) => steps.write(exchange, value)) : steps.write(exchange, result);
  }

  async #routeElsewhere(exchange: Exchange, form: URLSearchParams | undefined): Promise<void> {
    const { mappings, resources, webSockets } = this.#parts;
    const near = this.#table.matching(exchange);
    if (near.length > 0) {
      exchange.pattern = near[0]!.pattern;
      exchange.pathValues = exchange.pattern.capture(exchange.path)!;
      if (exchange.method === 'OPTIONS') return answerOptions(exchange, allowedMethods(near));
      const error = refusal(near, exchange, form);
      // The app that this is mounted in may have a route of its own for another method.
      if (error && !(exchange.passOn && error.status === 405)) throw error;
    }
    await webSockets.accept(exchange);
    for (const mapping of mappings) {
      const handler = await mapping.getHandler(exchange);
      if (!handler) continue;
      await exchange.loadSession();
      return this.#serve(exchange, this.#stepsFor(handler));
    }
    for (const resource of resources) {
      const file = await resource.find(exchange);
      if (file === undefined) continue;
      exchange.pattern = resource.pattern;
      exchange.pathValues = resource.pattern.capture(exchange.path)!;
      if (exchange.method === 'GET' || exchange.method === 'HEAD') return resource.serve(exchange, file);
      if (exchange.method === 'OPTIONS') return answerOptions(exchange, READ_METHODS);
      throw methodNotAllowed(exchange, READ_METHODS);
    }
    this.#notFound(exchange);
  }

  #stepsFor(handler: HttpRequestHandler): HandlerSteps {
    const model = reflectInstance(handler);
    const { begin, toPage, write } = plainResultWriter(this.#parts.pages);
    const invoke = (exchange: Exchange): unknown => {
      takeFlashAttributes(exchange);
      begin?.(exchange);
      return handler.handleRequest(exchange.request, exchange.response);
    };
    return {
      handler: { model, method: model?.methods.find(({ name }) => name === 'handleRequest') },
      invoke,
      toPage,
      write,
    };
  }

  #notFound(exchange: Exchange): void {
    if (exchange.passOn && exchange.dispatchType !== 'forward') return exchange.passOn();
    throw new ResponseStatusError(404);
  }
}

const READ_METHODS = 'GET, HEAD, OPTIONS';

function answerOptions(exchange: Exchange, allowed: string): void | Promise<void> {
  exchange.res.setHeader('Allow', allowed);
  return send(exchange);
}
