import { CrudRepository, Repository } from '@vernal/data';
import type { Pet, PetPhoto } from './pet.js';

@Repository()
export abstract class PetRepository extends CrudRepository<Pet, number> {}

@Repository()
export abstract class PetPhotoRepository extends CrudRepository<PetPhoto, number> {}
