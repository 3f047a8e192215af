import { createAnnotation } from '@vernal/core';

/** Keeps a field out of JSON: it is never written to a reply, and never read from a request's body. */
export const JsonIgnore = createAnnotation('JsonIgnore', { targets: ['field', 'parameter'], value: () => true });
