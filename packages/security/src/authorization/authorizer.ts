import type { ConfigurableBeanFactory, VernalError } from '@vernal/core';
import { AuthorizationDeniedEvent } from '../audit/audit-events.js';
import type { AuditTrail } from '../audit/audit-trail.js';
import type { Authentication } from '../authentication/authentication.js';
import { AuthenticationCredentialsNotFoundError } from '../authentication/authentication-errors.js';
import { AccessDeniedError } from './access-denied-error.js';
import { PermissionEvaluator } from './permission-evaluator.js';
import { RoleHierarchy } from './roles.js';

/** What guards and URL rules need of a context. It is made before the beans are, so it finds each on first use. */
export class Authorizer {
  #hierarchy: RoleHierarchy | undefined;
  #permissions: PermissionEvaluator | undefined;

  constructor(
    readonly factory: ConfigurableBeanFactory,
    readonly audit: AuditTrail,
  ) {}

  get permissions(): PermissionEvaluator {
    return (this.#permissions ??= this.factory.getBean(PermissionEvaluator));
  }

  hasAny(authentication: Authentication | undefined, authorities: readonly string[]): boolean {
    if (!authentication) return false;
    const hierarchy = (this.#hierarchy ??=
      this.factory.getBeanProvider(RoleHierarchy).getIfAvailable() ?? new RoleHierarchy({}));
    for (const authority of authorities) if (hierarchy.grants(authentication.authorities, authority)) return true;
    return false;
  }

  /** Records a denial, and gives the error to throw. */
  deny(authentication: Authentication | undefined, resource: string): VernalError {
    const error = authentication
      ? new AccessDeniedError(`Access to ${resource} is denied.`)
      : new AuthenticationCredentialsNotFoundError(resource);
    this.audit.recordApart(new AuthorizationDeniedEvent(authentication?.name, resource, error.code));
    return error;
  }
}
