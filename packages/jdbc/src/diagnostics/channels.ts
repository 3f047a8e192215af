import { tracingChannel } from 'node:diagnostics_channel';
import type { Isolation } from '../datasource/data-source.js';
import type { Dialect } from '../sql/tokens.js';

/** What the tracing channel `vernal.jdbc.query` carries. Values are left out, since they may be secret. */
export interface QueryTrace {
  readonly dialect: Dialect;
  readonly url: string;
  readonly sql: string;
  /** The first keyword, in lower case. */
  readonly operation: string;
}

/** What the tracing channel `vernal.jdbc.transaction` carries, once for each transaction that is begun. */
export interface TransactionTrace {
  readonly dialect: Dialect;
  readonly url: string;
  readonly name: string | undefined;
  readonly isolation: Isolation;
  readonly readOnly: boolean;
  /** Set by the time of `asyncEnd`, unless it could not begin. */
  outcome?: 'COMMITTED' | 'ROLLED_BACK' | 'UNKNOWN';
}

export const queryChannel = tracingChannel<unknown, QueryTrace>('vernal.jdbc.query');
export const transactionChannel = tracingChannel<unknown, TransactionTrace>('vernal.jdbc.transaction');
