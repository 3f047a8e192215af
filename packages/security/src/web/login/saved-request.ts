import type { WebExchange } from '@vernal/web';

const ATTRIBUTE = 'vernal.security.savedRequest';
const MAX_LENGTH = 4096;

/** Remembers the page that was asked for. An image or a script's request must not take its place. */
export function saveRequest(exchange: WebExchange, url: string): void {
  const { method, headers } = exchange.request;
  const isPage =
    method === 'GET' &&
    (headers['sec-fetch-dest'] ?? 'document') === 'document' &&
    headers['x-requested-with'] === undefined &&
    /text\/html|^\*\/\*$/.test(headers.accept ?? '*/*') &&
    !url.startsWith('/favicon.');
  if (isPage && url.length <= MAX_LENGTH) exchange.getSession().setAttribute(ATTRIBUTE, url);
}

/** The remembered page, which is forgotten. */
export function takeSavedRequest(exchange: WebExchange): string | undefined {
  const session = exchange.getSession(false);
  const url = session?.getAttribute<string>(ATTRIBUTE);
  session?.removeAttribute(ATTRIBUTE);
  return url;
}

/** Every target is a configured path or one that passed the firewall, so none can name another origin. */
export function redirect(exchange: WebExchange, path: string): void {
  exchange.response
    .status(302)
    .location(exchange.contextPath + path)
    .end();
}
