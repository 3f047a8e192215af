// For sibling packages only. Nothing here is promised to users.
export { queryChannel, transactionChannel } from './diagnostics/channels.js';
export type { QueryTrace, TransactionTrace } from './diagnostics/channels.js';
export { expandNamedParameters } from './sql/named-parameters.js';
export { quoteName } from './sql/tokens.js';
export { allowsNull, columnConverter } from './template/column-value.js';
export { pinTransaction } from './transaction/hold-transaction.js';
export { findMigrations } from './migration/migration-files.js';
