import { CrudRepository, EntityGraph, type Page, type Pageable, Repository } from '@vernal/data';
import type { Owner } from './owner.js';

@Repository()
@EntityGraph('pets')
export abstract class OwnerRepository extends CrudRepository<Owner, number> {
  abstract findByLastNameStartingWithIgnoreCase(prefix: string, page: Pageable): Promise<Page<Owner>>;
}
