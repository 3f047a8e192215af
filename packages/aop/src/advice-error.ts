import { type ClassModel, type FieldModel, type MethodModel, reflectClass, VernalError } from '@vernal/core';
import { formatLocation } from '@vernal/core/internal';

/** Advice, or an annotation that stands for advice, cannot do what it says. */
export class AopConfigError extends VernalError {
  constructor(message: string, options?: { cause: unknown }) {
    super('AOP_CONFIG_INVALID', message, options);
  }
}

/** Such as `Timing.time() at src/timing.ts:6`. */
export function placeOf(
  member: MethodModel | FieldModel,
  owner: ClassModel = reflectClass(member.declaringClass),
): string {
  const location = formatLocation(member.location);
  return `${owner.name}.${member.name}${'returns' in member ? '()' : ''}${location && ` at ${location}`}`;
}
