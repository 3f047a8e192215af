import { typeOf } from '@vernal/core';
import type { Authentication } from '../authentication/authentication.js';

/** A bean that answers `hasPermission(…)` in expressions. Only `true` grants. It is never asked about an anonymous caller. */
export interface PermissionEvaluator {
  /** For `hasPermission(#id, 'Contact', 'read')`, `target` is the id and `targetType` is given. */
  hasPermission(
    authentication: Authentication,
    target: unknown,
    permission: string,
    targetType?: string,
  ): boolean | Promise<boolean>;
}

/** The token of {@link PermissionEvaluator}. */
export const PermissionEvaluator = typeOf<PermissionEvaluator>();
