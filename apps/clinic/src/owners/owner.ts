import { Entity, Id, OneToMany, Version } from '@vernal/data';
import { NotBlank, Pattern, Size } from '@vernal/validation';
import type { AuditSubject } from '../audit/audited.js';
import type { Pet } from '../pets/pet.js';

/** Someone whose animals the clinic looks after. */
@Entity('owners')
export class Owner implements AuditSubject {
  @Id() id!: number;
  @NotBlank() @Size({ max: 40 }) firstName!: string;
  @NotBlank() @Size({ max: 40 }) lastName!: string;
  @NotBlank() @Size({ max: 80 }) address!: string;
  @NotBlank() @Size({ max: 40 }) city!: string;
  @Pattern(/^\+?[\d ]{6,20}$/) telephone!: string;
  @Version() version = 0;
  @OneToMany({ orderBy: 'name' }) pets: Pet[] = [];
}
