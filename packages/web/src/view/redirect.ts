import type { Exchange } from '../exchange/exchange.js';
import { send } from '../reply/send.js';
import { saveFlashAttributes } from './flash.js';

/** Serves `redirect:`. A target that starts with a slash stays within the application, whatever follows the slash. */
export function redirect(exchange: Exchange, target: string): void | Promise<void> {
  const { attributes, flash } = exchange.state.redirection;
  const [, path = '', query = '', fragment = ''] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(target)!;
  const unused = new Map(attributes);
  const variables = new Map(Object.entries(exchange.pathVariables));
  const expanded = path.replace(/\{([\w$-]+)\}/g, (whole, name: string) => {
    const value = attributes.get(name) ?? variables.get(name);
    unused.delete(name);
    return value === undefined ? whole : encodeURIComponent(value);
  });
  const added = new URLSearchParams([...unused]).toString();
  const { response } = exchange;
  response.location(withinApplication(exchange, expanded) + query + (added && (query ? '&' : '?') + added) + fragment);
  if (flash.size > 0) saveFlashAttributes(exchange, response.getHeader('location') as string, flash);
  if (response.statusCode < 300 || response.statusCode > 399) response.statusCode = 302;
  return send(exchange);
}

/** Browsers read `//host` and `/\host` as another site. */
export function withinApplication({ contextPath }: Exchange, path: string): string {
  return /^[/\\]/.test(path) ? `${contextPath}/${path.replace(/^[/\\\s]+/, '')}` : path;
}
