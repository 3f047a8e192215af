import { Entity, Id } from '@vernal/data';
import { Future, NotBlank, Size } from '@vernal/validation';
import type { Vet } from '../vets/vet.js';

/** One slot of one vet. A unique key on the two keeps a slot from being booked twice. */
@Entity('visits')
export class Visit {
  @Id() id!: number;
  petId!: number;
  vetId!: number;
  vet?: Vet;
  @Future() startsAt!: Date;
  @NotBlank() @Size({ max: 200 }) reason!: string;
}

/** Written together with its visit. */
@Entity('reminders')
export class Reminder {
  @Id() id!: number;
  visitId!: number;
  dueAt!: Date;
  sent = false;
}

export class VisitBooked {
  constructor(readonly visit: Visit) {}
}

export class ReminderSent {
  constructor(readonly visitId: number) {}
}
