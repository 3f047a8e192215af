import type { ApplicationEventPublisher, ConfigurableBeanFactory } from '@vernal/core';
import type { Authentication } from '../authentication/authentication.js';
import {
  type AuthenticationManager,
  AuthenticationProvider,
  type AuthenticationRequest,
  ProviderManager,
} from '../authentication/authentication-manager.js';
import { PasswordEncoder } from '../passwords/password-encoder.js';
import { LoginAttemptStore } from '../throttle/login-attempt-store.js';
import { LoginThrottle } from '../throttle/login-throttle.js';
import { DaoAuthenticationProvider } from '../users/dao-authentication-provider.js';
import { UserDetailsService } from '../users/user-details.js';

/**
 * The manager of a context that defines none. It finds its parts late, since the bean that loads users is often the
 * one that injects it.
 */
export class DefaultAuthenticationManager implements AuthenticationManager {
  readonly #factory: ConfigurableBeanFactory;
  readonly #events: ApplicationEventPublisher;
  #manager: AuthenticationManager | undefined;

  constructor(factory: ConfigurableBeanFactory, events: ApplicationEventPublisher) {
    this.#events = events;
    this.#factory = factory;
  }

  async authenticate(request: AuthenticationRequest): Promise<Authentication> {
    return (this.#manager ?? (await this.prepare())).authenticate(request);
  }

  /** Whether any bean can tell a good password from a bad one. */
  hasProviders(): boolean {
    return [AuthenticationProvider, UserDetailsService].some(
      (type) => this.#factory.getBeanNamesForType(type).length > 0,
    );
  }

  async prepare(): Promise<AuthenticationManager> {
    const factory = this.#factory;
    const logger = factory.logger.named('vernal.security');
    const providers = await factory.getOrderedBeans(AuthenticationProvider);
    // A provider of the user's own may add a second factor, which a plain one beside it would let anyone skip.
    const users = providers.length === 0 && factory.getBeanProvider(UserDetailsService).getIfAvailable();
    const encoder = factory.getBeanProvider(PasswordEncoder).getIfAvailable();
    return (this.#manager ??= new ProviderManager(
      users ? [new DaoAuthenticationProvider(users, encoder, logger)] : providers,
      {
        events: this.#events,
        logger,
        throttle:
          factory.getBeanProvider(LoginThrottle).getIfAvailable() ??
          new LoginThrottle({ store: factory.getBeanProvider(LoginAttemptStore).getIfAvailable() }),
      },
    ));
  }
}
