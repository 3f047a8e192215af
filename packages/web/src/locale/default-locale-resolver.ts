import { libraries } from '../config/libraries.js';
import { invalidOption, type WebOptions } from '../config/web-options.js';
import type { WebExchange } from '../exchange/web-exchange.js';
import type { LocaleResolver } from './locale-resolver.js';

const MAX_TAG_LENGTH = 35;
const MAX_LANGUAGES = 10;
const YEAR_MILLIS = 365 * 24 * 3600 * 1000;

/** Takes the locale from `?lang=`, which it remembers in a cookie; else from that cookie; else from `Accept-Language`. */
export class DefaultLocaleResolver implements LocaleResolver {
  readonly #default: string;
  readonly #supported: readonly string[];
  readonly #parameter: string;
  readonly #cookie: string;

  constructor(options: WebOptions['locale'] = {}) {
    this.#supported = (options.supported ?? []).map(requireTag);
    this.#default = options.default === undefined ? (this.#supported[0] ?? 'en') : requireTag(options.default);
    this.#parameter = options.parameter ?? 'lang';
    this.#cookie = options.cookie ?? 'lang';
  }

  resolveLocale(exchange: WebExchange): string {
    const { request, response } = exchange;
    const chosen = this.#nearest(this.#requested(exchange));
    if (chosen !== undefined && !response.headersSent) {
      const path = exchange.contextPath || '/';
      const { secure } = request;
      response.cookie(this.#cookie, chosen, { path, maxAge: YEAR_MILLIS, httpOnly: true, sameSite: 'lax', secure });
    }
    const known = chosen ?? this.#nearest(exchange.getCookie(this.#cookie));
    if (known !== undefined) return known;
    for (const language of new (libraries.negotiator())(request).languages().slice(0, MAX_LANGUAGES)) {
      const nearest = this.#nearest(language);
      if (nearest !== undefined) return nearest;
    }
    return this.#default;
  }

  /** The page that reports a malformed query needs a locale too. */
  #requested(exchange: WebExchange): string | undefined {
    try {
      return exchange.query.get(this.#parameter) ?? undefined;
    } catch {
      return undefined;
    }
  }

  #nearest(text: string | undefined): string | undefined {
    const tag = text ? canonicalTag(text) : undefined;
    if (tag === undefined || this.#supported.length === 0 || this.#supported.includes(tag)) return tag;
    const [language] = tag.split('-');
    return (
      this.#supported.find((supported) => supported === language) ??
      this.#supported.find((supported) => supported.startsWith(`${language}-`))
    );
  }
}

function canonicalTag(text: string): string | undefined {
  try {
    return text.length > MAX_TAG_LENGTH ? undefined : Intl.getCanonicalLocales(text.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

function requireTag(text: string): string {
  const tag = canonicalTag(text);
  if (tag === undefined) throw invalidOption(`The locale '${text}' is not a language tag, such as en or de-CH.`);
  return tag;
}
