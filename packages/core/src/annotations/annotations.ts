import type { AnnotationKey } from './annotation.js';
import type { StoredAnnotation } from './annotation-store.js';

/** One use of an annotation. */
export interface AppliedAnnotation {
  readonly key: AnnotationKey;
  readonly value: unknown;
}

/** The annotations on one class, member or parameter: its own in source order, then those it inherits. */
export class Annotations {
  static readonly none = new Annotations([]);

  readonly list: readonly AppliedAnnotation[];

  private constructor(list: readonly AppliedAnnotation[]) {
    this.list = list;
  }

  /** @internal An annotation of its own hides the same one on the parent. */
  static merge(own: readonly StoredAnnotation[] | undefined, parent: Annotations | undefined): Annotations {
    const list = (own ?? Annotations.none.list) as readonly AppliedAnnotation[];
    const inherited = parent?.list.filter(
      ({ key }) => key.options.inherited !== false && !list.some((annotation) => annotation.key === key),
    );
    if (inherited?.length) return new Annotations([...list, ...inherited]);
    return list.length === 0 ? Annotations.none : new Annotations(list);
  }

  has(key: AnnotationKey): boolean {
    const { list } = this;
    for (let index = 0; index < list.length; index++) if (list[index]!.key === key) return true;
    return false;
  }

  /** The annotation's value, or undefined if it is absent. */
  get<V>(key: AnnotationKey<V>): V | undefined {
    const { list } = this;
    for (let index = 0; index < list.length; index++) if (list[index]!.key === key) return list[index]!.value as V;
    return undefined;
  }

  /** Every value of a repeatable annotation. */
  all<V>(key: AnnotationKey<V>): V[] {
    return this.list.filter((annotation) => annotation.key === key).map(({ value }) => value as V);
  }
}
