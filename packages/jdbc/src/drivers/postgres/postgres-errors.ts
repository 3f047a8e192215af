import { messageOf } from '@vernal/core/internal';
import {
  BadSqlGrammarError,
  CannotAcquireLockError,
  connectionLost,
  DataAccessError,
  type DataAccessErrorClass,
  DataAccessResourceFailureError,
  DataIntegrityViolationError,
  DuplicateKeyError,
  InvalidDataAccessApiUsageError,
  InvalidDataValueError,
  PessimisticLockingFailureError,
  QueryTimeoutError,
} from '../../errors/data-access-errors.js';

/** By SQLSTATE, or by its class: the first two characters. */
const ERRORS: Readonly<Record<string, DataAccessErrorClass>> = {
  '22': DataIntegrityViolationError,
  '22001': InvalidDataValueError, // too long
  '22003': InvalidDataValueError, // out of range
  '22007': InvalidDataValueError, // no date
  '22008': InvalidDataValueError, // date out of range
  '22009': InvalidDataValueError, // year out of range
  '22021': InvalidDataValueError, // a NUL character
  '22P02': InvalidDataValueError, // not of the type
  '22P05': InvalidDataValueError, // a NUL character in JSON
  '23': DataIntegrityViolationError,
  '23505': DuplicateKeyError,
  '25': InvalidDataAccessApiUsageError,
  '3F': BadSqlGrammarError,
  '40': PessimisticLockingFailureError,
  '42': BadSqlGrammarError,
  '42501': DataAccessError,
  '53': DataAccessResourceFailureError,
  '55P03': CannotAcquireLockError,
  '57014': QueryTimeoutError,
  '58': DataAccessResourceFailureError,
};

/** Whether the server ended the session, or the error is the socket's and not the server's. */
export function isConnectionLost(error: unknown): boolean {
  const { severity, code = '' } = error as { severity?: string; code?: string };
  return severity === undefined || severity === 'FATAL' || /^(08(?!P01)|57P|25P03)/.test(code);
}

export function translatePostgresError(cause: unknown, sql: string): DataAccessError {
  if (isConnectionLost(cause)) return connectionLost(cause, sql);
  const message = messageOf(cause);
  const { code } = cause as { code: string };
  if (code === '25006')
    return new InvalidDataAccessApiUsageError(message, { code: 'READ_ONLY_TRANSACTION', cause, sql });
  if (code === '25P02') {
    return new InvalidDataAccessApiUsageError(
      'An earlier statement failed, and PostgreSQL runs no more in that transaction. ' +
        "To carry on after a failure, run the statement that may fail with propagation 'NESTED'.",
      { code: 'TRANSACTION_ABORTED', cause, sql },
    );
  }
  return new (ERRORS[code] ?? ERRORS[code.slice(0, 2)] ?? DataAccessError)(message, { cause, sql });
}
