import { IllegalTransactionStateError } from '../errors/transaction-errors.js';
import type { Level } from './level.js';
import { activeScope, innermostScope } from './scope.js';
import type { TransactionStatus, TransactionSynchronization } from './transaction-manager.js';

function openLevel(): Level | undefined {
  const level = activeScope()?.level;
  return level?.closed ? undefined : level;
}

/** The transaction of the current task. With several data sources, it is the innermost. */
export const TransactionSynchronizationManager = {
  isActualTransactionActive(): boolean {
    return openLevel() !== undefined;
  },

  isCurrentTransactionReadOnly(): boolean {
    return openLevel()?.transaction.rules.readOnly ?? false;
  },

  getCurrentTransactionName(): string | undefined {
    return openLevel()?.transaction.rules.name;
  },

  /** Has callbacks run around the end of the current transaction. It is an error if there is none. */
  registerSynchronization(synchronization: TransactionSynchronization): void {
    const level = activeScope()?.level;
    if (!level) throw new IllegalTransactionStateError('A synchronization needs a transaction, and there is none.');
    level.register(synchronization);
  },
};

/** The status of the innermost `@Transactional` method or template, as for `setRollbackOnly()`. */
export function currentTransactionStatus(): TransactionStatus {
  const scope = innermostScope();
  if (!scope) throw new IllegalTransactionStateError('No @Transactional method or TransactionTemplate is running.');
  return scope;
}
