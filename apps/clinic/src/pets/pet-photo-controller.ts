import { GetMapping, PathVariable, ResponseEntity, RestController } from '@vernal/web';
import type { PetService } from './pet-service.js';

@RestController()
export class PetPhotoController {
  constructor(private readonly pets: PetService) {}

  @GetMapping('/pets/{id}/photo')
  async photo(@PathVariable() id: number): Promise<ResponseEntity<Buffer>> {
    const { content, contentType } = await this.pets.photoOf(id);
    return ResponseEntity.ok(content).contentType(contentType);
  }
}
