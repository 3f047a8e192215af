export {
  Column,
  Entity,
  Id,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  Transient,
  Version,
} from './entity/annotations.js';
export type {
  ColumnOptions,
  IdOptions,
  ManyToManyOptions,
  ManyToOneOptions,
  OneToManyOptions,
  OneToOneOptions,
} from './entity/annotations.js';
export { MappingError, PropertyReferenceError } from './entity/mapping-errors.js';
export { Page, Slice } from './paging/page.js';
export { Pageable, PageRequest } from './paging/pageable.js';
export { Sort } from './paging/sort.js';
export type { SortOrder } from './paging/sort.js';
export type { Where } from './query/where.js';
export { EntityGraph, Modifying, Query } from './repository/annotations.js';
export type { FetchOptions, QueryOptions } from './repository/annotations.js';
export { CrudRepository } from './repository/crud-repository.js';
export type { FindOptions } from './repository/crud-repository.js';
export { EnableRepositories } from './repository/enable-repositories.js';
export { createRepository } from './repository/implement-repository.js';
export { Repository } from '@vernal/core';
