import { type Capability, createAnnotation } from '@vernal/core';

export const REPOSITORIES: Capability = {
  name: 'repository support',
  remedy: 'Add @EnableRepositories() to a registered class.',
};

/** Every repository inherits this from `CrudRepository`. */
export const NeedsImplementing = createAnnotation('Repository', { targets: ['class'], requires: REPOSITORIES });

/** The options of `@Query`. */
export interface QueryOptions {
  /** Counts the rows for a `Page`, where that is cheaper than counting those of the query itself. */
  readonly countQuery?: string;
}

/** Gives the SQL of a repository's abstract property. `:name` is the argument of that name. */
export const Query = createAnnotation('Query', {
  targets: ['field'],
  requires: REPOSITORIES,
  value: (sql: string, options: QueryOptions = {}) => ({ ...options, sql }),
});

/** Says that a `@Query` writes, and gives its count of rows. It is implied by INSERT, UPDATE or DELETE as the first word. */
export const Modifying = createAnnotation('Modifying', {
  targets: ['field'],
  requires: REPOSITORIES,
  value: () => true,
});

/** Names the relations to load, such as `pets.visits`, for one abstract property or for all of a repository's finders. */
export const EntityGraph = createAnnotation('EntityGraph', {
  targets: ['class', 'field'],
  requires: REPOSITORIES,
  value: (...relations: string[]) => relations,
});

/** What a finder can be given as its last argument. */
export interface FetchOptions {
  /** The relations to load, such as `pets.visits`, in place of those of an `@EntityGraph`. Each costs one query. */
  readonly include?: readonly string[];
}
