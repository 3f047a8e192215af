import { type UserDetails, type UserDetailsService, UserManagementError, withPassword } from './user-details.js';

/** Keeps accounts in this process's memory. As in Spring, the case of a username does not matter. */
export class InMemoryUserDetailsManager implements UserDetailsService {
  readonly #users = new Map<string, UserDetails>();

  constructor(...users: UserDetails[]) {
    for (const user of users) this.createUser(user);
  }

  loadUserByUsername(username: string): UserDetails | undefined {
    return this.#users.get(username.toLowerCase());
  }

  /** Whether there is an account of this name. */
  userExists(username: string): boolean {
    return this.#users.has(username.toLowerCase());
  }

  /** Adds an account. Its password must be encoded already. */
  createUser(user: UserDetails): void {
    if (this.userExists(user.username)) throw UserManagementError.exists(user.username);
    this.#users.set(user.username.toLowerCase(), user);
  }

  /** Replaces the account of the same name. */
  updateUser(user: UserDetails): void {
    if (!this.userExists(user.username)) throw UserManagementError.missing(user.username);
    this.#users.set(user.username.toLowerCase(), user);
  }

  /** Removes the account, if there is one. */
  deleteUser(username: string): void {
    this.#users.delete(username.toLowerCase());
  }

  updatePassword(user: UserDetails, encodedPassword: string): void {
    const current = this.loadUserByUsername(user.username);
    // The password may have been changed while the new hash was being computed.
    if (current?.password === user.password) this.updateUser(withPassword(current, encodedPassword));
  }
}
