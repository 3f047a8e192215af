import type { WebExchange } from '@vernal/web';
import type { Authentication } from '../../authentication/authentication.js';
import type { Jwt, JwtDecoder } from '../../jwt/jwt.js';

/** How users log in with a form. Each URL is a path within the application. */
export interface FormLoginOptions {
  /** A page of your own, which anyone may see. By default Vernal serves one at `/login`. */
  readonly loginPage?: string;
  /** Where the form is posted. The default is the login page. */
  readonly loginProcessingUrl?: string;
  /** Where a login leads when no page had been asked for. The default is `/`. */
  readonly defaultSuccessUrl?: string;
  /** The default is the login page, with `?error`. */
  readonly failureUrl?: string;
  /** The default is `username`. */
  readonly usernameParameter?: string;
  /** The default is `password`. */
  readonly passwordParameter?: string;
}

/** How users log out. */
export interface LogoutOptions {
  /** Where to post. The default is `/logout`. */
  readonly logoutUrl?: string;
  /** The default is the login page, with `?logout`. With no form login, the reply is a 204. */
  readonly logoutSuccessUrl?: string;
}

/** How bearer JWTs are read. */
export interface ResourceServerOptions {
  /** The default is the `JwtDecoder` bean. */
  readonly decoder?: JwtDecoder;
  /** The word before the token in `Authorization`. The default is `Bearer`. */
  readonly scheme?: string;
  /** The claim that gives the user's name. The default is `sub`. */
  readonly principalClaimName?: string;
  /** The claim that lists the authorities. The default is `scope`, or else `scp`. */
  readonly authoritiesClaimName?: string;
  /** The default is `SCOPE_`. */
  readonly authorityPrefix?: string;
  /** Takes the place of the three options above, for instance to load the user. Undefined refuses the token. */
  readonly converter?: (jwt: Jwt) => Authentication | undefined | Promise<Authentication | undefined>;
}

/** Writes the reply to a refused request. Its status and `WWW-Authenticate` header are set already. */
export type RefusalHandler = (exchange: WebExchange, error: Error) => unknown;

/** Replies of your own for refused requests. */
export interface ExceptionHandlingOptions {
  /** For a request that needs a login, or whose credentials are wrong. */
  readonly authenticationEntryPoint?: RefusalHandler;
  /** For a user who may not do this, and for a bad CSRF token. */
  readonly accessDeniedHandler?: RefusalHandler;
}

/** Where CSRF tokens are not needed. */
export interface CsrfOptions {
  /** Path patterns, such as a webhook's. */
  readonly ignoringRequestMatchers?: readonly string[];
}
