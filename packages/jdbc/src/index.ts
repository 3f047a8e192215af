export { DataSource } from './datasource/data-source.js';
export type {
  Connection,
  ConnectionRequest,
  Cursor,
  Isolation,
  PoolStatistics,
  QueryResult,
  Row,
} from './datasource/data-source.js';
export { createDataSource, PooledDataSource } from './datasource/pooled-data-source.js';
export type { DataSourceOptions } from './datasource/pooled-data-source.js';
export {
  BadSqlGrammarError,
  CannotAcquireLockError,
  CannotGetJdbcConnectionError,
  ConcurrencyFailureError,
  DataAccessError,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DataRetrievalFailureError,
  DuplicateKeyError,
  EmptyResultDataAccessError,
  IncorrectResultSizeDataAccessError,
  InvalidDataAccessApiUsageError,
  InvalidDataValueError,
  OptimisticLockingFailureError,
  PessimisticLockingFailureError,
  QueryTimeoutError,
} from './errors/data-access-errors.js';
export type { DataAccessErrorOptions } from './errors/data-access-errors.js';
export {
  IllegalTransactionStateError,
  TransactionError,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from './errors/transaction-errors.js';
export type { SqlParameterSource } from './sql/named-parameters.js';
export type { Dialect } from './sql/tokens.js';
export { JdbcTemplate } from './template/jdbc-template.js';
export { NamedParameterJdbcTemplate } from './template/named-parameter-jdbc-template.js';
export type { RowMapper, RowShape } from './template/row-mapper.js';
export { currentTransactionStatus, TransactionSynchronizationManager } from './transaction/current-transaction.js';
export { DataSourceTransactionManager } from './transaction/data-source-transaction-manager.js';
export { PlatformTransactionManager } from './transaction/transaction-manager.js';
export type {
  Propagation,
  TransactionDefinition,
  TransactionStatus,
  TransactionSynchronization,
} from './transaction/transaction-manager.js';
export { TransactionTemplate } from './transaction/transaction-template.js';
export { EnableTransactionManagement } from './declarative/transaction-post-processor.js';
export { Transactional } from './declarative/transactional.js';
export type { TransactionalOptions } from './declarative/transactional.js';
export { TransactionalEventListener } from './declarative/transactional-event-listener.js';
export type {
  TransactionalEventListenerOptions,
  TransactionPhase,
} from './declarative/transactional-event-listener.js';
export { migrate } from './migration/migrate.js';
export type { MigrationOptions } from './migration/migrate.js';
export { MigrationError } from './migration/migration-error.js';
export { SimpleJdbcCall } from './simple/simple-jdbc-call.js';
export { SimpleJdbcInsert } from './simple/simple-jdbc-insert.js';
