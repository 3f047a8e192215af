import type { WebExchange } from '@vernal/web';
import { LogoutSuccessEvent } from '../../audit/audit-events.js';
import type { AuditTrail } from '../../audit/audit-trail.js';
import { AuthenticationError, LoginThrottledError } from '../../authentication/authentication-errors.js';
import {
  type AuthenticationManager,
  UsernamePasswordAuthenticationToken,
} from '../../authentication/authentication-manager.js';
import type { FormLogin, Visit } from '../chain/security-filter-chain.js';
import type { Target } from '../rules/request-matcher.js';
import { sendLoginPage, sendLogoutPage } from './default-pages.js';
import { redirect, takeSavedRequest } from './saved-request.js';
import type { SecurityContextRepository } from './security-context-repository.js';

type Reply = () => void | Promise<void>;

/** The URLs that security answers itself. */
export class LoginEndpoints {
  constructor(
    private readonly manager: AuthenticationManager,
    private readonly logins: SecurityContextRepository,
    private readonly audit: AuditTrail,
  ) {}

  /** What replies to this request, if it is for one of them. */
  find(exchange: WebExchange, visit: Visit, { method, path }: Target): Reply | undefined {
    const { chain } = visit;
    const { form, logout } = chain;
    if (exchange.dispatchType === 'upgrade') return undefined;
    if (method === 'POST') {
      if (path.raw === form?.loginProcessingUrl) return () => this.#logIn(exchange, form);
      if (path.raw === logout?.logoutUrl) return () => this.#logOut(exchange, visit, logout.logoutSuccessUrl);
    } else if (form?.generatesPage && (method === 'GET' || method === 'HEAD')) {
      if (path.raw === form.loginPage) return () => sendLoginPage(exchange, chain, form);
      if (path.raw === logout?.logoutUrl) return () => sendLogoutPage(exchange, chain, logout.logoutUrl);
    }
    return undefined;
  }

  async #logIn(exchange: WebExchange, form: FormLogin): Promise<void> {
    // Only the body counts: a password in the query would end up in logs.
    const { fields } = await exchange.readForm();
    const username = (fields.get(form.usernameParameter) ?? '').trim();
    const credentials = new UsernamePasswordAuthenticationToken(username, fields.get(form.passwordParameter) ?? '');
    try {
      const authentication = await this.manager.authenticate(credentials);
      const page = takeSavedRequest(exchange);
      this.logins.saveContext(authentication, exchange);
      redirect(exchange, page ?? form.defaultSuccessUrl);
    } catch (error) {
      if (!(error instanceof AuthenticationError) || error instanceof LoginThrottledError) throw error;
      redirect(exchange, form.failureUrl);
    }
  }

  async #logOut(exchange: WebExchange, { user }: Visit, successUrl: string | undefined): Promise<void> {
    await exchange.loadSession();
    exchange.getSession(false)?.invalidate();
    if (user) await this.audit.record(new LogoutSuccessEvent(user.name));
    if (successUrl) redirect(exchange, successUrl);
    else exchange.response.status(204).end();
  }
}
