import { type ParameterModel, typeOf } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';

/** A bean that supplies handler arguments. It is asked at start about each parameter that has none of Vernal's binding annotations. */
export interface HandlerMethodArgumentResolver {
  supportsParameter(parameter: ParameterModel): boolean;
  /** It may return a promise. */
  resolveArgument(parameter: ParameterModel, exchange: WebExchange): unknown;
}

/** The token of {@link HandlerMethodArgumentResolver}. */
export const HandlerMethodArgumentResolver = typeOf<HandlerMethodArgumentResolver>();
