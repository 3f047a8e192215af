import type { Pageable } from '@vernal/data';
import { PageableDefault } from '@vernal/data/web';
import { Controller, GetMapping, ModelAndView } from '@vernal/web';
import type { AuditLog } from './audit-log.js';

@Controller()
export class AuditController {
  constructor(private readonly log: AuditLog) {}

  @GetMapping('/audit')
  async list(@PageableDefault({ size: 20, sort: ['id,desc'] }) page: Pageable): Promise<ModelAndView> {
    return new ModelAndView('audit', { page: await this.log.read(page) });
  }
}
