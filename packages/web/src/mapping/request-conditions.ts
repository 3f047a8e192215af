import { VernalError } from '@vernal/core';
import { acceptedTypes, essenceOf, includesType, isMediaType, negotiate } from '../body/media-type.js';
import { hasBody } from '../body/read-body.js';
import type { Exchange } from '../exchange/exchange.js';
import type { RequestMappingInfo } from './handler-method.js';

/** The conditions in the order in which they are tested. The route that gets furthest decides the status of a refusal. */
export const CONDITIONS = ['method', 'consumes', 'produces', 'params', 'headers'] as const;
export type Condition = (typeof CONDITIONS)[number];

interface Expression {
  readonly name: string;
  readonly value: string | undefined;
  readonly negated: boolean;
}

/** What a route demands of a request besides its path. */
export class RequestConditions {
  readonly methods: readonly string[];
  readonly consumes: readonly string[];
  readonly produces: readonly string[];
  readonly params: readonly Expression[];
  /** The same for two sets of conditions that differ in nothing but their methods. */
  readonly key: string;
  readonly #headers: readonly Expression[];
  readonly #bodyOptional: boolean;

  constructor(
    readonly mapping: Omit<RequestMappingInfo, 'patterns'>,
    bodyOptional = false,
  ) {
    const { methods, params, headers, consumes, produces } = mapping;
    const malformed = [...consumes.map((type) => type.replace(/^!/, '')), ...produces].find(
      (type) => !isMediaType(type),
    );
    if (malformed !== undefined) throw new VernalError('HANDLER_INVALID', `'${malformed}' is not a media type.`);
    this.methods = methods;
    this.consumes = consumes.map(essenceOf);
    this.produces = produces;
    this.params = params.map(parseExpression);
    this.#headers = headers.map(parseExpression).map((header) => ({ ...header, name: header.name.toLowerCase() }));
    this.#bodyOptional = bodyOptional;
    const parts = [this.params, this.#headers, this.consumes, produces.map(essenceOf)];
    this.key = JSON.stringify(parts.map((part) => part.map((item) => JSON.stringify(item)).sort()));
  }

  allowsMethod(method: string): boolean {
    const { methods } = this;
    if (methods.length === 0) return method !== 'OPTIONS' && method !== 'TRACE';
    return methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
  }

  /** The first condition that the request fails, if any. */
  unmet(exchange: Exchange, method: string, form: URLSearchParams | undefined): Condition | undefined {
    const { params } = this;
    const { req } = exchange;
    if (!this.allowsMethod(method)) return 'method';
    if (this.consumes.length > 0 && !(this.#bodyOptional && !hasBody(req)) && this.#consumesRank(exchange) < 0)
      return 'consumes';
    if (this.produces.length > 0 && this.negotiate(exchange) === undefined) return 'produces';
    if (params.length > 0 && !holds(params, (name) => exchange.query.get(name) ?? form?.get(name) ?? undefined))
      return 'params';
    if (this.#headers.length > 0 && !holds(this.#headers, (name) => req.headers[name])) return 'headers';
    return undefined;
  }

  /** The type to reply with. It may be a range, such as `image/*`. */
  negotiate({ req }: Exchange): string | undefined {
    return (
      negotiate(req, this.produces) ??
      this.produces.find((range) => acceptedTypes(req).some((type) => includesType(range, type)))
    );
  }

  /** Spring's order for two routes that both match: the lower, part by part, is the more specific. */
  rank(exchange: Exchange): number[] {
    const weight = (expressions: readonly Expression[]): number[] => [
      -expressions.length,
      -expressions.filter(({ value, negated }) => value !== undefined && !negated).length,
    ];
    const chosen = this.produces.length > 0 ? essenceOf(this.negotiate(exchange)) : '*/*';
    const accepted = acceptedTypes(exchange.req);
    const preference = accepted.findIndex((range) => includesType(range, chosen));
    return [
      ...weight(this.params),
      ...weight(this.#headers),
      -Math.max(this.#consumesRank(exchange), 0),
      preference < 0 ? accepted.length : preference,
      accepted[preference] === chosen ? 0 : 1,
      this.methods.includes(exchange.method) ? 0 : this.methods.length > 0 ? 1 : 2,
    ];
  }

  /** Higher for a closer match, and -1 for none. */
  #consumesRank({ req }: Exchange): number {
    const type = essenceOf(req.headers['content-type']) || 'application/octet-stream';
    const ranks = this.consumes.map((range) => {
      if (range.startsWith('!')) return includesType(range.slice(1), type) ? -1 : 1;
      return range === type ? 3 : range === '*/*' ? 0 : includesType(range, type) ? 2 : -1;
    });
    return Math.max(-1, ...ranks);
  }
}

function parseExpression(text: string): Expression {
  const [, absent, name = '', operator, value] = /^(!?)(.*?)(?:(!?=)(.*))?$/s.exec(text)!;
  return { name: name.trim(), value: value?.trim(), negated: absent === '!' || operator === '!=' };
}

function holds(expressions: readonly Expression[], read: (name: string) => unknown): boolean {
  return expressions.every(
    ({ name, value, negated }) => (value === undefined ? read(name) !== undefined : read(name) === value) !== negated,
  );
}
