import { andThen } from '@vernal/core/internal';
import type { WebExchange } from '@vernal/web';
import type { Authentication } from '../../authentication/authentication.js';
import type { Authorizer } from '../../authorization/authorizer.js';
import { roleAuthority } from '../../authorization/roles.js';
import { SecurityExpression } from '../../authorization/security-expression.js';
import { misconfigured, RequestMatcher } from './request-matcher.js';
import type { UrlRule } from './url-rules.js';

/** A list of URL rules. The first that matches decides, and a request that none matches is denied. */
export interface AuthorizationRules {
  /** Starts a rule for path patterns, which an HTTP method may precede: `requestMatchers('GET', '/reports/**')`. */
  requestMatchers(...methodAndPatterns: string[]): AuthorizedUrl;
  /** Starts the last rule, for every other request. */
  anyRequest(): AuthorizedUrl;
}

/** Decides about a request in code. Only `true` grants. */
export type AuthorizationCheck = (
  authentication: Authentication | undefined,
  exchange: WebExchange,
  pathVariables: Readonly<Record<string, string>>,
) => boolean | Promise<boolean>;

/** Says who may make the requests that a rule matches. Roles are given with or without `ROLE_`. */
export interface AuthorizedUrl {
  permitAll(): AuthorizationRules;
  denyAll(): AuthorizationRules;
  authenticated(): AuthorizationRules;
  /** Only those who are not logged in. */
  anonymous(): AuthorizationRules;
  hasRole(role: string): AuthorizationRules;
  hasAnyRole(...roles: string[]): AuthorizationRules;
  hasAuthority(authority: string): AuthorizationRules;
  hasAnyAuthority(...authorities: string[]): AuthorizationRules;
  /** A function, or an expression that sees the pattern's variables as `#name`. */
  access(check: string | AuthorizationCheck): AuthorizationRules;
}

export class RuleBuilder implements AuthorizationRules {
  readonly #authorizer: Authorizer;
  readonly #rules: { matcher: RequestMatcher; allows?: UrlRule['allows'] }[] = [];
  #closed = false;

  constructor(authorizer: Authorizer) {
    this.#authorizer = authorizer;
  }

  anyRequest(): AuthorizedUrl {
    const url = this.requestMatchers('/**');
    this.#closed = true;
    return url;
  }

  requestMatchers(...methodAndPatterns: string[]): AuthorizedUrl {
    const matcher = new RequestMatcher(methodAndPatterns);
    if (this.#closed) throw misconfigured(`The rule for ${matcher} comes after anyRequest(), so it would never apply.`);
    const rule: { matcher: RequestMatcher; allows?: UrlRule['allows'] } = { matcher };
    this.#rules.push(rule);
    const decide = (allows: UrlRule['allows']): AuthorizationRules => {
      if (rule.allows) throw misconfigured(`The rule for ${matcher} is decided twice.`);
      rule.allows = allows;
      return this;
    };
    const needsAny = (authorities: string[]): AuthorizationRules => {
      if (authorities.length === 0) throw misconfigured(`The rule for ${matcher} names no role or authority.`);
      return decide((user) => this.#authorizer.hasAny(user, authorities));
    };
    return {
      permitAll: () => decide(() => true),
      denyAll: () => decide(() => false),
      authenticated: () => decide((user) => user !== undefined),
      anonymous: () => decide((user) => user === undefined),
      hasRole: (role) => needsAny([roleAuthority(role)]),
      hasAnyRole: (...roles) => needsAny(roles.map(roleAuthority)),
      hasAuthority: (authority) => needsAny([authority]),
      hasAnyAuthority: (...authorities) => needsAny(authorities),
      access: (check) => decide(this.#custom(matcher, check)),
    };
  }

  build(): UrlRule[] {
    if (this.#rules.length === 0) {
      throw misconfigured(
        'A SecurityFilterChain has no rules, so it would deny everything. Call authorizeHttpRequests().',
      );
    }
    return this.#rules.map(({ matcher, allows }, index) => {
      if (!allows)
        throw misconfigured(
          `The rule for ${matcher} does not say who may pass. Add hasRole(…), permitAll() or the like.`,
        );
      const earlier = this.#rules.slice(0, index).find((rule) => rule.matcher.covers(matcher));
      if (earlier) {
        this.#authorizer.factory.logger
          .named('vernal.security')
          .warn(`The rule for ${matcher} never applies, because the one for ${earlier.matcher} comes first.`);
      }
      return { matcher, allows };
    });
  }

  #custom(matcher: RequestMatcher, given: string | AuthorizationCheck): UrlRule['allows'] {
    const check = typeof given === 'string' ? this.#compile(matcher, given) : given;
    const hasVariables = matcher.patterns.some(({ variables }) => variables.length > 0);
    return (user, exchange, target) => {
      const variables = hasVariables ? matcher.variables(target) : {};
      // After a loose match there is no telling what values another router would read.
      return variables !== undefined && andThen(check(user, exchange, variables), (granted) => granted === true);
    };
  }

  #compile(matcher: RequestMatcher, source: string): AuthorizationCheck {
    const { patterns } = matcher;
    const variables = patterns[0]!.variables.filter((name) => patterns.every((each) => each.variables.includes(name)));
    const site = { place: `The rule for ${matcher}`, variables, canWait: true };
    const expression = new SecurityExpression(source, site, this.#authorizer);
    return (user, _, values) => expression.grants(user, values);
  }
}
