import type { HandlerExceptionResolver, WebExchange } from '@vernal/web';
import { ResponseStatusError } from '@vernal/web';
import {
  AuthenticationCredentialsNotFoundError,
  AuthenticationError,
  AuthenticationServiceError,
  InvalidBearerTokenError,
  LoginThrottledError,
} from '../../authentication/authentication-errors.js';
import { AccessDeniedError } from '../../authorization/access-denied-error.js';
import type { RefusalHandler } from '../chain/chain-options.js';
import { type Chain, type Visit, visitOf } from '../chain/security-filter-chain.js';
import { InvalidCsrfTokenError } from '../csrf/csrf-check.js';
import { redirect, saveRequest } from '../login/saved-request.js';

/** Turns security's errors into replies, whether a rule, a guard or the application threw them. */
export class Refusals implements HandlerExceptionResolver {
  resolveException(error: unknown, exchange: WebExchange): boolean | Promise<boolean> {
    const visit = visitOf(exchange);
    if (!visit || exchange.response.headersSent) return false;
    if (error instanceof AuthenticationServiceError) {
      throw new ResponseStatusError(503, 'Logins cannot be checked at the moment.', { cause: error });
    }
    if (error instanceof LoginThrottledError) {
      throw new ResponseStatusError(429, error.message, {
        headers: { 'Retry-After': String(error.retryAfterSeconds) },
      });
    }
    if (!(error instanceof AuthenticationError || error instanceof AccessDeniedError)) return false;
    // The caller may well be logged in, and sending them to log in again would not help.
    if (visit.sessionFault) throw visit.sessionFault;
    const isForbidden = error instanceof InvalidCsrfTokenError || (error instanceof AccessDeniedError && visit.user);
    return (isForbidden ? forbid(exchange, visit, error) : askForLogin(exchange, visit, error)).then(() => true);
  }
}

async function forbid(exchange: WebExchange, { chain, header }: Visit, error: Error): Promise<void> {
  if (header === 'bearer')
    exchange.response.setHeader('WWW-Authenticate', `${chain.bearer!.scheme} error="insufficient_scope"`);
  const detail = error instanceof InvalidCsrfTokenError ? error.message : 'Access is denied.';
  await reply(exchange, 403, detail, error, chain.handlers.accessDeniedHandler);
}

async function askForLogin(exchange: WebExchange, visit: Visit, error: Error): Promise<void> {
  const { form, filters, handlers } = visit.chain;
  const challenges = challengesOf(visit.chain, error);
  const noneGiven = error instanceof AuthenticationCredentialsNotFoundError || error instanceof AccessDeniedError;
  if (form && noneGiven && !handlers.authenticationEntryPoint && showsPages(exchange, challenges)) {
    await exchange.loadSession();
    saveRequest(exchange, visit.url);
    return redirect(exchange, form.loginPage);
  }
  const canLogIn = form || challenges.length > 0 || filters.length > 0 || handlers.authenticationEntryPoint;
  if (noneGiven && !canLogIn) return forbid(exchange, visit, error);

  if (challenges.length > 0) exchange.response.setHeader('WWW-Authenticate', challenges);
  // Why a password was refused is for the audit trail alone.
  const refused = error instanceof InvalidBearerTokenError ? error.message : 'The credentials were not accepted.';
  await reply(exchange, 401, noneGiven ? 'A login is needed.' : refused, error, handlers.authenticationEntryPoint);
}

/** Whether a login page serves this client better than a challenge. */
function showsPages({ request: { headers }, dispatchType }: WebExchange, challenges: readonly string[]): boolean {
  if (dispatchType === 'upgrade') return false;
  return challenges.length === 0 || (!headers['x-requested-with'] && (headers.accept?.includes('text/html') ?? false));
}

function challengesOf({ basic, bearer }: Chain, error: Error): string[] {
  if (bearer && error instanceof InvalidBearerTokenError) {
    // RFC 6750 allows only these characters, and a decoder of the user's own may say anything.
    const description = error.message.replace(/[^ -~]|["\\]/g, '');
    return [`${bearer.scheme} error="invalid_token", error_description="${description}"`];
  }
  return [...(bearer ? [bearer.scheme] : []), ...(basic ? [`Basic realm="${basic.realm}", charset="UTF-8"`] : [])];
}

async function reply(
  exchange: WebExchange,
  status: number,
  detail: string,
  error: Error,
  handler: RefusalHandler | undefined,
): Promise<void> {
  if (!handler) return exchange.sendError(status, detail);
  exchange.response.status(status);
  await handler(exchange, error);
}
