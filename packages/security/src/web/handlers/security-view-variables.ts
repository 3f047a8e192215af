import type { ViewContributor, WebExchange } from '@vernal/web';
import type { Authorizer } from '../../authorization/authorizer.js';
import { roleAuthority } from '../../authorization/roles.js';
import { visitOf } from '../chain/security-filter-chain.js';
import { CSRF_PARAMETER, issueCsrfToken } from '../csrf/csrf-token.js';

/** Tells templates who is logged in, and puts the CSRF token in their forms. */
export class SecurityViewVariables implements ViewContributor {
  constructor(private readonly authorizer: Authorizer) {}

  getViewVariables(exchange: WebExchange): Readonly<Record<string, unknown>> {
    const user = visitOf(exchange)?.user;
    return {
      authentication: user,
      hasRole: (role: string) => this.authorizer.hasAny(user, [roleAuthority(role)]),
      hasAuthority: (authority: string) => this.authorizer.hasAny(user, [authority]),
      csrfToken: () => issueCsrfToken(exchange).token,
    };
  }

  getHiddenFields(exchange: WebExchange): Readonly<Record<string, string>> {
    return visitOf(exchange)?.chain.csrf ? { [CSRF_PARAMETER]: issueCsrfToken(exchange).token } : {};
  }
}
