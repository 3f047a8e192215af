import { invalidOption } from '../config/web-options.js';
import type { Exchange } from '../exchange/exchange.js';

const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/(\*\.)?[^\s/*:]+(:(\d+|\*))?$|^[a-z]+:\/\/\[[\da-f:]+\](:(\d+|\*))?$/;

/** Tests an `Origin` header against origins in which `*` may stand for the subdomains or the port. */
export function originMatcher(allowed: readonly string[]): (origin: string) => boolean {
  if (allowed.includes('*')) return () => true;
  const patterns = allowed.map((given) => {
    const origin = given.toLowerCase().replace(/\/$/, '');
    if (!ORIGIN.test(origin)) throw invalidOption(`'${given}' is not an origin, such as https://shop.example.`);
    const source = origin
      .replace(/[.+[\]]/g, '\\$&')
      .replace('//*', '//[a-z\\d.-]+')
      .replace(/:\*$/, '(:\\d+)?');
    return new RegExp(`^${source}$`, 'i');
  });
  return (origin) => patterns.some((pattern) => pattern.test(origin));
}

/** The request's `Origin`, unless it has none or that is the server's own. */
export function foreignOrigin(exchange: Exchange): string | undefined {
  const { origin } = exchange.req.headers;
  if (origin === undefined) return undefined;
  const { protocol, host } = exchange.request;
  const own = `${protocol}://${host}`;
  return URL.canParse(own) && new URL(own).origin === origin.toLowerCase() ? undefined : origin;
}
