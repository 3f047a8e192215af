import { PostMapping, RequestBody, ResponseStatus, RestController } from '@vernal/web';
import type { BookingService } from './booking-service.js';
import type { Visit } from './visit.js';

@RestController()
export class VisitApi {
  constructor(private readonly bookings: BookingService) {}

  /** Books a visit. A slot that is taken, or outside the opening hours, is a 409. */
  @PostMapping('/api/visits')
  @ResponseStatus(201)
  book(@RequestBody() visit: Visit): Promise<Visit> {
    return this.bookings.book(visit);
  }
}
