import { type Capability, createAnnotation, VernalError } from '@vernal/core';
import { roleAuthority } from '../authorization/roles.js';

export const METHOD_SECURITY: Capability = {
  name: 'method security',
  remedy: 'Add @vernal/starter-security to the application, or put @EnableMethodSecurity() on a configuration class.',
};

const GUARD = { targets: ['class', 'method'], requires: METHOD_SECURITY } as const;

function text(annotation: string, given: unknown): string {
  if (typeof given === 'string' && given.trim() !== '') return given;
  throw new VernalError('ANNOTATION_MISUSED', `@${annotation}() needs text, such as an expression or a role.`);
}

function names(annotation: string, given: (string | readonly string[])[]): readonly string[] {
  const list = given.flat();
  return (list.length > 0 ? list : [undefined]).map((name) => text(annotation, name));
}

/** Calls the method only if the expression is true. It sees each argument as `#name`. */
export const PreAuthorize = createAnnotation('PreAuthorize', {
  ...GUARD,
  value: (expression: string) => text('PreAuthorize', expression),
});

/** Hands back the result only if the expression is true. It sees the result as `returnObject`. */
export const PostAuthorize = createAnnotation('PostAuthorize', {
  ...GUARD,
  value: (expression: string) => text('PostAuthorize', expression),
});

/** Passes on only the elements of an array, `Set` or `Map` argument for which the expression, given `filterObject`, is true. */
export const PreFilter = createAnnotation('PreFilter', {
  ...GUARD,
  value: (expression: string, options: { readonly filterTarget?: string } = {}) => ({
    expression: text('PreFilter', expression),
    filterTarget: options.filterTarget,
  }),
});

/** Hands back only the elements of an array, `Set`, `Map` or async iterable for which the expression, given `filterObject`, is true. */
export const PostFilter = createAnnotation('PostFilter', {
  ...GUARD,
  value: (expression: string) => text('PostFilter', expression),
});

/** Needs any one of these authorities, written in full: `@Secured('ROLE_ADMIN')`. */
export const Secured = createAnnotation('Secured', {
  ...GUARD,
  value: (...authorities: (string | readonly string[])[]) => names('Secured', authorities),
});

/** Needs any one of these roles, with or without `ROLE_`. */
export const RolesAllowed = createAnnotation('RolesAllowed', {
  ...GUARD,
  value: (...roles: (string | readonly string[])[]): readonly string[] =>
    names('RolesAllowed', roles).map(roleAuthority),
});

export const GUARDS = [PreAuthorize, PostAuthorize, PreFilter, PostFilter, Secured, RolesAllowed];
