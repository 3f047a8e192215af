import type { Connection, DataSource, QueryResult } from '../datasource/data-source.js';
import { queryChannel } from '../diagnostics/channels.js';
import { InvalidDataAccessApiUsageError } from '../errors/data-access-errors.js';
import type { Statement } from '../sql/statement.js';
import { currentScope, heldConnections, type Scope } from '../transaction/scope.js';

/** A statement with its values, and the text to send. */
export interface Command {
  readonly statement: Statement;
  readonly text: string;
  readonly values: readonly unknown[];
}

/** Gives the action the connection of the current transaction, in its turn, or else one from the pool. */
export function withConnection<T>(
  dataSource: DataSource,
  statements: readonly Statement[],
  action: (connection: Connection) => Promise<T>,
): Promise<T> {
  const scope = currentScope(dataSource);
  const readOnly = admit(statements, scope);
  return scope?.level ? scope.level.use(action) : borrow(dataSource, readOnly, scope, action);
}

async function borrow<T>(
  dataSource: DataSource,
  readOnly: boolean,
  scope: Scope | undefined,
  action: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await dataSource.getConnection({ readOnly, holding: heldConnections(scope) });
  try {
    return await action(connection);
  } finally {
    connection.release();
  }
}

/** Runs one statement, in the current transaction if there is one. It may throw as well as reject. */
export function runCommand(dataSource: DataSource, command: Command): Promise<QueryResult> {
  return withConnection(dataSource, [command.statement], (connection) => send(dataSource, connection, command));
}

export function send(
  dataSource: DataSource,
  connection: Connection,
  { statement, text, values }: Command,
): Promise<QueryResult> {
  if (!queryChannel.hasSubscribers) return connection.query(text, values);
  return traceQuery(dataSource, statement, () => connection.query(text, values));
}

export function traceQuery<T>(
  { dialect, url }: Pick<DataSource, 'dialect' | 'url'>,
  { sql, verb }: Statement,
  run: () => Promise<T>,
): Promise<T> {
  return queryChannel.tracePromise(run, { dialect, url, sql, operation: verb });
}

/** Refuses statements that would end a transaction behind its manager's back. Returns whether all only read. */
export function admit(statements: readonly Statement[], scope: Scope | undefined): boolean {
  let reads = true;
  for (const statement of statements) {
    const { sql } = statement;
    if (statement.controlsTransaction) {
      throw new InvalidDataAccessApiUsageError(
        'SQL cannot begin or end a transaction here, since connections are pooled. Use @Transactional() or a TransactionTemplate.',
        { code: 'TRANSACTION_CONTROL_IN_SQL', sql },
      );
    }
    if (statement.commitsImplicitly && scope?.level) {
      throw new InvalidDataAccessApiUsageError(
        'MySQL and MariaDB would commit the open transaction before this statement. Run it outside the transaction.',
        { code: 'IMPLICIT_COMMIT', sql },
      );
    }
    reads &&= statement.reads;
  }
  if (!reads) scope?.noteWrite();
  return reads;
}
