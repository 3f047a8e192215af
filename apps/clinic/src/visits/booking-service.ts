import { type ApplicationEventPublisher, Service } from '@vernal/context';
import { DuplicateKeyError, Transactional } from '@vernal/jdbc';
import { PreAuthorize } from '@vernal/security';
import { ResponseStatus } from '@vernal/web';
import type { PetService } from '../pets/pet-service.js';
import { found } from '../site/not-found-error.js';
import type { VetService } from '../vets/vet-service.js';
import { DAY_MILLIS, isSlot, slotsOn } from './opening-hours.js';
import type { ReminderRepository, VisitRepository } from './visit-repositories.js';
import { Reminder, type Visit, VisitBooked } from './visit.js';

@ResponseStatus(409)
export class SlotUnavailableError extends Error {}

@Service()
@PreAuthorize("hasRole('STAFF')")
export class BookingService {
  constructor(
    private readonly visits: VisitRepository,
    private readonly reminders: ReminderRepository,
    private readonly pets: PetService,
    private readonly vets: VetService,
    private readonly events: ApplicationEventPublisher,
  ) {}

  async freeSlots(vetId: number, day: Date): Promise<Date[]> {
    const slots = slotsOn(day).filter((slot) => slot.getTime() > Date.now());
    const taken = await this.visits.findByVetIdAndStartsAtIn(vetId, slots);
    return slots.filter((slot) => !taken.some(({ startsAt }) => startsAt.getTime() === slot.getTime()));
  }

  /** Only the database can tell which of two bookings came first, so the slot is not looked up beforehand. */
  @Transactional()
  async book(visit: Visit): Promise<Visit> {
    const starts = visit.startsAt.getTime();
    if (!isSlot(visit.startsAt) || starts <= Date.now()) throw new SlotUnavailableError('There is no such slot.');
    await this.pets.get(visit.petId);
    found(await this.vets.find(visit.vetId), 'vet');
    try {
      await this.visits.insert(visit);
    } catch (error) {
      throw error instanceof DuplicateKeyError ? new SlotUnavailableError('The slot is taken.') : error;
    }
    await this.reminders.insert(
      Object.assign(new Reminder(), { visitId: visit.id, dueAt: new Date(starts - DAY_MILLIS) }),
    );
    await this.events.publishEvent(new VisitBooked(visit));
    return visit;
  }
}
