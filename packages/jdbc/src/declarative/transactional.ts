import { type Capability, createAnnotation } from '@vernal/core';
import type { TransactionDefinition } from '../transaction/transaction-manager.js';

export const TRANSACTION_MANAGEMENT: Capability = {
  name: 'transaction management',
  remedy:
    'Add @vernal/starter-jdbc to a Boot application. Elsewhere, define a DataSourceTransactionManager bean, and put ' +
    '@EnableTransactionManagement() on a registered class or <tx:annotation-driven/> in the XML.',
};

/** What `@Transactional` can be given. A string alone is the transaction manager. */
export interface TransactionalOptions extends TransactionDefinition {
  /** The name or qualifier of the manager, where there are several. */
  readonly transactionManager?: string | undefined;
}

/**
 * Runs a method in a transaction, which commits when its promise resolves and rolls back when it rejects. On a class it
 * covers each public method that returns a promise, unless the method has its own.
 */
export const Transactional = createAnnotation('Transactional', {
  targets: ['class', 'method', 'field'],
  requires: TRANSACTION_MANAGEMENT,
  value: (options: string | TransactionalOptions = {}): TransactionalOptions =>
    typeof options === 'string' ? { transactionManager: options } : options,
});
