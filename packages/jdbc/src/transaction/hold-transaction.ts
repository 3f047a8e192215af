import { currentContext, EMPTY_CONTEXT, type ExecutionContext, runInContext } from '@vernal/core/internal';
import { IllegalTransactionStateError } from '../errors/transaction-errors.js';
import type { Work } from './new-transaction.js';
import { pinnedScopes, Scope } from './scope.js';
import type { PlatformTransactionManager, TransactionStatus } from './transaction-manager.js';

/** A transaction that is ended by a call, not by a function returning. */
export interface HeldTransaction {
  readonly status: TransactionStatus;
  /** The context whose work takes part in it. */
  readonly context: ExecutionContext;
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

export function holdTransaction(execute: (work: Work<void>) => Promise<void>): Promise<HeldTransaction> {
  return new Promise((begun, failed) => {
    const request = new Error('a rollback was asked for');
    const ended: Promise<void> = execute(
      (status) =>
        new Promise<void>((commit, rollback) => {
          begun({
            status,
            context: currentContext(),
            commit: () => (commit(), ended),
            rollback: () => (rollback(request), ended.catch(() => {})),
          });
        }),
    );
    ended.catch(failed);
  });
}

/**
 * Begins a transaction that all work on the manager's data source joins, unless it has one of its own, until it is
 * rolled back. It is for tests, whose hooks and requests share no execution context.
 */
export async function pinTransaction(manager: PlatformTransactionManager): Promise<{ rollback(): Promise<void> }> {
  const definition = { propagation: 'REQUIRES_NEW', name: 'the test' } as const;
  const held = await runInContext(EMPTY_CONTEXT, holdTransaction, (work) => manager.execute(definition, work));
  const scope = held.status;
  if (!(scope instanceof Scope) || pinnedScopes.has(scope.dataSource)) {
    await held.rollback();
    throw new IllegalTransactionStateError(
      scope instanceof Scope
        ? 'Another test still holds a transaction on this data source. Tests that roll back cannot run concurrently.'
        : 'Rolling a test back needs a DataSourceTransactionManager.',
    );
  }
  scope.level!.transaction.pinned = true;
  pinnedScopes.set(scope.dataSource, scope);
  return {
    rollback: () => {
      if (pinnedScopes.get(scope.dataSource) === scope) pinnedScopes.delete(scope.dataSource);
      return held.rollback();
    },
  };
}
