import { andThen } from '@vernal/core/internal';
import { takesAll } from '../arguments/text-arguments.js';
import type { Exchange } from '../exchange/exchange.js';
import { mappingError } from '../mapping/find-handler-methods.js';
import type { HandlerMethod } from '../mapping/handler-method.js';
import { takeFlashAttributes } from '../view/flash.js';
import type { Pages } from '../view/pages.js';
import type { ControllerSupport } from './controller-support.js';
import type { HandlerSteps } from './interceptor-chain.js';
import { Invocable, type OwnedBean } from './invocable.js';
import { prepareResultWriter } from './result-writer.js';

/** Composes a handler from only the steps that it uses. For a plain REST method those are its arguments and its body. */
export async function prepareHandler(
  handler: HandlerMethod,
  bean: OwnedBean,
  { context, fillModel }: ControllerSupport,
  pages: Pages,
): Promise<HandlerSteps> {
  checkPathVariables(handler);
  const { model, method } = handler;
  const invocable = await Invocable.prepare(bean, method, context);
  const { isBody, begin, toPage, write } = await prepareResultWriter(model, method, pages);
  const { sessionAttributes } = context;

  let invoke = (exchange: Exchange): unknown => invocable.invoke(exchange);
  const before = (step: (exchange: Exchange) => void | Promise<void>): void => {
    const next = invoke;
    invoke = (exchange) => andThen(step(exchange), () => next(exchange));
  };
  if (begin) before(begin);
  if (fillModel) before(fillModel);
  if (sessionAttributes.length > 0) {
    before((exchange) => restoreAttributes(exchange, sessionAttributes));
    const next = invoke;
    invoke = (exchange) =>
      andThen(next(exchange), (result) => {
        const page = toPage(exchange, result);
        storeAttributes(exchange, sessionAttributes);
        return page ?? result;
      });
  }
  if (!isBody) before(takeFlashAttributes);
  return { handler: { model, method }, invoke, toPage, write };
}

function checkPathVariables({ model, method, mapping, parameters }: HandlerMethod): void {
  for (const parameter of parameters) {
    if (parameter.source !== 'path' || takesAll(parameter) || !method.described) continue;
    const lacking = mapping.patterns.filter(({ variables }) => !variables.includes(parameter.name));
    if (lacking.length > (parameter.required ? 0 : mapping.patterns.length - 1)) {
      throw mappingError(
        model,
        method,
        `The pattern ${lacking[0]} has no variable {${parameter.name}} for @PathVariable().`,
      );
    }
  }
}

function restoreAttributes(exchange: Exchange, names: readonly string[]): void {
  const session = exchange.getSession(false);
  const { model } = exchange.state;
  for (const name of names) {
    const value = session?.getAttribute(name);
    if (value !== undefined && !model.containsAttribute(name)) model.addAttribute(name, value);
  }
}

function storeAttributes(exchange: Exchange, names: readonly string[]): void {
  const { state } = exchange;
  for (const name of names) {
    const value = state.model.getAttribute(name);
    if (state.isComplete()) exchange.getSession(false)?.removeAttribute(name);
    else if (value !== undefined) exchange.getSession().setAttribute(name, value);
  }
}
