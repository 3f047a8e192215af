import {
  type BindingResult,
  Controller,
  type DataBinder,
  GetMapping,
  InitBinder,
  type Model,
  ModelAttribute,
  type MultipartFile,
  PathVariable,
  PostMapping,
  type RedirectAttributes,
  RequestMapping,
  RequestPart,
} from '@vernal/web';
import type { OwnerService } from '../owners/owner-service.js';
import { found } from '../site/not-found-error.js';
import type { PetService } from './pet-service.js';
import { Pet, PET_KINDS } from './pet.js';
import { readPhoto } from './read-photo.js';

@Controller()
@RequestMapping(['/owners/{ownerId}/pets/new', '/owners/{ownerId}/pets/{petId}/edit'])
export class PetFormController {
  constructor(
    private readonly owners: OwnerService,
    private readonly pets: PetService,
  ) {}

  @InitBinder('pet')
  allow(binder: DataBinder): void {
    binder.setAllowedFields('name', 'kind', 'birthDate');
  }

  @ModelAttribute()
  async load(model: Model, @PathVariable() ownerId: number, @PathVariable() petId?: number): Promise<void> {
    const owner = await this.owners.get(ownerId);
    const pet = petId === undefined ? Object.assign(new Pet(), { ownerId }) : owner.pets.find(({ id }) => id === petId);
    model.addAllAttributes({ owner, pet: found(pet, 'pet'), kinds: PET_KINDS });
  }

  @GetMapping()
  form(): string {
    return 'pets/form';
  }

  @PostMapping()
  async submit(
    @ModelAttribute() pet: Pet,
    result: BindingResult,
    redirect: RedirectAttributes,
    @RequestPart('photo') upload?: MultipartFile,
  ): Promise<string> {
    const photo = upload && (await readPhoto(upload));
    if (upload && !photo) result.rejectValue('photo', 'photo.unusable');
    if (result.hasErrors()) return 'pets/form';
    await this.pets.save(pet, photo);
    redirect.addFlashAttribute('notice', 'pet.saved');
    return 'redirect:/owners/{ownerId}';
  }
}
