import { VernalError } from '@vernal/core';

/** The root of every failure to begin, join or end a transaction. */
export class TransactionError extends VernalError {}

/** The work needs a transaction that is not there, forbids one that is, or has outlived its own. */
export class IllegalTransactionStateError extends TransactionError {
  constructor(
    message: string,
    { code = 'ILLEGAL_TRANSACTION_STATE', ...rest }: { code?: string; cause?: unknown } = {},
  ) {
    super(code, message, rest);
  }
}

/** The work returned normally, but its transaction had to be rolled back. */
export class UnexpectedRollbackError extends TransactionError {
  constructor(message: string, options?: { cause?: unknown }) {
    super('UNEXPECTED_ROLLBACK', message, options);
  }
}

/** The transaction passed its `timeout`, and is rolled back. */
export class TransactionTimedOutError extends TransactionError {
  constructor(message: string, options?: { cause?: unknown }) {
    super('TRANSACTION_TIMED_OUT', message, options);
  }
}
