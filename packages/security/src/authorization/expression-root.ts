import { isPromise } from '@vernal/core/internal';
import type { Authentication } from '../authentication/authentication.js';
import type { Authorizer } from './authorizer.js';
import { roleAuthority } from './roles.js';

/** Thrown out of an expression that asks who is logged in when nobody is. No stand-in name can then match by accident. */
export const NOBODY = new Error('Nobody is logged in.');

export const ROOT_PROPERTIES = ['authentication', 'principal', 'permitAll', 'denyAll'];
export const ROOT_METHODS = [
  'hasRole',
  'hasAnyRole',
  'hasAuthority',
  'hasAnyAuthority',
  'hasPermission',
  'isAuthenticated',
  'isAnonymous',
];

/** What a security expression sees without a prefix. */
export class ExpressionRoot {
  readonly #authentication: Authentication | undefined;
  readonly #authorizer: Authorizer;
  /** The result or the element under test, if there is one. */
  readonly #subject: unknown;

  constructor(authentication: Authentication | undefined, authorizer: Authorizer, subject: unknown) {
    this.#authentication = authentication;
    this.#authorizer = authorizer;
    this.#subject = subject;
  }

  get authentication(): Authentication {
    if (this.#authentication) return this.#authentication;
    throw NOBODY;
  }

  get principal(): unknown {
    return this.authentication.principal;
  }

  get returnObject(): unknown {
    return this.#subject;
  }

  get filterObject(): unknown {
    return this.#subject;
  }

  get permitAll(): boolean {
    return true;
  }

  get denyAll(): boolean {
    return false;
  }

  isAuthenticated(): boolean {
    return this.#authentication !== undefined;
  }

  isAnonymous(): boolean {
    return this.#authentication === undefined;
  }

  hasRole(role: string): boolean {
    return this.hasAnyRole(role);
  }

  hasAnyRole(...roles: string[]): boolean {
    return this.#authorizer.hasAny(this.#authentication, roles.map(roleAuthority));
  }

  hasAuthority(authority: string): boolean {
    return this.hasAnyAuthority(authority);
  }

  hasAnyAuthority(...authorities: string[]): boolean {
    return this.#authorizer.hasAny(this.#authentication, authorities);
  }

  hasPermission(target: unknown, typeOrPermission: string, permission?: string): boolean | Promise<boolean> {
    if (!this.#authentication) return false;
    const { permissions } = this.#authorizer;
    const answer =
      permission === undefined
        ? permissions.hasPermission(this.#authentication, target, typeOrPermission)
        : permissions.hasPermission(this.#authentication, target, permission, typeOrPermission);
    return isPromise(answer) ? answer.then((granted) => granted === true) : answer === true;
  }
}
