import type { Annotations } from '@vernal/core';
import { BindError, type BindingLimits, type BindingResult, type DataBinder } from '@vernal/validation';
import type { Conversions } from '@vernal/validation/internal';
import type { Limits } from '../config/web-options.js';
import type { Exchange } from '../exchange/exchange.js';
import type { HandlerMethodArgumentResolver } from './argument-resolver.js';

/** Gives one argument, or a promise of it. It is prepared at start, so it reflects on nothing. */
export type Argument = (exchange: Exchange) => unknown;

/** What the arguments of a whole dispatcher are prepared with. */
export interface BindingSetup {
  readonly limits: Limits;
  readonly conversions: Conversions;
  /** Undefined during the plan if there are resolvers, since none can be asked before it is created. */
  readonly resolvers: readonly HandlerMethodArgumentResolver[] | undefined;
}

/** What one argument is prepared with. */
export interface ArgumentContext extends BindingSetup {
  /** The parameter and its place, for errors. */
  readonly place: string;
  /** Whether a `BindingResult` follows, which takes the errors in place of a 400. */
  readonly tolerant: boolean;
  readonly hasBodyParameter: boolean;
  readonly sessionAttributes: readonly string[];
  /** Runs the `@InitBinder` methods, if there are any. */
  readonly initBinder:
    ((exchange: Exchange, name: string, alias?: string) => DataBinder | Promise<DataBinder>) | undefined;
}

export function binderOptions(
  { place, limits }: ArgumentContext,
  name: string,
  annotations: Annotations,
): { name: string; place: string; annotations: Annotations; limits: BindingLimits } {
  const { maxJsonDepth: maxDepth, maxParameters: maxFields, maxFormIndex: maxIndex, maxErrors } = limits;
  return { name, place, annotations, limits: { maxDepth, maxFields, maxIndex, maxErrors } };
}

/** The bound value, or else the error that becomes a 400. */
export function targetOf(result: BindingResult, exchange: Exchange, tolerant: boolean): unknown {
  if (tolerant) exchange.state.lastResult = result;
  else if (result.hasErrors()) throw new BindError(result);
  return result.target;
}
