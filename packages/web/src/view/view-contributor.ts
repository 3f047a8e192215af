import { typeOf } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';

/** A bean that adds to every page. The session is loaded by then, and may still be created. */
export interface ViewContributor {
  /** Variables and functions for templates. The model wins over them. */
  getViewVariables?(exchange: WebExchange): Readonly<Record<string, unknown>>;
  /** Fields that the `hiddenFields()` helper prints in a form, by name. It is asked only when a page calls that. */
  getHiddenFields?(exchange: WebExchange): Readonly<Record<string, string>>;
}

/** The token of {@link ViewContributor}. */
export const ViewContributor = typeOf<ViewContributor>();
