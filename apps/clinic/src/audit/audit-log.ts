import { Service } from '@vernal/context';
import type { Page, Pageable } from '@vernal/data';
import { TransactionalEventListener } from '@vernal/jdbc';
import { PreAuthorize, SecurityContextHolder } from '@vernal/security';
import type { ReminderSent, VisitBooked } from '../visits/visit.js';
import { AuditEntry, type AuditRepository } from './audit-entry.js';

@Service()
export class AuditLog {
  constructor(private readonly entries: AuditRepository) {}

  async record(action: string, subjectId: number): Promise<void> {
    const actor = SecurityContextHolder.getAuthentication()?.name ?? null;
    await this.entries.insert(Object.assign(new AuditEntry(), { actor, action, subjectId }));
  }

  @TransactionalEventListener()
  onVisitBooked(event: VisitBooked): Promise<void> {
    return this.record('visit.booked', event.visit.id);
  }

  @TransactionalEventListener()
  onReminderSent(event: ReminderSent): Promise<void> {
    return this.record('reminder.sent', event.visitId);
  }

  @PreAuthorize("hasRole('ADMIN')")
  read(page: Pageable): Promise<Page<AuditEntry>> {
    return this.entries.findAll(page);
  }
}
