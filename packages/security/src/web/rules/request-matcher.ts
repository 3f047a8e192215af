import { METHODS } from 'node:http';
import { VernalError } from '@vernal/core';
import type { RequestPath } from '@vernal/web';
import { PathPattern } from '@vernal/web/internal';

/**
 * `exact` is a match as the path is spelled. `loose` is one that holds only for a reader that ignores case or a
 * trailing slash, or that serves a folder's `index.html`, as Express's routers and file servers do.
 */
export type Match = 'exact' | 'loose' | 'none';

export function misconfigured(message: string): VernalError {
  return new VernalError('SECURITY_MISCONFIGURED', message);
}

/** A request as matchers see it. */
export class Target {
  #folded: RequestPath | undefined;

  constructor(
    readonly method: string,
    readonly path: RequestPath,
  ) {}

  /** In one case, and with no trailing slash. */
  get folded(): RequestPath {
    if (this.#folded) return this.#folded;
    const { raw, segments } = this.path;
    if (!/[A-Z%]|.\/$/.test(raw)) return (this.#folded = this.path);
    const kept = segments.length > 1 && segments.at(-1) === '' ? segments.slice(0, -1) : segments;
    return (this.#folded = { raw, segments: kept.map(fold) });
  }

  /** The file that is served if the path names a folder. */
  get index(): RequestPath {
    return { raw: this.path.raw, segments: [...this.folded.segments.filter(Boolean), 'index.html'] };
  }
}

/** Some file systems also take composed and decomposed accents for the same name. */
function fold(text: string): string {
  return text.toUpperCase().toLowerCase().normalize('NFC');
}

function loosen(pattern: string): PathPattern {
  const trimmed = pattern.length > 1 ? pattern.replace(/\/$/, '') : pattern;
  // Changing the case of a regular expression would change its meaning.
  return /\{[^}]*:/.test(trimmed) ? new PathPattern(trimmed, { ignoreCase: true }) : new PathPattern(fold(trimmed));
}

/** Path patterns, after an optional HTTP method. A matcher for GET takes HEAD too, since the same handler serves it. */
export class RequestMatcher {
  readonly method: string | undefined;
  readonly patterns: readonly PathPattern[];
  readonly #loose: readonly PathPattern[];
  readonly #pages: readonly PathPattern[];

  constructor(given: readonly string[]) {
    this.method = METHODS.includes(given[0]!) ? given[0] : undefined;
    const texts = this.method ? given.slice(1) : given;
    const wrong = texts.find((text) => !text.startsWith('/'));
    if (given.length === 0 || wrong !== undefined) {
      throw misconfigured(
        `A request matcher takes an optional method such as 'GET', then patterns that start with /, but got ` +
          `${wrong === undefined ? 'nothing' : `'${wrong}'`}.`,
      );
    }
    this.patterns = (texts.length > 0 ? texts : ['/**']).map((text) => new PathPattern(text));
    this.#loose = this.patterns.map(({ text }) => loosen(text));
    this.#pages = this.#loose.filter(({ text }) => /\.html$|\/index[^/]*\*$/.test(text));
  }

  match(target: Target): Match {
    const { method } = this;
    if (method && method !== target.method && !(method === 'GET' && target.method === 'HEAD')) return 'none';
    for (const pattern of this.patterns) if (pattern.matches(target.path)) return 'exact';
    for (const pattern of this.#loose) if (pattern.matches(target.folded)) return 'loose';
    const isFolder = target.path.raw.endsWith('/');
    return isFolder && this.#pages.some((pattern) => pattern.matches(target.index)) ? 'loose' : 'none';
  }

  /** The variables of an exact match. */
  variables({ path }: Target): Record<string, string> | undefined {
    return this.patterns.find((pattern) => pattern.matches(path))?.match(path);
  }

  /** Whether it plainly matches all that the other does. */
  covers(other: RequestMatcher): boolean {
    const within = (outer: string, inner: string): boolean =>
      outer === inner || (outer.endsWith('/**') && `${inner}/`.startsWith(outer.slice(0, -2)));
    return (
      (this.method === undefined || this.method === other.method) &&
      other.patterns.every((inner) => this.patterns.some((outer) => within(outer.text, inner.text)))
    );
  }

  toString(): string {
    return `${this.method ?? ''} ${this.patterns.join(', ')}`.trim();
  }
}
