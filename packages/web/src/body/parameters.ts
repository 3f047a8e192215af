import { ResponseStatusError } from '../errors/response-status-error.js';
import { decodeText } from './read-body.js';

/** Reads a query or a urlencoded form. Unlike `URLSearchParams` alone, it never turns bad bytes into U+FFFD. */
export function parseParameters(text: string, limit: number, charset?: string): URLSearchParams {
  let count = 1;
  for (let at = text.indexOf('&'); at >= 0; at = text.indexOf('&', at + 1)) {
    if (++count > limit) throw tooManyParameters(limit);
  }
  const utf8 = text.replace(/%[89a-f][\da-f](?:%[\da-f]{2})*/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    // The space keeps the run from being taken for a byte order mark.
    return encodeURIComponent(decodeText(Buffer.concat([Buffer.from(' '), bytes]), charset).slice(1));
  });
  return new URLSearchParams(`?${utf8}`);
}

export function tooManyParameters(limit: number): ResponseStatusError {
  return new ResponseStatusError(400, `The request has more than ${limit} parameters.`);
}

/** The fields of a form that Express middleware has parsed into an object. */
export function flattenParsedForm(body: unknown, path = '', fields = new URLSearchParams()): URLSearchParams {
  if (typeof body !== 'object' || body === null) {
    if (path !== '') fields.append(path, String(body));
  } else if (Array.isArray(body)) {
    body.forEach((item, at) => flattenParsedForm(item, typeof item === 'object' ? `${path}[${at}]` : path, fields));
  } else {
    for (const [key, value] of Object.entries(body)) flattenParsedForm(value, path ? `${path}.${key}` : key, fields);
  }
  return fields;
}
