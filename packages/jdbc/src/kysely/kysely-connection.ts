import { type ExecutionContext, runInContext } from '@vernal/core/internal';
import type { CompiledQuery, DatabaseConnection, QueryResult as KyselyResult, TransactionSettings } from 'kysely';
import type { Connection, DataSource, Isolation, QueryResult } from '../datasource/data-source.js';
import { admit, type Command, runCommand, send } from '../execution/run-statement.js';
import { streamBatches } from '../execution/stream-rows.js';
import { parseStatement } from '../sql/statement.js';
import { defaultLogger } from '../transaction/data-source-transaction-manager.js';
import { type HeldTransaction, holdTransaction } from '../transaction/hold-transaction.js';
import { propagate } from '../transaction/propagate.js';
import { currentScope, heldConnections } from '../transaction/scope.js';
import { rulesOf } from '../transaction/transaction-rules.js';

/** What Kysely holds for one query, or for the length of its own `transaction()` or `connection()`. */
export class KyselyConnection implements DatabaseConnection {
  #held: HeldTransaction | undefined;
  /** Kept outside a transaction, so that the statements of `db.connection()` share a session. */
  #borrowed: Connection | undefined;

  constructor(private readonly dataSource: DataSource) {}

  /** The context of the transaction that Kysely began on it. */
  get context(): ExecutionContext | undefined {
    return this.#held?.context;
  }

  async executeQuery<R>(query: CompiledQuery): Promise<KyselyResult<R>> {
    const command = this.#command(query);
    const { rows, rowCount, insertId } = await (this.#held
      ? runInContext(this.#held.context, runCommand, this.dataSource, command)
      : this.#run(command));
    if (command.statement.reads) return { rows: rows as R[] };
    return {
      rows: rows as R[],
      numAffectedRows: BigInt(rowCount),
      insertId: insertId === undefined ? undefined : BigInt(insertId),
    };
  }

  async *streamQuery<R>(query: CompiledQuery, chunkSize = 100): AsyncIterableIterator<KyselyResult<R>> {
    const { dataSource } = this;
    const scope = this.#held ? runInContext(this.#held.context, currentScope, dataSource) : currentScope(dataSource);
    const source = this.#borrowed ? lendingOnly(dataSource, this.#borrowed) : dataSource;
    for await (const rows of streamBatches(source, scope, this.#command(query), chunkSize)) yield { rows: rows as R[] };
  }

  async begin({ isolationLevel, accessMode }: TransactionSettings): Promise<void> {
    const isolation = isolationLevel?.toUpperCase().replace(' ', '_') as Isolation | undefined;
    const rules = rulesOf({ isolation, readOnly: accessMode === 'read only' });
    const source = {
      dataSource: this.dataSource,
      logger: defaultLogger,
      connection: this.#borrowed && keep(this.#borrowed),
    };
    this.#held = await holdTransaction((work) => propagate(source, rules, work));
  }

  /** Kysely asks for a rollback after a commit that failed, when there is nothing left to roll back. */
  async end(how: 'commit' | 'rollback'): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    await held?.[how]();
  }

  release(): void {
    this.#borrowed?.release();
  }

  #run(command: Command): Promise<QueryResult> {
    const { dataSource } = this;
    // SQLite picks a reader or the writer for each statement.
    if (dataSource.dialect === 'sqlite' || currentScope(dataSource)?.level) return runCommand(dataSource, command);
    return this.#runOnOwn(command);
  }

  async #runOnOwn(command: Command): Promise<QueryResult> {
    admit([command.statement], undefined);
    this.#borrowed ??= await this.dataSource.getConnection({ holding: heldConnections(currentScope(this.dataSource)) });
    return send(this.dataSource, this.#borrowed, command);
  }

  #command({ sql, parameters }: CompiledQuery): Command {
    return { statement: parseStatement(sql, this.dataSource.dialect), text: sql, values: parameters };
  }
}

/** The connection, for a user that must not give it back to the pool. */
function keep(connection: Connection): Connection {
  return {
    get inTransaction() {
      return connection.inTransaction;
    },
    get loss() {
      return connection.loss;
    },
    query: (sql, values) => connection.query(sql, values),
    openCursor: (sql, values, batchSize) => connection.openCursor(sql, values, batchSize),
    begin: (isolation, readOnly) => connection.begin(isolation, readOnly),
    commit: () => connection.commit(),
    rollback: () => connection.rollback(),
    cancel: () => connection.cancel(),
    release: () => {},
  };
}

function lendingOnly(
  { dialect, url }: DataSource,
  connection: Connection,
): Pick<DataSource, 'dialect' | 'url' | 'getConnection'> {
  return { dialect, url, getConnection: async () => keep(connection) };
}
