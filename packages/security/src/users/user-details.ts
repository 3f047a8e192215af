import { typeOf, VernalError } from '@vernal/core';
import { roleAuthority } from '../authorization/roles.js';

/** An account. Further fields, such as an id, stay on the principal. */
export interface UserDetails {
  readonly username: string;
  /** The encoded password, such as `{argon2}$argon2id$…`. It is empty on the principal. */
  readonly password: string;
  /** Roles, with or without `ROLE_`. */
  readonly roles?: readonly string[];
  readonly authorities?: readonly string[];
  /** The default is true. */
  readonly enabled?: boolean;
  /** The default is false. */
  readonly locked?: boolean;
}

/** Finds accounts. */
export interface UserDetailsService {
  /** Gives undefined if there is no such user. */
  loadUserByUsername(username: string): UserDetails | undefined | Promise<UserDetails | undefined>;
  /** Stores a stronger hash of the same password, after a login. Without it, hashes are never upgraded. */
  updatePassword?(user: UserDetails, encodedPassword: string): unknown;
}

/** The token of {@link UserDetailsService}. */
export const UserDetailsService = typeOf<UserDetailsService>();

export function authoritiesOf(user: Pick<UserDetails, 'roles' | 'authorities'>): readonly string[] {
  return Object.freeze([...new Set([...(user.roles ?? []).map(roleAuthority), ...(user.authorities ?? [])])]);
}

/** A copy of the user, with the encoded password in the place of the old one. Its class is kept. */
export function withPassword<U extends UserDetails>(user: U, password: string): U {
  const copy = Object.create(Object.getPrototypeOf(user) as object | null) as U;
  // An entity often keeps its hash under another name, behind a `password` getter.
  const entries = Object.entries(user).map(([key, value]) => [key, value === user.password ? password : value]);
  for (const [key, value] of [...entries, ['username', user.username], ['password', password]]) {
    Object.defineProperty(copy, key as string, { value, enumerable: true, writable: true, configurable: true });
  }
  return copy;
}

/** A user was created twice, or one that does not exist was changed. */
export class UserManagementError extends VernalError {
  static exists(username: string): UserManagementError {
    return new UserManagementError('USER_EXISTS', `The user ${JSON.stringify(username)} exists already.`);
  }

  static missing(username: string): UserManagementError {
    return new UserManagementError('USER_NOT_FOUND', `There is no user ${JSON.stringify(username)}.`);
  }
}
