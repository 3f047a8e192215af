import { createAnnotation } from '../annotations/annotation.js';

/**
 * Marks a field that a request must not set unless `@InitBinder` allows it, such as an entity's id or a relation.
 * On a class, it marks each field whose type, or element type, is a class that also has it: a relation between entities.
 * It lives here so that the annotations of `@vernal/data` can imply it without importing `@vernal/validation`.
 */
export const NeverBound = createAnnotation('NeverBound', {
  targets: ['field', 'parameter', 'class'],
  repeatable: true,
});
