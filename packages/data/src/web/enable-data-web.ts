import { createAnnotation, Import } from '@vernal/core';
import { PagingResolver } from './paging-resolver.js';

/** On a registered class, lets handlers take a `Pageable` or a `Sort`. */
export const EnableDataWebSupport = createAnnotation('EnableDataWebSupport', {
  targets: ['class'],
  value: () => true,
  implies: () => [Import(PagingResolver)],
});
