import { Service } from '@vernal/context';
import { Transactional } from '@vernal/jdbc';
import { PreAuthorize } from '@vernal/security';
import { Audited } from '../audit/audited.js';
import { found } from '../site/not-found-error.js';
import type { PetPhotoRepository, PetRepository } from './pet-repositories.js';
import type { Pet, PetPhoto } from './pet.js';

@Service()
@PreAuthorize("hasRole('STAFF')")
export class PetService {
  constructor(
    private readonly pets: PetRepository,
    private readonly photos: PetPhotoRepository,
  ) {}

  async get(id: number): Promise<Pet> {
    return found(await this.pets.findById(id), 'pet');
  }

  async photoOf(id: number): Promise<PetPhoto> {
    return found(await this.photos.findById(id), 'photo');
  }

  @Transactional()
  @Audited('pet.saved')
  async save(pet: Pet, photo?: PetPhoto): Promise<Pet> {
    pet.hasPhoto ||= photo !== undefined;
    await this.pets.save(pet);
    if (photo) await this.photos.save(Object.assign(photo, { petId: pet.id }));
    return pet;
  }
}
