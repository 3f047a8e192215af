import { OptimisticLockingFailureError } from '@vernal/jdbc';
import {
  type BindingResult,
  Controller,
  GetMapping,
  ModelAttribute,
  PathVariable,
  PostMapping,
  type RedirectAttributes,
  RequestMapping,
} from '@vernal/web';
import type { OwnerService } from './owner-service.js';
import { Owner } from './owner.js';

@Controller()
@RequestMapping(['/owners/new', '/owners/{id}/edit'])
export class OwnerFormController {
  constructor(private readonly owners: OwnerService) {}

  @ModelAttribute('owner')
  async owner(@PathVariable() id?: number): Promise<Owner> {
    return id === undefined ? new Owner() : this.owners.get(id);
  }

  @GetMapping()
  form(): string {
    return 'owners/form';
  }

  @PostMapping()
  async submit(@ModelAttribute() owner: Owner, result: BindingResult, redirect: RedirectAttributes): Promise<string> {
    if (result.hasErrors()) return 'owners/form';
    try {
      await this.owners.save(owner);
    } catch (error) {
      if (!(error instanceof OptimisticLockingFailureError)) throw error;
      result.reject('owner.changed');
      return 'owners/form';
    }
    redirect.addFlashAttribute('notice', 'owner.saved');
    return `redirect:/owners/${owner.id}`;
  }
}
