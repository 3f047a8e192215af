import { ResponseStatusError } from '../errors/response-status-error.js';

/** The one reading of a request's path, shared by routing, static files, filters and security. */
export interface RequestPath {
  /** As it was sent, without the query and the context path. */
  readonly raw: string;
  /** Decoded, and without `;name=value` parameters. `/` is `['']`, and `/a/` is `['a', '']`. */
  readonly segments: readonly string[];
}

/** Splits and decodes a path that starts with `/`. Throws a 400 for a broken escape. */
export function parsePath(raw: string): RequestPath {
  const segments: string[] = [];
  let start = 1;
  let plain = true;
  for (let at = 1; at <= raw.length; at++) {
    const code = at < raw.length ? raw.charCodeAt(at) : SLASH;
    if (code === SLASH) {
      const segment = raw.slice(start, at);
      segments.push(plain ? segment : decodeSegment(segment));
      start = at + 1;
      plain = true;
    } else if (code === PERCENT || code === SEMICOLON) {
      plain = false;
    }
  }
  return { raw, segments };
}

const SLASH = 0x2f;
const PERCENT = 0x25;
const SEMICOLON = 0x3b;

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment.split(';', 1)[0]!);
  } catch {
    throw new ResponseStatusError(400, 'The path has a percent escape that is not valid UTF-8.');
  }
}
