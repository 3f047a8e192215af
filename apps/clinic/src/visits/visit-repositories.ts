import { CrudRepository, Repository } from '@vernal/data';
import type { Reminder, Visit } from './visit.js';

@Repository()
export abstract class VisitRepository extends CrudRepository<Visit, number> {
  abstract findByVetIdAndStartsAtIn(vetId: number, times: Date[]): Promise<Visit[]>;
}

@Repository()
export abstract class ReminderRepository extends CrudRepository<Reminder, number> {
  abstract findTop100BySentFalseAndDueAtBeforeOrderByDueAt(now: Date): Promise<Reminder[]>;
}
