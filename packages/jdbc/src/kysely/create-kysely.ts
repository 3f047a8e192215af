import { runInContext } from '@vernal/core/internal';
import {
  CompiledQuery,
  type Dialect,
  type Driver,
  Kysely,
  type KyselyConfig,
  MysqlAdapter,
  MysqlIntrospector,
  MysqlQueryCompiler,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type TransactionBuilder,
} from 'kysely';
import type { DataSource } from '../datasource/data-source.js';
import { requireDataSource } from '../datasource/require-data-source.js';
import { quoteName } from '../sql/tokens.js';
import { KyselyConnection } from './kysely-connection.js';

/** Kysely 0.29 puts a mutex around SQLite unless told that connections are looked after. */
class PooledSqliteAdapter extends SqliteAdapter {
  get supportsMultipleConnections(): boolean {
    return true;
  }
}

const PARTS = {
  sqlite: { Adapter: PooledSqliteAdapter, Introspector: SqliteIntrospector, Compiler: SqliteQueryCompiler },
  postgres: { Adapter: PostgresAdapter, Introspector: PostgresIntrospector, Compiler: PostgresQueryCompiler },
  mysql: { Adapter: MysqlAdapter, Introspector: MysqlIntrospector, Compiler: MysqlQueryCompiler },
};

/** The methods that give another `Kysely`. Those with a `$` came with 0.29. */
const DERIVATIONS = [
  'withSchema',
  'withPlugin',
  'withoutPlugins',
  'withTables',
  '$extendTables',
  '$omitTables',
  '$pickTables',
];

/**
 * A Kysely whose queries run in the current transaction, and fail with a `DataAccessError`. Its own `transaction()`
 * has the propagation `REQUIRED`. Destroying it leaves the data source open.
 */
export function createKysely<Schema>(dataSource: DataSource, config?: Omit<KyselyConfig, 'dialect'>): Kysely<Schema> {
  const { Adapter, Introspector, Compiler } = PARTS[requireDataSource(dataSource, 'createKysely()').dialect];
  const dialect: Dialect = {
    createDriver: () => createDriver(dataSource),
    createAdapter: () => new Adapter(),
    createIntrospector: (db) => new Introspector(db),
    createQueryCompiler: () => new Compiler(),
  };
  return shareTransactions(new Kysely<Schema>({ ...config, dialect }));
}

function createDriver(dataSource: DataSource): Driver {
  const savepoint =
    (verb: string): NonNullable<Driver['savepoint']> =>
    async (connection, name) => {
      await connection.executeQuery(CompiledQuery.raw(`${verb} ${quoteName(name, dataSource.dialect)}`));
    };
  return {
    init: async () => {},
    acquireConnection: async () => new KyselyConnection(dataSource),
    beginTransaction: (connection: KyselyConnection, settings) => connection.begin(settings),
    commitTransaction: (connection: KyselyConnection) => connection.end('commit'),
    rollbackTransaction: (connection: KyselyConnection) => connection.end('rollback'),
    savepoint: savepoint('savepoint'),
    rollbackToSavepoint: savepoint('rollback to savepoint'),
    releaseSavepoint: savepoint('release savepoint'),
    releaseConnection: async (connection: KyselyConnection) => connection.release(),
    destroy: async () => {},
  };
}

/**
 * A driver never sees the callback of `transaction().execute()`, so it cannot give it an execution context. Without
 * one, a `JdbcTemplate` or repository called from there would write outside the transaction.
 */
function shareTransactions<Schema>(db: Kysely<Schema>): Kysely<Schema> {
  adaptResults(db, DERIVATIONS, shareTransactions<Schema>);
  return adaptResults(db, ['transaction'], shareTransaction<Schema>);
}

function shareTransaction<Schema>(builder: TransactionBuilder<Schema>): TransactionBuilder<Schema> {
  const execute = builder.execute.bind(builder);
  builder.execute = (work) =>
    execute(async (transaction) => {
      const context = await transaction
        .getExecutor()
        .provideConnection(async (connection) => (connection as KyselyConnection).context!);
      return runInContext(context, work, transaction);
    });
  return adaptResults(builder, ['setIsolationLevel', 'setAccessMode'], shareTransaction<Schema>);
}

function adaptResults<T extends object, R>(target: T, methods: readonly string[], adapt: (result: R) => R): T {
  for (const name of methods) {
    const method = Reflect.get(target, name) as ((...args: unknown[]) => R) | undefined;
    if (!method) continue;
    Object.defineProperty(target, name, {
      value: (...args: unknown[]) => adapt(method.apply(target, args)),
      configurable: true,
      writable: true,
    });
  }
  return target;
}
