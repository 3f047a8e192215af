import { Entity, Id, ManyToMany } from '@vernal/data';
import { NotBlank, Size } from '@vernal/validation';
import type { AuditSubject } from '../audit/audited.js';

@Entity('specialties')
export class Specialty {
  @Id() name!: string;
}

@Entity('vets')
export class Vet implements AuditSubject {
  @Id() id!: number;
  name!: string;
  @ManyToMany({ orderBy: 'name' }) specialties: Specialty[] = [];
}

export class NewVet {
  @NotBlank() @Size({ max: 60 }) name!: string;
  specialties: string[] = [];
}
