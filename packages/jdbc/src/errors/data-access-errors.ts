import { VernalError } from '@vernal/core';
import { messageOf } from '@vernal/core/internal';

/** What a {@link DataAccessError} can carry beside its message. */
export interface DataAccessErrorOptions {
  /** A narrower code than the class's own. */
  readonly code?: string;
  /** The driver's error. */
  readonly cause?: unknown;
  readonly sql?: string | undefined;
}

/** The root of every failure to read or write data. The class is the same on every database. */
export class DataAccessError extends VernalError {
  /** The statement that failed, without its values. */
  readonly sql: string | undefined;

  constructor(message: string, { code = 'DATA_ACCESS_FAILED', sql, ...rest }: DataAccessErrorOptions = {}) {
    super(code, sql === undefined ? message : `${message}\n\n  ${abridge(sql)}`, rest);
    this.sql = sql;
  }
}

/** A write broke a constraint, or a value does not fit its column. */
export class DataIntegrityViolationError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'DATA_INTEGRITY_VIOLATION', ...options });
  }
}

/** A value is too long, out of range or not of its column's kind. `@vernal/web` answers it with a 400. */
export class InvalidDataValueError extends DataIntegrityViolationError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'DATA_VALUE_INVALID', ...options });
  }
}

/** A write broke a primary key or a unique constraint. */
export class DuplicateKeyError extends DataIntegrityViolationError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'DUPLICATE_KEY', ...options });
  }
}

/** The statement is malformed, or names a table, column or function that does not exist. */
export class BadSqlGrammarError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'BAD_SQL_GRAMMAR', ...options });
  }
}

/** Another transaction got in the way. Running the whole transaction again may succeed. */
export class ConcurrencyFailureError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'CONCURRENCY_FAILURE', ...options });
  }
}

/** The database ended the transaction to break a deadlock, or because it could not be serialized. */
export class PessimisticLockingFailureError extends ConcurrencyFailureError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'PESSIMISTIC_LOCKING_FAILURE', ...options });
  }
}

/** A lock was not granted in time. */
export class CannotAcquireLockError extends PessimisticLockingFailureError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'CANNOT_ACQUIRE_LOCK', ...options });
  }
}

/** A row changed between being read and being written. */
export class OptimisticLockingFailureError extends ConcurrencyFailureError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'OPTIMISTIC_LOCKING_FAILURE', ...options });
  }
}

/** A statement ran or waited for too long. */
export class QueryTimeoutError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'QUERY_TIMEOUT', ...options });
  }
}

/** The connection was lost, or the database's storage failed. */
export class DataAccessResourceFailureError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'DATA_ACCESS_RESOURCE_FAILURE', ...options });
  }
}

/** No connection could be had: the database is unreachable, its driver is missing, or the pool is exhausted. */
export class CannotGetJdbcConnectionError extends DataAccessResourceFailureError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'CANNOT_GET_CONNECTION', ...options });
  }
}

/** A result does not have the shape that was asked for. */
export class DataRetrievalFailureError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'DATA_RETRIEVAL_FAILURE', ...options });
  }
}

/** A query gave another number of rows than was expected. */
export class IncorrectResultSizeDataAccessError extends DataRetrievalFailureError {
  constructor(
    readonly expectedSize: number,
    readonly actualSize: number,
    options?: DataAccessErrorOptions,
  ) {
    super(`Expected ${expectedSize} ${expectedSize === 1 ? 'row' : 'rows'}, but the query gave ${actualSize}.`, {
      code: 'INCORRECT_RESULT_SIZE',
      ...options,
    });
  }
}

/** A query gave no row where one was expected. */
export class EmptyResultDataAccessError extends IncorrectResultSizeDataAccessError {
  constructor(expectedSize = 1, options?: DataAccessErrorOptions) {
    super(expectedSize, 0, { code: 'EMPTY_RESULT', ...options });
  }
}

/** The call itself is wrong, such as a missing parameter or something that this database cannot do. */
export class InvalidDataAccessApiUsageError extends DataAccessError {
  constructor(message: string, options?: DataAccessErrorOptions) {
    super(message, { code: 'INVALID_DATA_ACCESS_API_USAGE', ...options });
  }
}

/** One of the error classes that take a message. */
export type DataAccessErrorClass = new (message: string, options?: DataAccessErrorOptions) => DataAccessError;

export function connectionLost(cause: unknown, sql?: string): DataAccessResourceFailureError {
  return new DataAccessResourceFailureError(`The connection was lost: ${messageOf(cause)}`, {
    code: 'CONNECTION_LOST',
    cause,
    sql,
  });
}

function abridge(sql: string): string {
  const shown = sql.slice(0, 500).trim().replace(/\s+/g, ' ');
  return sql.length > 500 ? `${shown}…` : shown;
}
