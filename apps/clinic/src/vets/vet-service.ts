import { Cacheable, CacheEvict } from '@vernal/aop';
import { Service } from '@vernal/context';
import { Sort } from '@vernal/data';
import { Transactional } from '@vernal/jdbc';
import { PreAuthorize } from '@vernal/security';
import { Audited } from '../audit/audited.js';
import type { SpecialtyRepository, VetRepository } from './vet-repositories.js';
import { type NewVet, type Specialty, Vet } from './vet.js';

@Service()
export class VetService {
  constructor(
    private readonly vets: VetRepository,
    private readonly specialties: SpecialtyRepository,
  ) {}

  @Cacheable('vets')
  findAll(): Promise<Vet[]> {
    return this.vets.findAll(Sort.by('name'));
  }

  async find(id: number | undefined): Promise<Vet | undefined> {
    return (await this.findAll()).find((vet) => vet.id === id);
  }

  @Cacheable('specialties')
  findSpecialties(): Promise<Specialty[]> {
    return this.specialties.findAll(Sort.by('name'));
  }

  @PreAuthorize("hasRole('ADMIN')")
  @CacheEvict('vets', { allEntries: true })
  @Transactional()
  @Audited('vet.added')
  async add({ name, specialties }: NewVet): Promise<Vet> {
    return this.vets.save(
      Object.assign(new Vet(), { name, specialties: await this.specialties.findAllById(specialties) }),
    );
  }
}
