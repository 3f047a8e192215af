import { type ApplicationEventPublisher, Component, type Logger, Scheduled } from '@vernal/context';
import { Transactional } from '@vernal/jdbc';
import type { ReminderRepository } from './visit-repositories.js';
import { ReminderSent } from './visit.js';

/** Reminds owners a day before a visit. The sample sends no mail: a reminder is a line on the audit page. */
@Component()
export class ReminderJob {
  constructor(
    private readonly reminders: ReminderRepository,
    private readonly events: ApplicationEventPublisher,
    private readonly logger: Logger,
  ) {}

  @Scheduled({ cron: '${clinic.reminder-cron:0 * * * * *}' })
  @Transactional()
  async sendDue(): Promise<void> {
    this.logger.debug('Looking for reminders that are due');
    for (const reminder of await this.reminders.findTop100BySentFalseAndDueAtBeforeOrderByDueAt(new Date())) {
      reminder.sent = true;
      await this.reminders.save(reminder);
      await this.events.publishEvent(new ReminderSent(reminder.visitId));
    }
  }
}
