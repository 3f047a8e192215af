import { Component, Scope } from '@vernal/context';
import { NotBlank, Size } from '@vernal/validation';

/** The first step of a booking. */
export class BookingDetails {
  vetId!: number;
  day!: Date;
  @NotBlank() @Size({ max: 200 }) reason!: string;
}

/** The booking that a user is in the middle of. */
@Component()
@Scope('session')
export class BookingDraft {
  petId?: number;
  details?: BookingDetails;
  startsAt?: Date;

  begin(petId: number | undefined): void {
    this.petId = petId;
    this.details = undefined;
    this.startsAt = undefined;
  }

  /** Tells whether a confirmation page, perhaps in another tab, still shows this booking. */
  fingerprint(): string {
    return [this.petId, this.details?.vetId, this.startsAt?.getTime()].join('-');
  }
}
