import { type Annotation, type Capability, createAnnotation } from '@vernal/core';

export const CACHING: Capability = { name: 'caching', remedy: 'Add @EnableCaching() to a registered class.' };

/** What every cache annotation takes. Expressions see the arguments as `#name` or `#p0`. */
export interface CacheOperationOptions {
  readonly cacheNames: string | readonly string[];
  /** An expression for the key. The default key is made of all the arguments. */
  readonly key?: string;
  /** An expression that must be true for the annotation to apply to a call. */
  readonly condition?: string;
  /** The name of the `CacheManager` bean to use, where there are several. */
  readonly cacheManager?: string;
}

/** The options of `@Cacheable` and `@CachePut`. */
export interface CacheableOptions extends CacheOperationOptions {
  /** An expression, which sees `#result`, that keeps the result out of the cache when it is true. */
  readonly unless?: string;
}

/** The options of `@CacheEvict`. */
export interface CacheEvictOptions extends CacheOperationOptions {
  /** Empties the cache, in place of removing one key. */
  readonly allEntries?: boolean;
  /** Evicts before the method runs, and so even if it fails. */
  readonly beforeInvocation?: boolean;
}

type CacheAnnotation<O> = Annotation<
  O,
  [namesOrOptions: string | readonly string[] | O, options?: Omit<O, 'cacheNames'>]
>;

function cacheAnnotation<O extends CacheOperationOptions>(name: string): CacheAnnotation<O> {
  return createAnnotation(name, {
    // A field is allowed for the sake of a repository's abstract properties. Any other stops the start.
    targets: ['method', 'class', 'field'],
    repeatable: true,
    requires: CACHING,
    value: (given: string | readonly string[] | O, options?: Omit<O, 'cacheNames'>): O =>
      ({ ...options, ...(typeof given === 'string' || Array.isArray(given) ? { cacheNames: given } : given) }) as O,
  });
}

/** Answers a call from the cache if it can, and otherwise runs the method and keeps the result. */
export const Cacheable: CacheAnnotation<CacheableOptions> = cacheAnnotation('Cacheable');

/** Always runs the method, and puts the result in the cache. */
export const CachePut: CacheAnnotation<CacheableOptions> = cacheAnnotation('CachePut');

/** Removes an entry, or every entry, once the method has succeeded. */
export const CacheEvict: CacheAnnotation<CacheEvictOptions> = cacheAnnotation('CacheEvict');
