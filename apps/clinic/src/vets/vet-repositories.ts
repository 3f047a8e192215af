import { CrudRepository, EntityGraph, Repository } from '@vernal/data';
import type { Specialty, Vet } from './vet.js';

@Repository()
@EntityGraph('specialties')
export abstract class VetRepository extends CrudRepository<Vet, number> {}

@Repository()
export abstract class SpecialtyRepository extends CrudRepository<Specialty, string> {}
