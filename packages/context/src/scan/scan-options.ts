import type { AnnotationKey, ClassModel, TypeKey } from '@vernal/core';

/** Selects classes: by an annotation on them, by a type that they extend or implement, by name, or by a function. */
export type TypeFilter =
  | { readonly annotation: AnnotationKey }
  | { readonly assignableTo: TypeKey }
  | { readonly pattern: RegExp }
  | { readonly matches: (model: ClassModel) => boolean };

/** Narrows or widens a scan. */
export interface ScanOptions {
  /** Exported classes that are registered even without a stereotype. */
  readonly includeFilters?: readonly TypeFilter[];
  /** Classes that are never registered. These win over `includeFilters`. */
  readonly excludeFilters?: readonly TypeFilter[];
  /** False registers only what `includeFilters` select. */
  readonly useDefaultFilters?: boolean;
}
