import { type ApplicationEventPublisher, type Logger, runInThread } from '@vernal/core';
import { consoleLogger, ContextSlot } from '@vernal/core/internal';
import type { AuditEvent } from './audit-events.js';

/** Where audit events go. */
export interface AuditOptions {
  /** Receives the events. */
  readonly events?: ApplicationEventPublisher;
  /** Gets each event at debug level, and the failures of listeners. */
  readonly logger?: Logger;
}

const inListener = new ContextSlot<true>('audit listener', { inheritable: true });

/** Publishes audit events. A listener that fails is logged, and changes no decision. */
export class AuditTrail {
  readonly #events: ApplicationEventPublisher | undefined;
  readonly #logger: Logger;

  constructor({ events, logger = consoleLogger() }: AuditOptions) {
    this.#events = events;
    this.#logger = logger.named('vernal.security.audit');
  }

  async record(event: AuditEvent): Promise<void> {
    if (this.#logger.isEnabled('debug')) this.#logger.debug(event.type, { event });
    // A listener that is itself denied would otherwise hear of that, and be denied again, for ever.
    if (inListener.get()) return;
    try {
      await inListener.run(true, () => this.#events?.publishEvent(event));
    } catch (error) {
      this.#logger.error(`A listener failed on the audit event ${event.type}.`, { error });
    }
  }

  /** Records outside the caller's transaction, which the refusal is about to roll back, and without waiting. */
  recordApart(event: AuditEvent): void {
    runInThread(() => this.record(event)).catch((error: unknown) =>
      this.#logger.error('The thread of an audit listener did not end cleanly.', { error }),
    );
  }
}
