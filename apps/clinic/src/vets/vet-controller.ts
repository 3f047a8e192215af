import {
  type BindingResult,
  Controller,
  GetMapping,
  ModelAndView,
  ModelAttribute,
  PostMapping,
  type RedirectAttributes,
  ResponseBody,
} from '@vernal/web';
import type { VetService } from './vet-service.js';
import type { NewVet, Vet } from './vet.js';

@Controller()
export class VetController {
  constructor(private readonly vets: VetService) {}

  @GetMapping('/vets')
  async page(): Promise<ModelAndView> {
    const [vets, specialties] = await Promise.all([this.vets.findAll(), this.vets.findSpecialties()]);
    return new ModelAndView('vets/list', { vets, specialties });
  }

  @PostMapping('/vets')
  async add(
    @ModelAttribute() newVet: NewVet,
    result: BindingResult,
    redirect: RedirectAttributes,
  ): Promise<ModelAndView | string> {
    if (result.hasErrors()) return this.page();
    await this.vets.add(newVet);
    redirect.addFlashAttribute('notice', 'vet.added');
    return 'redirect:/vets';
  }

  /** Every vet, by name. */
  @GetMapping('/api/vets')
  @ResponseBody()
  list(): Promise<Vet[]> {
    return this.vets.findAll();
  }
}
