import { VernalError } from '@vernal/core';
import { parsePath, type RequestPath } from './request-path.js';
import { closingBrace, parseSegment, type SegmentPattern, VARIABLE_NAME } from './segment-pattern.js';

/** `**` or `{*name}`, which stands for any number of segments. */
interface Span {
  readonly side: 'start' | 'end';
  readonly variable: string | undefined;
}

const MAX_LENGTH = 2000;

/** A path pattern with `?`, `*`, `**`, `{name}`, `{name:regex}` and `{*rest}`, as in Spring. */
export class PathPattern {
  readonly text: string;
  /** The names of its variables, in order. */
  readonly variables: readonly string[];
  /** Its segments, without the `**` or `{*name}`. */
  readonly segments: readonly SegmentPattern[];
  readonly span: Span | undefined;
  readonly #score: number;
  readonly #length: number;

  constructor(pattern: string, options: { readonly ignoreCase?: boolean } = {}) {
    const refuse = (problem: string): Error =>
      new VernalError('PATH_PATTERN_INVALID', `The path pattern '${pattern.slice(0, 200)}' is not valid: ${problem}.`);
    if (pattern.length > MAX_LENGTH) throw refuse(`it is longer than ${MAX_LENGTH} characters`);
    this.text = pattern.startsWith('/') ? pattern : `/${pattern}`;
    const sources = splitSegments(this.text);
    const spanAt = sources.findIndex(isSpan);
    if (spanAt >= 0) {
      const [source] = sources.splice(spanAt, 1) as [string];
      if (sources.some(isSpan)) throw refuse('it has more than one ** or {*name}');
      if (spanAt > 0 && spanAt < sources.length) throw refuse(`${source} must be the first segment or the last`);
      const variable = source === '**' ? undefined : source.slice(2, -1);
      if (variable !== undefined && !VARIABLE_NAME.test(variable)) throw refuse(`${source} has no valid name`);
      this.span = { side: spanAt === sources.length ? 'end' : 'start', variable };
    }
    const { span } = this;
    const last = span?.side === 'end' ? -1 : sources.length - 1;
    const ignoreCase = options.ignoreCase ?? false;
    this.segments = sources.map((source, at) => parseSegment(source, { isLast: at === last, ignoreCase, refuse }));

    const variables = this.segments.flatMap((segment) => segment.variables);
    if (span?.variable !== undefined) variables.splice(span.side === 'end' ? variables.length : 0, 0, span.variable);
    if (new Set(variables).size < variables.length) throw refuse('two variables have the same name');
    this.variables = variables;
    this.#score = this.segments.reduce((sum, { score }) => sum + score, 0);
    this.#length = this.segments.reduce((sum, { length }) => sum + length + 1, span ? 1 : 0);
  }

  /** Sorts the most specific pattern first. Zero means that neither is more specific. */
  static compare(a: PathPattern, b: PathPattern): number {
    return (
      Number(a.span !== undefined) - Number(b.span !== undefined) ||
      (a.span ? b.#length - a.#length : 0) ||
      a.#score - b.#score ||
      b.#length - a.#length
    );
  }

  matches(path: RequestPath | string): boolean {
    return this.capture(typeof path === 'string' ? parsePath(path) : path) !== undefined;
  }

  /** The variables by name, or undefined if the path does not match. */
  match(path: RequestPath | string): Record<string, string> | undefined {
    const values = this.capture(typeof path === 'string' ? parsePath(path) : path);
    return values && this.name(values);
  }

  /** The values of the variables in order, or undefined if the path does not match. */
  capture({ segments: actual }: RequestPath): string[] | undefined {
    const { segments, span } = this;
    const spare = actual.length - segments.length;
    if (span ? spare < 0 : spare !== 0) return undefined;
    const offset = span?.side === 'start' ? spare : 0;
    const values: string[] = [];
    for (let at = 0; at < segments.length; at++) {
      if (!segments[at]!.match(actual[at + offset]!, values)) return undefined;
    }
    if (span?.variable !== undefined) {
      const spanned = span.side === 'end' ? actual.slice(segments.length) : actual.slice(0, spare);
      values.splice(span.side === 'end' ? values.length : 0, 0, spanned.map((segment) => `/${segment}`).join(''));
    }
    return values;
  }

  /** Pairs captured values with their names. */
  name(values: readonly string[]): Record<string, string> {
    return Object.fromEntries(this.variables.map((name, at) => [name, values[at]!]));
  }

  toString(): string {
    return this.text;
  }
}

/** Joins a controller's pattern and a method's. */
export function combinePatterns(outer: string, inner: string): string {
  if (outer === '' || inner === '') return outer + inner;
  return `${outer.replace(/\/\*?$/, '')}/${inner.replace(/^\//, '')}`;
}

function isSpan(source: string): boolean {
  return source === '**' || /^\{\*[^{}]*\}$/.test(source);
}

function splitSegments(pattern: string): string[] {
  const segments: string[] = [];
  let start = 1;
  for (let at = 1; at <= pattern.length; at++) {
    if (pattern[at] === '{') at = Math.max(at, closingBrace(pattern, at));
    else if (at === pattern.length || pattern[at] === '/') {
      segments.push(pattern.slice(start, at));
      start = at + 1;
    }
  }
  return segments;
}
