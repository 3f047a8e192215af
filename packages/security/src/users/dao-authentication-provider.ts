import { randomUUID } from 'node:crypto';
import type { Logger } from '@vernal/core';
import { consoleLogger } from '@vernal/core/internal';
import type { Authentication } from '../authentication/authentication.js';
import { BadCredentialsError, DisabledError, LockedError } from '../authentication/authentication-errors.js';
import {
  type AuthenticationProvider,
  type AuthenticationRequest,
  UsernamePasswordAuthenticationToken,
} from '../authentication/authentication-manager.js';
import { DelegatingPasswordEncoder } from '../passwords/delegating-password-encoder.js';
import { MAX_PASSWORD_BYTES, type PasswordEncoder } from '../passwords/password-encoder.js';
import { authoritiesOf, type UserDetails, type UserDetailsService, withPassword } from './user-details.js';

const MAX_USERNAME_LENGTH = 512;

/** Checks a username and password against a `UserDetailsService`, and upgrades weak hashes as users log in. */
export class DaoAuthenticationProvider implements AuthenticationProvider {
  readonly #users: UserDetailsService;
  readonly #encoder: PasswordEncoder;
  readonly #logger: Logger;
  /** What an unknown user's password is checked against: a real hash once one is known, since costs differ by kind. */
  #decoy: string | undefined;

  constructor(
    users: UserDetailsService,
    encoder: PasswordEncoder = new DelegatingPasswordEncoder(),
    logger: Logger = consoleLogger('vernal.security'),
  ) {
    this.#users = users;
    this.#encoder = encoder;
    this.#logger = logger;
  }

  async authenticate(request: AuthenticationRequest): Promise<Authentication<UserDetails> | undefined> {
    if (!(request instanceof UsernamePasswordAuthenticationToken)) return undefined;
    const { name, password } = request;
    // PostgreSQL refuses a NUL in a parameter, which would turn a wrong name into a server error.
    if (name.length > MAX_USERNAME_LENGTH || name.includes('\0') || Buffer.byteLength(password) > MAX_PASSWORD_BYTES) {
      throw new BadCredentialsError();
    }

    const user = await this.#users.loadUserByUsername(name);
    if (!user?.password) {
      await this.#spendTheSameTime(password);
      throw new BadCredentialsError();
    }
    const matches = await this.#encoder.matches(password, user.password);
    this.#decoy = user.password;
    if (matches !== true) throw new BadCredentialsError();

    // Only someone who knows the password learns the account's state. A driver may give 0 and 1 for these.
    if (user.locked) throw new LockedError();
    if (user.enabled !== undefined && !user.enabled) throw new DisabledError();
    const principal = withPassword(user, '');
    await this.#upgrade(user, password);
    return Object.freeze({ name: user.username, principal, authorities: authoritiesOf(user) });
  }

  async #spendTheSameTime(password: string): Promise<void> {
    if (this.#decoy === undefined) this.#decoy = await this.#encoder.encode(randomUUID());
    else await this.#encoder.matches(password, this.#decoy);
  }

  async #upgrade(user: UserDetails, password: string): Promise<void> {
    if (!this.#users.updatePassword || !this.#encoder.upgradeEncoding?.(user.password)) return;
    try {
      const stronger = await this.#encoder.encode(password);
      await this.#users.updatePassword(user, stronger);
      this.#decoy = stronger;
    } catch (error) {
      // The old hash still works, so a read-only user table must not keep anyone out.
      this.#logger.warn('A password hash could not be upgraded.', { username: user.username, error });
    }
  }
}
