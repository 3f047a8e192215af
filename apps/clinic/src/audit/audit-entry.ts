import { CrudRepository, Entity, Id, Repository } from '@vernal/data';

@Entity('audit_entries')
export class AuditEntry {
  @Id() id!: number;
  happenedAt = new Date();
  /** Null for the clinic's own scheduled work. */
  actor!: string | null;
  action!: string;
  subjectId!: number;
}

@Repository()
export abstract class AuditRepository extends CrudRepository<AuditEntry, number> {}
