import { libraries } from '../config/libraries.js';
import { invalidOption, periodOf } from '../config/web-options.js';
import { ResponseStatusError } from '../errors/response-status-error.js';
import type { Exchange } from '../exchange/exchange.js';
import type { CorsOptions } from './cross-origin.js';
import { foreignOrigin, originMatcher } from './origins.js';

/** Decides on cross-origin requests as Spring does, refusing those that are not allowed; `cors` writes the headers. */
export class CorsPolicy {
  readonly #options: CorsOptions;
  readonly #methods: readonly string[];
  readonly #anyOrigin: boolean;
  readonly #allows: (origin: string) => boolean;
  readonly #maxAge: number;

  constructor(options: CorsOptions, ownMethods: readonly string[] = []) {
    const { allowedOrigins = ['*'], allowedMethods = ownMethods.length > 0 ? ownMethods : ['GET', 'POST'] } = options;
    this.#options = options;
    this.#methods = [...new Set(allowedMethods.includes('GET') ? [...allowedMethods, 'HEAD'] : allowedMethods)];
    this.#anyOrigin = allowedOrigins.includes('*');
    this.#allows = originMatcher(allowedOrigins);
    this.#maxAge = Math.floor(periodOf('CORS maxAge', options.maxAge ?? '30m') / 1000);
    if (this.#anyOrigin && options.allowCredentials) {
      throw invalidOption(
        'CORS with allowCredentials needs a list of allowedOrigins: any site could act as your users.',
      );
    }
  }

  /** Calls `next` unless the request is a preflight, which it answers, or is refused. */
  apply(exchange: Exchange, next: () => void): void {
    const { request, response } = exchange;
    const origin = foreignOrigin(exchange);
    response.vary('Origin');
    if (origin === undefined) return next();
    const preflight = preflightMethod(exchange);
    const method = preflight ?? exchange.method;
    const methods = this.#methods.includes('*') ? [method] : [...this.#methods];
    if (!this.#allows(origin) || !methods.includes(method) || (preflight && !this.#allowsHeaders(exchange))) {
      throw new ResponseStatusError(403, 'This cross-origin request is not allowed.');
    }
    const writeHeaders = libraries.cors()({
      origin: this.#anyOrigin ? '*' : origin,
      methods,
      exposedHeaders: this.#options.exposedHeaders?.slice(),
      credentials: this.#options.allowCredentials,
      maxAge: this.#maxAge,
      preflightContinue: preflight === undefined,
    });
    writeHeaders(request, response, next);
  }

  #allowsHeaders({ req }: Exchange): boolean {
    const allowed = this.#options.allowedHeaders?.map((name) => name.toLowerCase()) ?? ['*'];
    const asked = req.headers['access-control-request-headers']?.toLowerCase().match(/[^\s,]+/g) ?? [];
    return allowed.includes('*') || asked.every((name) => allowed.includes(name));
  }
}

/** The method that a preflight asks about. Undefined for any other request. */
export function preflightMethod({ method, req }: Exchange): string | undefined {
  return method === 'OPTIONS' ? req.headers['access-control-request-method'] : undefined;
}
