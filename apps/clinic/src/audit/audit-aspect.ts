import { AfterReturning, Aspect, type JoinPoint } from '@vernal/aop';
import { Component } from '@vernal/context';
import type { AuditLog } from './audit-log.js';
import { Audited, type AuditSubject } from './audited.js';

/** It has no `@Order`, so it runs inside the method's transaction: a change and its entry commit together. */
@Aspect()
@Component()
export class AuditAspect {
  constructor(private readonly log: AuditLog) {}

  @AfterReturning({ pointcut: '@annotation(Audited)', returning: 'entity' })
  record(call: JoinPoint, entity: AuditSubject): Promise<void> {
    return this.log.record(call.method.annotations.get(Audited)!.action, entity.id);
  }
}
