import { createAnnotation } from '@vernal/core';

/** What a handler's `Pageable` or `Sort` is when the request does not say. */
export interface PageableDefaultOptions {
  /** The default is 20. */
  readonly size?: number;
  /** Written as in a request, such as `lastName,desc`. */
  readonly sort?: string | readonly string[];
  /** The only properties that a request may sort by. The default is every mapped property. */
  readonly sortable?: readonly string[];
}

/** Sets the defaults of a handler's `Pageable` or `Sort` parameter. */
export const PageableDefault = createAnnotation('PageableDefault', {
  targets: ['parameter'],
  value: (options: PageableDefaultOptions) => options,
});
