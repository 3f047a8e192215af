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

/** A user often keeps its hash under another name, or in an entity that it wraps, behind a `password` getter. */
const SEARCH_DEPTH = 3;

/** A copy of the user, with the encoded password in the place of the old one. Its class is kept. */
export function withPassword<U extends UserDetails>(user: U, password: string): U {
  const replace = (value: unknown, depth: number): unknown => {
    if (value === user.password) return password;
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || depth === 0) return value;
    const changes = Object.entries(value).flatMap(([key, old]) => {
      const now = replace(old, depth - 1);
      return Object.is(now, old) ? [] : [[key, now] as const];
    });
    return changes.length > 0 ? copyWith(value, Object.fromEntries(changes)) : value;
  };
  return copyWith(replace(user, SEARCH_DEPTH) as U, { username: user.username, password });
}

function copyWith<T extends object>(original: T, changes: object): T {
  const copy = Array.isArray(original)
    ? []
    : (Object.create(Object.getPrototypeOf(original) as object | null) as object);
  // Defined, not assigned, since the class may have a getter of the same name.
  return Object.defineProperties(copy, Object.getOwnPropertyDescriptors({ ...original, ...changes })) as T;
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
