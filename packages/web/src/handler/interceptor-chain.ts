import type { Exchange } from '../exchange/exchange.js';
import { type PathSelection, pathSelector } from '../path/path-selector.js';
import { send } from '../reply/send.js';
import type { ModelAndView } from '../view/model.js';
import type { ChosenHandler, HandlerInterceptor } from './handler-interceptor.js';

/** The steps of serving one route, which interceptors come between. */
export interface HandlerSteps {
  readonly handler: ChosenHandler;
  invoke(exchange: Exchange): unknown;
  /** Undefined if the result is not a page. */
  toPage(exchange: Exchange, result: unknown): ModelAndView | undefined;
  write(exchange: Exchange, result: unknown): void | Promise<void>;
}

export class InterceptorChain {
  readonly #entries;

  constructor(entries: readonly (PathSelection & { readonly interceptor: HandlerInterceptor })[]) {
    this.#entries = entries.map((entry) => ({ interceptor: entry.interceptor, selects: pathSelector(entry) }));
  }

  /** Undefined when no interceptor applies to the request. */
  select({ path }: Exchange): HandlerInterceptor[] | undefined {
    if (this.#entries.length === 0) return undefined;
    const selected = this.#entries.filter(({ selects }) => selects?.(path) ?? true);
    return selected.length > 0 ? selected.map(({ interceptor }) => interceptor) : undefined;
  }
}

export async function serveIntercepted(
  exchange: Exchange,
  steps: HandlerSteps,
  interceptors: readonly HandlerInterceptor[],
): Promise<void> {
  const { request, response } = exchange;
  const { handler } = steps;
  for (const interceptor of interceptors) {
    if (interceptor.preHandle && (await interceptor.preHandle(request, response, handler)) !== true) {
      return exchange.replyBegun || exchange.failing ? undefined : send(exchange);
    }
    if (interceptor.afterCompletion) {
      exchange.beforeEnd(() => interceptor.afterCompletion!(request, response, handler, exchange.error));
    }
  }
  const result = await steps.invoke(exchange);
  const page = steps.toPage(exchange, result);
  for (const interceptor of interceptors.toReversed()) await interceptor.postHandle?.(request, response, handler, page);
  await steps.write(exchange, page ?? result);
}
