import type { Cursor, DataSource, Row } from '../datasource/data-source.js';
import { heldConnections, type Scope } from '../transaction/scope.js';
import { admit, type Command, traceQuery } from './run-statement.js';

type Lender = Pick<DataSource, 'dialect' | 'url' | 'getConnection'>;

/** The scope is given, not looked up, because a generator runs in the context of whoever reads it. */
export async function* streamBatches(
  dataSource: Lender,
  scope: Scope | undefined,
  command: Command,
  batchSize: number,
): AsyncGenerator<Row[], void> {
  const cursor = await openCursor(dataSource, scope, command, batchSize);
  try {
    let rows = await traceQuery(dataSource, command.statement, () => cursor.read());
    for (; rows.length > 0; rows = await cursor.read()) yield rows;
  } finally {
    await cursor.close();
  }
}

async function openCursor(
  dataSource: Lender,
  scope: Scope | undefined,
  { statement, text, values }: Command,
  batchSize: number,
): Promise<Cursor> {
  const readOnly = admit([statement], scope);
  if (scope?.level) return scope.level.openCursor((connection) => connection.openCursor(text, values, batchSize));
  const connection = await dataSource.getConnection({ readOnly, holding: heldConnections(scope) });
  let cursor: Cursor | undefined;
  return {
    read: async () => (cursor ??= connection.openCursor(text, values, batchSize)).read(),
    close: async () => {
      await cursor?.close();
      connection.release();
    },
  };
}
