import { typeOf, VernalError } from '@vernal/core';
import { AuthenticationFailureEvent, AuthenticationSuccessEvent } from '../audit/audit-events.js';
import { AuditTrail, type AuditOptions } from '../audit/audit-trail.js';
import { LoginThrottle } from '../throttle/login-throttle.js';
import { type Authentication, clientAddress } from './authentication.js';
import { AuthenticationError, BadCredentialsError } from './authentication-errors.js';

/** A claim to an identity, with its proof. Write a class of your own for a provider of your own. */
export interface AuthenticationRequest {
  /** Who the caller says they are. Failures are counted and audited under it. */
  readonly name: string;
}

/** A username and password to check. Logging or serializing it leaves the password out. */
export class UsernamePasswordAuthenticationToken implements AuthenticationRequest {
  readonly #password: string;

  constructor(
    readonly name: string,
    password: string,
  ) {
    this.#password = password;
  }

  /** The password as it was typed. */
  get password(): string {
    return this.#password;
  }
}

/** Checks one kind of credentials. */
export interface AuthenticationProvider {
  /** Gives undefined for a kind of request that it does not know, and throws an `AuthenticationError` to refuse. */
  authenticate(request: AuthenticationRequest): Promise<Authentication | undefined>;
}

/** The token of {@link AuthenticationProvider}. */
export const AuthenticationProvider = typeOf<AuthenticationProvider>();

/** Turns credentials into an `Authentication`, or rejects with an `AuthenticationError`. */
export interface AuthenticationManager {
  authenticate(request: AuthenticationRequest): Promise<Authentication>;
}

/** The token of {@link AuthenticationManager}. */
export const AuthenticationManager = typeOf<AuthenticationManager>();

/** What a {@link ProviderManager} can be given. */
export interface ProviderManagerOptions extends AuditOptions {
  /** The default is a `LoginThrottle` of its own. `false` slows nothing. */
  readonly throttle?: LoginThrottle | false;
}

/** Asks its providers in turn until one accepts. It slows repeated failures, and publishes an event for each attempt. */
export class ProviderManager implements AuthenticationManager {
  readonly #providers: readonly AuthenticationProvider[];
  readonly #throttle: LoginThrottle | false;
  readonly #audit: AuditTrail;

  constructor(providers: readonly AuthenticationProvider[], options: ProviderManagerOptions = {}) {
    this.#providers = providers;
    this.#throttle = options.throttle ?? new LoginThrottle();
    this.#audit = new AuditTrail(options);
  }

  async authenticate(request: AuthenticationRequest): Promise<Authentication> {
    const attempt = (): Promise<Authentication> => this.#askProviders(request);
    let authentication: Authentication;
    try {
      authentication = await (this.#throttle
        ? this.#throttle.guard(request.name, clientAddress(), attempt)
        : attempt());
    } catch (error) {
      const reason = error instanceof VernalError ? error.code : 'AUTHENTICATION_UNAVAILABLE';
      await this.#audit.record(new AuthenticationFailureEvent(request.name, reason));
      throw error;
    }
    await this.#audit.record(new AuthenticationSuccessEvent(authentication.name));
    return authentication;
  }

  async #askProviders(request: AuthenticationRequest): Promise<Authentication> {
    let refusal: AuthenticationError | undefined;
    for (const provider of this.#providers) {
      try {
        const authentication = await provider.authenticate(request);
        if (authentication) return authentication;
      } catch (error) {
        // Another provider may know this user, but none may overrule a disabled or locked account.
        if (!(error instanceof BadCredentialsError)) throw error;
        refusal = error;
      }
    }
    throw (
      refusal ??
      new VernalError(
        'AUTHENTICATION_PROVIDER_NOT_FOUND',
        `Nothing can check a ${request.constructor.name}.\n\nDefine a UserDetailsService or an AuthenticationProvider bean.`,
      )
    );
  }
}
