import { createAnnotation, EventListener, type EventListenerOptions, VernalError } from '@vernal/core';
import { ListenerDelivery } from '@vernal/core/internal';
import { activeScope } from '../transaction/scope.js';
import type { TransactionSynchronization } from '../transaction/transaction-manager.js';

/** When, around the end of the publisher's transaction, a listener is called. */
export type TransactionPhase = 'BEFORE_COMMIT' | 'AFTER_COMMIT' | 'AFTER_ROLLBACK' | 'AFTER_COMPLETION';

/** What `@TransactionalEventListener` can be given. */
export interface TransactionalEventListenerOptions extends EventListenerOptions {
  /** The default is `AFTER_COMMIT`. */
  readonly phase?: TransactionPhase;
  /** Calls the listener at once for an event published outside a transaction, which it would otherwise not hear. */
  readonly fallbackExecution?: boolean;
}

type Call = () => Promise<void>;

const PHASES: Record<TransactionPhase, (call: Call) => TransactionSynchronization> = {
  BEFORE_COMMIT: (call) => ({ beforeCommit: () => call() }),
  AFTER_COMMIT: (call) => ({ afterCompletion: (status) => status === 'COMMITTED' && call() }),
  AFTER_ROLLBACK: (call) => ({ afterCompletion: (status) => status === 'ROLLED_BACK' && call() }),
  AFTER_COMPLETION: (call) => ({ afterCompletion: () => call() }),
};

/**
 * An `@EventListener` that waits for the end of the publisher's transaction. Before the commit it runs inside that
 * transaction, and its error rolls it back. Afterwards it runs outside, so its writes persist, and its error is logged.
 */
export const TransactionalEventListener = createAnnotation('TransactionalEventListener', {
  targets: ['method'],
  value: (
    options: TransactionalEventListenerOptions | (abstract new (...args: never[]) => unknown) = {},
  ): TransactionalEventListenerOptions => (typeof options === 'function' ? { classes: [options] } : options),
  implies: ({ phase = 'AFTER_COMMIT', fallbackExecution = false, ...listener }) => {
    if (!Object.hasOwn(PHASES, phase)) {
      throw new VernalError(
        'ANNOTATION_MISUSED',
        `@TransactionalEventListener has no phase '${phase}'. Use one of ${Object.keys(PHASES).join(', ')}.`,
      );
    }
    const deliver = (call: Call): unknown => {
      const level = activeScope()?.level;
      if (level) return level.register(PHASES[phase](call));
      return fallbackExecution ? call() : undefined;
    };
    return [EventListener(listener), ListenerDelivery(deliver)];
  },
});
