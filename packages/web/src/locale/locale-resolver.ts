import { typeOf } from '@vernal/core';
import type { WebExchange } from '../exchange/web-exchange.js';

/** A bean that chooses a request's locale, in place of `?lang=`, the cookie and `Accept-Language`. */
export interface LocaleResolver {
  /** A language tag. It is called at most once for a request, and only if the locale is needed. */
  resolveLocale(exchange: WebExchange): string;
}

/** The token of {@link LocaleResolver}. */
export const LocaleResolver = typeOf<LocaleResolver>();

/** As the type of a handler's parameter, the request's locale. `String(locale)` is its language tag. */
export interface Locale extends Intl.Locale {}
