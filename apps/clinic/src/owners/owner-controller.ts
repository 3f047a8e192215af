import type { Pageable } from '@vernal/data';
import { PageableDefault } from '@vernal/data/web';
import { Controller, GetMapping, ModelAndView, PathVariable, RequestMapping, RequestParam } from '@vernal/web';
import type { OwnerService } from './owner-service.js';

@Controller()
@RequestMapping('/owners')
export class OwnerController {
  constructor(private readonly owners: OwnerService) {}

  @GetMapping()
  async list(
    @PageableDefault({ size: 8, sort: ['lastName', 'id'] }) page: Pageable,
    @RequestParam() lastName = '',
  ): Promise<ModelAndView> {
    return new ModelAndView('owners/list', { lastName, page: await this.owners.search(lastName, page) });
  }

  @GetMapping('/{id}')
  async show(@PathVariable() id: number): Promise<ModelAndView> {
    return new ModelAndView('owners/show', { owner: await this.owners.getWithVisits(id) });
  }
}
