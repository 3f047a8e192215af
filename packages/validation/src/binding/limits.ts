import { VernalError } from '@vernal/core';
import { DEFAULT_MAX_ERRORS } from '../result/binding-result.js';

/** How much input a binder takes. */
export interface BindingLimits {
  /** How deeply objects and lists may nest. The default is 64. */
  readonly maxDepth: number;
  /** How many fields a form may have. The default is 1,000. */
  readonly maxFields: number;
  /** The highest index in a form's field name. The default is 1,000. */
  readonly maxIndex: number;
  /** How many errors are kept. Binding stops there. The default is 100. */
  readonly maxErrors: number;
}

export const DEFAULT_LIMITS: BindingLimits = {
  maxDepth: 64,
  maxFields: 1000,
  maxIndex: 1000,
  maxErrors: DEFAULT_MAX_ERRORS,
};

export function resolveLimits(given: Partial<BindingLimits> | undefined): BindingLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof BindingLimits)[]) {
    limits[name] = given?.[name] ?? limits[name];
    if (!(limits[name] >= 1)) {
      throw new VernalError('LIMIT_INVALID', `The limit ${name} must be at least 1, but is ${limits[name]}.`);
    }
  }
  return limits;
}
