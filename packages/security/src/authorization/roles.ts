import { VernalError } from '@vernal/core';

/** The authority that stands for a role, which may be given with or without its prefix. */
export function roleAuthority(role: string): string {
  return role.startsWith('ROLE_') ? role : `ROLE_${role}`;
}

/**
 * Which roles include which. Define it as a bean, and guards and URL rules follow it.
 *
 * ```ts
 * new RoleHierarchy({ ADMIN: ['STAFF'], STAFF: ['USER'] });
 * ```
 */
export class RoleHierarchy {
  readonly #reach = new Map<string, ReadonlySet<string>>();

  constructor(includes: Readonly<Record<string, readonly string[]>>) {
    const direct = new Map<string, string[]>();
    for (const [role, lower] of Object.entries(includes)) {
      direct.set(roleAuthority(role), [...(direct.get(roleAuthority(role)) ?? []), ...lower.map(roleAuthority)]);
    }
    for (const [role, lower] of direct) {
      const reached = new Set(lower);
      for (const next of reached) for (const further of direct.get(next) ?? []) reached.add(further);
      if (reached.has(role)) {
        throw new VernalError('SECURITY_MISCONFIGURED', `The role hierarchy has a cycle: ${role} includes itself.`);
      }
      this.#reach.set(role, reached);
    }
  }

  /** Whether the wanted authority is among those held, or is included in one of them. */
  grants(held: readonly string[], wanted: string): boolean {
    for (const authority of held) if (authority === wanted || this.#reach.get(authority)?.has(wanted)) return true;
    return false;
  }
}
