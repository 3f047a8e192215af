import { andThen } from '@vernal/core/internal';
import type { WebExchange } from '@vernal/web';
import type { Authentication } from '../../authentication/authentication.js';
import type { RequestMatcher, Target } from './request-matcher.js';

export interface UrlRule {
  readonly matcher: RequestMatcher;
  readonly allows: (
    user: Authentication | undefined,
    exchange: WebExchange,
    target: Target,
  ) => boolean | Promise<boolean>;
}

/** The first rule that matches exactly decides. Each earlier one that matches loosely must agree. */
export function rulesAllow(
  rules: readonly UrlRule[],
  user: Authentication | undefined,
  exchange: WebExchange,
  target: Target,
): boolean | Promise<boolean> {
  for (let at = 0; at < rules.length; at++) {
    const { matcher, allows } = rules[at]!;
    const match = matcher.match(target);
    if (match === 'exact') return allows(user, exchange, target);
    if (match === 'loose') {
      return andThen(
        allows(user, exchange, target),
        (granted) => granted && rulesAllow(rules.slice(at + 1), user, exchange, target),
      );
    }
  }
  return false;
}
