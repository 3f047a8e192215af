import type { InitializingBean, Logger } from '@vernal/core';
import { consoleLogger } from '@vernal/core/internal';
import type { DataSource } from '../datasource/data-source.js';
import { requireDataSource } from '../datasource/require-data-source.js';
import { propagate } from './propagate.js';
import type { PlatformTransactionManager, TransactionDefinition, TransactionStatus } from './transaction-manager.js';
import { rulesOf } from './transaction-rules.js';

export const defaultLogger = consoleLogger('vernal.jdbc');

/** Runs transactions on one data source. `JdbcTemplate`, Kysely and repositories on that data source take part in them. */
export class DataSourceTransactionManager implements PlatformTransactionManager, InitializingBean {
  dataSource: DataSource;
  /** Hears of the failures that no caller can, such as an after-commit listener's. */
  logger: Logger;

  constructor(dataSource: DataSource, logger?: Logger);
  constructor(dataSource?: DataSource, logger?: Logger) {
    this.dataSource = dataSource!;
    this.logger = logger ?? defaultLogger;
  }

  execute<T>(definition: TransactionDefinition, work: (status: TransactionStatus) => T | PromiseLike<T>): Promise<T> {
    try {
      this.afterPropertiesSet();
      return propagate(this, rulesOf(definition), work);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Checks that it has a data source. */
  afterPropertiesSet(): void {
    requireDataSource(this.dataSource, 'DataSourceTransactionManager');
  }
}
