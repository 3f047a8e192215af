import { createAnnotation } from '@vernal/aop';

/** Has the audit aspect record each call that succeeds, under this action. The method returns the entity concerned. */
export const Audited = createAnnotation('Audited', { targets: ['method'], value: (action: string) => ({ action }) });
