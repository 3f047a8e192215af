import { ResponseStatusError } from '../errors/response-status-error.js';

const PLAIN = /^\/[\x21\x22\x24-\x7e]*$/;

/**
 * A request's target as a path and query in plain ASCII. Express reads anything else with a parser that trims and
 * rewrites it, and would then see another path than the filters did.
 */
export function normalizeTarget(target: string): string {
  if (PLAIN.test(target)) return target;
  const url = target
    .replace(/^https?:\/\/[^/?#\\]*\/?/i, '/')
    .replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (PLAIN.test(url)) return url;
  throw new ResponseStatusError(400, 'The target of the request is not a path.');
}

/** The same for a URL that code has written, which is text and not bytes. */
export function normalizeWrittenTarget(url: string): string {
  return normalizeTarget(url.replace(/[^\x21-\x7e]+/g, (text) => encodeURI(Buffer.from(text).toString())));
}

/** What follows the context path, or undefined for a URL outside it. */
export function withinContext(url: string, contextPath: string): string | undefined {
  if (contextPath === '') return url;
  const rest = url.slice(contextPath.length);
  if (!url.startsWith(contextPath) || !/^([/?]|$)/.test(rest)) return undefined;
  return rest.startsWith('/') ? rest : `/${rest}`;
}
