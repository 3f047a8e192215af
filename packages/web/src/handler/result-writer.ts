import type { ClassModel, MethodModel } from '@vernal/core';
import { andThen } from '@vernal/core/internal';
import { contextTypeOf } from '../arguments/known-types.js';
import type { Exchange } from '../exchange/exchange.js';
import { ResponseBody, ResponseStatus } from '../mapping/mapping-annotations.js';
import { FileResource } from '../reply/file-resource.js';
import { type JsonMask, prepareJsonMask } from '../reply/json-text.js';
import { ProblemDetail, ResponseEntity } from '../reply/response-entity.js';
import { send } from '../reply/send.js';
import { writeBody } from '../reply/write-body.js';
import { ModelAndView } from '../view/model.js';
import type { Pages } from '../view/pages.js';

/** Turns what a method returned into the reply. */
export interface ResultWriter {
  readonly isBody: boolean;
  /** Called before the method. */
  readonly begin: ((exchange: Exchange) => void) | undefined;
  toPage(exchange: Exchange, value: unknown): ModelAndView | undefined;
  write(exchange: Exchange, value: unknown): void | Promise<void>;
}

export async function prepareResultWriter(model: ClassModel, method: MethodModel, pages: Pages): Promise<ResultWriter> {
  const isBody = method.annotations.has(ResponseBody) || model.annotations.has(ResponseBody);
  const { status, reason } = method.annotations.get(ResponseStatus) ?? model.annotations.get(ResponseStatus) ?? {};
  const mask = await prepareJsonMask(method.returns);
  const takesResponse = method.parameters.some(({ type }) => contextTypeOf(type) === 'Response');
  return resultWriter(pages, { isBody, takesResponse, status, reason, mask });
}

/** For an `HttpRequestHandler`, which has no annotations. */
export function plainResultWriter(pages: Pages): ResultWriter {
  return resultWriter(pages, { isBody: false, takesResponse: true });
}

function resultWriter(
  pages: Pages,
  traits: { isBody: boolean; takesResponse: boolean; status?: number; reason?: string; mask?: JsonMask },
): ResultWriter {
  const { isBody, takesResponse, status, reason, mask } = traits;
  const begin = (exchange: Exchange): void => {
    if (status !== undefined) exchange.res.statusCode = status;
    if (takesResponse) watchForDelayedReply(exchange);
  };
  const toPage = (exchange: Exchange, value: unknown): ModelAndView | undefined => {
    if (value instanceof ModelAndView) return pages.toModelAndView(exchange, value);
    const nothingToShow = value === exchange.res || (value === undefined && (takesResponse || status !== undefined));
    return isBody || nothingToShow || exchange.replyBegun || isReply(value)
      ? undefined
      : pages.toModelAndView(exchange, value);
  };
  const write = (exchange: Exchange, value: unknown): void | Promise<void> => {
    if (exchange.replyBegun || exchange.failing) return;
    if (reason !== undefined && status! >= 400) return exchange.sendError(status!, reason);
    if (takesResponse && (value === undefined || value === exchange.res)) {
      return delayed.has(exchange) ? undefined : andThen(send(exchange), () => ignoreLateReply(exchange));
    }
    const page = toPage(exchange, value);
    return page ? pages.render(exchange, page) : writeBody(exchange, value, mask);
  };
  return { isBody, begin: status !== undefined || takesResponse ? begin : undefined, toPage, write };
}

function isReply(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const known = value instanceof ResponseEntity || value instanceof ProblemDetail || value instanceof FileResource;
  return known || Symbol.asyncIterator in value;
}

const delayed = new WeakSet<Exchange>();

/** A reply is ended when its handler returns, unless the handler began one of these, which write nothing at first. */
function watchForDelayedReply(exchange: Exchange): void {
  const response = exchange.response as unknown as Record<string, (...args: unknown[]) => unknown>;
  exchange.res.once('pipe', () => delayed.add(exchange));
  for (const name of ['sendFile', 'render']) {
    const original = response[name]!;
    response[name] = (...args) => {
      delayed.add(exchange);
      return original.apply(response, args);
    };
  }
}

/** Node would throw into the callback that replies too late, and that would end the process. */
function ignoreLateReply({ res, host, routePattern }: Exchange): void {
  let reported = false;
  const ignore = (): typeof res => {
    if (!reported) {
      const message =
        'A handler wrote to the response after it had returned, which ended the reply. Make it await the write.';
      host.logger.error(message, { route: routePattern });
    }
    reported = true;
    return res;
  };
  // Middleware such as compression may still be writing the reply that was ended, so only a new head is turned away.
  if (res.headersSent)
    Object.assign(res, { setHeader: ignore, appendHeader: ignore, removeHeader: ignore, writeHead: ignore });
  res.on('error', ignore);
}
