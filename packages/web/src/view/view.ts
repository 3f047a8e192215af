import { typeOf } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';

/** Turns a model into a reply. */
export interface View {
  /** The default is HTML. */
  readonly contentType?: string;
  /** `variables` holds the model and the helpers. */
  render(variables: Record<string, unknown>, exchange: WebExchange): string | Uint8Array | Promise<string | Uint8Array>;
}

/** A bean that finds views by name. Resolvers are asked in order until one has the view. */
export interface ViewResolver {
  resolveViewName(name: string, exchange: WebExchange): View | undefined | Promise<View | undefined>;
}

/** The token of {@link ViewResolver}. */
export const ViewResolver = typeOf<ViewResolver>();
