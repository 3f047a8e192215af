import { Entity, Id, OneToMany } from '@vernal/data';
import { NotBlank, PastOrPresent, Size } from '@vernal/validation';
import type { AuditSubject } from '../audit/audited.js';
import type { Visit } from '../visits/visit.js';

export const PET_KINDS = ['dog', 'cat', 'rabbit', 'bird', 'reptile', 'other'] as const;

@Entity('pets')
export class Pet implements AuditSubject {
  @Id() id!: number;
  ownerId!: number;
  @NotBlank() @Size({ max: 30 }) name!: string;
  kind!: (typeof PET_KINDS)[number];
  @PastOrPresent() birthDate!: Date;
  hasPhoto = false;
  @OneToMany({ orderBy: 'startsAt desc' }) visits: Visit[] = [];
}

/** A table of its own keeps the bytes out of every list of pets. */
@Entity('pet_photos')
export class PetPhoto {
  @Id({ generated: 'never' }) petId!: number;
  contentType!: string;
  content!: Buffer;
}
