import { createAnnotation } from '@vernal/aop';

/** What an audited method returns. */
export interface AuditSubject {
  id: number;
}

/** Has the audit aspect record each call that succeeds, under this action. */
export const Audited = createAnnotation('Audited', { targets: ['method'], value: (action: string) => ({ action }) });
