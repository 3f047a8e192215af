import type { PlatformTransactionManager, TransactionDefinition, TransactionStatus } from './transaction-manager.js';
import { rulesOf } from './transaction-rules.js';

/** Runs a function in a transaction, where `@Transactional` does not fit. One template serves any number of callers. */
export class TransactionTemplate {
  readonly #definition: TransactionDefinition;

  constructor(
    readonly transactionManager: PlatformTransactionManager,
    definition: TransactionDefinition = {},
  ) {
    this.#definition = Object.freeze({ ...definition });
    rulesOf(this.#definition);
  }

  /** Commits when the work resolves, and gives its result. Rolls back when it throws. */
  execute<T>(work: (status: TransactionStatus) => T | PromiseLike<T>): Promise<T> {
    return this.transactionManager.execute(this.#definition, work);
  }
}
