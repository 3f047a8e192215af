import type { ConfigurableBeanFactory, TypeDescription } from '@vernal/core';
import { Codec, UnreadableValueError } from '@vernal/core/internal';
import type { WebExchange } from '@vernal/web';
import { typeOf } from '@vernal/core';
import type { Authentication } from '../../authentication/authentication.js';
import { UserDetailsService, withPassword } from '../../users/user-details.js';
import { revokeCsrfTokens } from '../csrf/csrf-token.js';

/** A bean that logs a user in from your own code, for instance after signing up. */
export interface SecurityContextRepository {
  /** Keeps the login in the session, under a new session id. It holds from the next request on. */
  saveContext(authentication: Authentication, exchange: WebExchange): void;
}

/** The token of {@link SecurityContextRepository}. */
export const SecurityContextRepository = typeOf<SecurityContextRepository>();

/** The stored format. A login of another version counts as none. */
interface StoredLogin {
  readonly version: 1;
  readonly name: string;
  readonly authorities: readonly string[];
  /** Encoded apart, so that a class which this process has not met does not make the whole session unreadable. */
  readonly principal: string;
}

const ATTRIBUTE = 'vernal.security.login';

export class SessionLogins implements SecurityContextRepository {
  readonly #factory: ConfigurableBeanFactory;
  readonly #codec = new Codec();
  readonly #principalTypes = new Set<TypeDescription>();

  constructor(factory: ConfigurableBeanFactory) {
    this.#factory = factory;
  }

  saveContext({ name, authorities, principal }: Authentication, exchange: WebExchange): void {
    const login: StoredLogin = { version: 1, name, authorities, principal: this.#codec.encode(principal, 'principal') };
    const previous = exchange.getSession().getAttribute<StoredLogin>(ATTRIBUTE);
    // What one user left in the session is not for the next.
    if (previous && previous.name !== name) exchange.getSession().invalidate();
    const session = exchange.getSession();
    session.changeId();
    revokeCsrfTokens(session);
    session.setAttribute(ATTRIBUTE, login);
  }

  /** Notes a type that handlers expect the principal to have. */
  expect(type: TypeDescription): void {
    this.#principalTypes.add(type);
  }

  /** The session must be loaded. */
  load(exchange: WebExchange): Authentication | undefined | Promise<Authentication | undefined> {
    const login = exchange.getSession(false)?.getAttribute<StoredLogin>(ATTRIBUTE);
    if (login?.version !== 1) return undefined;
    return this.#revive(login) ?? this.#meetPrincipalClass(login).then(() => this.#revive(login));
  }

  #revive({ name, authorities, principal }: StoredLogin): Authentication | undefined {
    try {
      return Object.freeze({ name, authorities: Object.freeze(authorities), principal: this.#codec.decode(principal) });
    } catch (error) {
      if (error instanceof UnreadableValueError) return undefined;
      throw error;
    }
  }

  /** The login was made by another process, or before a restart, so the codec has yet to see the principal's class. */
  async #meetPrincipalClass({ name }: StoredLogin): Promise<void> {
    for (const type of this.#principalTypes) await this.#codec.learn(type);
    const user = await this.#factory.getBeanProvider(UserDetailsService).getIfUnique()?.loadUserByUsername(name);
    if (user) this.#codec.encode(withPassword(user, ''), 'principal');
  }
}
