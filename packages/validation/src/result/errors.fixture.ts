import type { BindingResult } from '../index.js';

/** The errors of a result as `field: code`, for comparing at a glance. */
export function faultsOf(result: BindingResult): string[] {
  return result.getAllErrors().map(({ field, objectName, code }) => `${field ?? objectName}: ${code}`);
}
