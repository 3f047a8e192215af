import { types } from 'node:util';
import { type TypeDescription, VernalError } from '@vernal/core';
import { andThen, isPromise, nonNullType } from '@vernal/core/internal';

export type ElementTest = (element: unknown) => boolean | Promise<boolean>;

const COLLECTIONS = /^global#(?:Readonly)?(?:Set|Map|Array)$/;

/** Whether the type is a collection. Undefined if only the value can tell. */
export function isCollectionType(declared: TypeDescription): boolean | undefined {
  const type = nonNullType(declared);
  if (['any', 'unknown', 'unreflected', 'unsupported', 'union'].includes(type.kind)) return undefined;
  return type.kind === 'array' || (type.kind === 'object-type' && COLLECTIONS.test(type.id ?? ''));
}

/** A new collection of the same kind. The given one may be shared, by a cache for instance, so it is left as it is. */
export function filterElements(collection: unknown, keeps: ElementTest, place: string): unknown {
  if (collection === undefined || collection === null) return collection;
  if (Array.isArray(collection)) return select(collection, keeps);
  if (types.isSet(collection)) return andThen(select([...collection], keeps), (kept) => new Set(kept));
  if (types.isMap(collection)) {
    const entries = [...(collection as Map<unknown, unknown>)];
    return andThen(
      select(entries, ([key, value]) => keeps({ key, value })),
      (kept) => new Map(kept),
    );
  }
  throw new VernalError('GUARD_MISPLACED', `${place} can only filter an array, a Set or a Map.`);
}

export async function* filterStream(stream: AsyncIterable<unknown>, keeps: ElementTest): AsyncGenerator<unknown> {
  for await (const element of stream) if (await keeps(element)) yield element;
}

/** Asynchronous tests run one after another, so that a long list does not flood a database. */
function select<T>(elements: readonly T[], keeps: (element: T) => boolean | Promise<boolean>): T[] | Promise<T[]> {
  const kept: T[] = [];
  const finish = async (from: number, pending: Promise<boolean>): Promise<T[]> => {
    for (let at = from; at < elements.length; at++) {
      if (await (at === from ? pending : keeps(elements[at]!))) kept.push(elements[at]!);
    }
    return kept;
  };
  for (let at = 0; at < elements.length; at++) {
    const verdict = keeps(elements[at]!);
    if (isPromise(verdict)) return finish(at, verdict);
    if (verdict) kept.push(elements[at]!);
  }
  return kept;
}
