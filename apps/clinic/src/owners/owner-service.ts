import { Service } from '@vernal/context';
import type { Page, Pageable } from '@vernal/data';
import { Transactional } from '@vernal/jdbc';
import { PreAuthorize } from '@vernal/security';
import { Audited } from '../audit/audited.js';
import { found } from '../site/not-found-error.js';
import type { OwnerRepository } from './owner-repository.js';
import type { Owner } from './owner.js';

@Service()
export class OwnerService {
  constructor(private readonly owners: OwnerRepository) {}

  search(lastName: string, page: Pageable): Promise<Page<Owner>> {
    return this.owners.findByLastNameStartingWithIgnoreCase(lastName.trim(), page);
  }

  async get(id: number): Promise<Owner> {
    return found(await this.owners.findById(id), 'owner');
  }

  async getWithVisits(id: number): Promise<Owner> {
    return found(await this.owners.findById(id, { include: ['pets.visits.vet'] }), 'owner');
  }

  @PreAuthorize("hasRole('STAFF')")
  @Transactional()
  @Audited('owner.saved')
  save(owner: Owner): Promise<Owner> {
    return this.owners.save(owner);
  }
}
