import { messageOf } from '@vernal/core/internal';
import {
  BadSqlGrammarError,
  CannotAcquireLockError,
  DataAccessError,
  type DataAccessErrorClass,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DuplicateKeyError,
  InvalidDataAccessApiUsageError,
} from '../../errors/data-access-errors.js';

const BUSY = 5;
const READ_ONLY = 8;

/** By extended result code, or by the primary code in its low byte. */
const ERRORS: Readonly<Record<number, DataAccessErrorClass>> = {
  1: BadSqlGrammarError,
  [BUSY]: CannotAcquireLockError,
  6: CannotAcquireLockError, // locked
  10: DataAccessResourceFailureError, // I/O
  11: DataAccessResourceFailureError, // corrupt
  13: DataAccessResourceFailureError, // disk full
  14: DataAccessResourceFailureError, // cannot open
  18: DataIntegrityViolationError, // too big
  19: DataIntegrityViolationError, // constraint
  20: DataIntegrityViolationError, // wrong type
  26: DataAccessResourceFailureError, // not a database
  1555: DuplicateKeyError, // primary key
  2067: DuplicateKeyError, // unique
  2579: DuplicateKeyError, // rowid
};

function codeOf(error: unknown): number {
  return (error as { rawCode?: number }).rawCode ?? 0;
}

export function isBusy(error: unknown): boolean {
  return (codeOf(error) & 0xff) === BUSY;
}

export function translateSqliteError(cause: unknown, sql: string, readOnly: boolean): DataAccessError {
  if (cause instanceof DataAccessError) return cause;
  const code = codeOf(cause);
  if (code === READ_ONLY && readOnly) {
    return new InvalidDataAccessApiUsageError('A read-only transaction cannot write.', {
      code: 'READ_ONLY_TRANSACTION',
      cause,
      sql,
    });
  }
  const message = isBusy(cause)
    ? 'Another process kept the database locked for longer than connectionTimeout.'
    : messageOf(cause);
  return new (ERRORS[code] ?? ERRORS[code & 0xff] ?? DataAccessError)(message, { cause, sql });
}
