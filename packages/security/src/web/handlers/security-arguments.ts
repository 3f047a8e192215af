import { createAnnotation, type ParameterModel } from '@vernal/core';
import { identityOf, nonNullType } from '@vernal/core/internal';
import type { HandlerMethodArgumentResolver, WebExchange } from '@vernal/web';
import { Authentication, SecurityContextHolder } from '../../authentication/authentication.js';
import type { Authorizer } from '../../authorization/authorizer.js';
import { CsrfToken, issueCsrfToken } from '../csrf/csrf-token.js';
import type { SessionLogins } from '../login/security-context-repository.js';
import { WEB_SECURITY } from '../web-security-capability.js';

/** Gives a handler the principal. If nobody is logged in, an optional parameter gets undefined and any other asks for a login. */
export const AuthenticationPrincipal = createAnnotation('AuthenticationPrincipal', {
  targets: ['parameter'],
  requires: WEB_SECURITY,
  value: () => true,
});

const is = ({ type }: ParameterModel, token: typeof Authentication | typeof CsrfToken): boolean =>
  identityOf(nonNullType(type)) === identityOf(token);

/** Supplies `@AuthenticationPrincipal()`, `Authentication` and `CsrfToken` parameters. */
export class SecurityArguments implements HandlerMethodArgumentResolver {
  constructor(
    private readonly authorizer: Authorizer,
    private readonly logins: SessionLogins,
  ) {}

  supportsParameter(parameter: ParameterModel): boolean {
    if (!parameter.annotations.has(AuthenticationPrincipal))
      return is(parameter, Authentication) || is(parameter, CsrfToken);
    this.logins.expect(parameter.type);
    return true;
  }

  resolveArgument(parameter: ParameterModel, exchange: WebExchange): unknown {
    if (is(parameter, CsrfToken)) return Promise.resolve(exchange.loadSession()).then(() => issueCsrfToken(exchange));
    const user = SecurityContextHolder.getAuthentication();
    if (user) return is(parameter, Authentication) ? user : user.principal;
    if (parameter.optional) return undefined;
    if (nonNullType(parameter.type) !== parameter.type) return null;
    throw this.authorizer.deny(undefined, `${exchange.request.method} ${exchange.path.raw}`);
  }
}
