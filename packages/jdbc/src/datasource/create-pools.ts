import { messageOf } from '@vernal/core/internal';
import type { DriverConnection } from '../drivers/driver.js';
import { connectToMysql } from '../drivers/mysql/mysql-connection.js';
import { mysqlOptions } from '../drivers/mysql/mysql-options.js';
import { connectToPostgres } from '../drivers/postgres/postgres-connection.js';
import { postgresOptions } from '../drivers/postgres/postgres-options.js';
import { connectToSqlite } from '../drivers/sqlite/sqlite-connection.js';
import { CannotGetJdbcConnectionError, DataAccessError } from '../errors/data-access-errors.js';
import type { DatabaseAddress } from './database-url.js';
import { Pool, type PoolSettings } from './pool.js';

/** Only a SQLite file has readers apart from its one writer. */
export interface Pools {
  readonly main: Pool;
  readonly readers?: Pool;
}

type Limits = Pick<PoolSettings, 'max' | 'connectionTimeout' | 'idleTimeout'>;

export function createPools(address: DatabaseAddress, limits: Limits): Pools {
  const { max, connectionTimeout } = limits;
  const pool = (connect: () => Promise<DriverConnection>, settings?: Partial<PoolSettings>): Pool =>
    new Pool({
      ...limits,
      connect: () => connect().catch((error: unknown) => Promise.reject(unreachable(address, error))),
      exhausted: `Every connection to ${address.display} is in use (maximumPoolSize is ${max})`,
      deadlocked:
        `The pool of ${address.display} is exhausted (maximumPoolSize is ${max}), and each connection is held by a ` +
        'suspended transaction that waits for another, as REQUIRES_NEW and NOT_SUPPORTED do. None can come free.\n\n' +
        'Raise maximumPoolSize above the number of such transactions that run at once, or use REQUIRED or NESTED.',
      ...settings,
    });
  if (address.dialect !== 'sqlite') {
    // A wrong option is reported now, and not by the first query.
    (address.dialect === 'postgres' ? postgresOptions : mysqlOptions)(address.url);
    const connect = address.dialect === 'postgres' ? connectToPostgres : connectToMysql;
    return { main: pool(() => connect(address, connectionTimeout)) };
  }

  const schema = { changes: 0 };
  const main = pool(() => connectToSqlite(address, 'writer', schema, connectionTimeout), {
    max: 1,
    idleTimeout: 0,
    exhausted: `SQLite has a single writer, another transaction holds that connection to ${address.display}`,
    deadlocked:
      `SQLite has a single writer${address.file ? '' : ', which in memory is its only connection'}, and it is held by ` +
      "this caller's own suspended transaction. REQUIRES_NEW and NOT_SUPPORTED would wait for it for ever.\n\n" +
      'Use REQUIRED or NESTED, do the work after the commit, or move to PostgreSQL or MySQL.',
  });
  if (address.file === undefined) return { main };
  return {
    main,
    readers: pool(() => connectToSqlite(address, 'reader', schema, connectionTimeout), { idleTimeout: 0 }),
  };
}

function unreachable(address: DatabaseAddress, error: unknown): Error {
  if (error instanceof DataAccessError && error.code === 'DATABASE_DRIVER_MISSING') return error;
  const cause = error instanceof DataAccessError ? (error.cause ?? error) : error;
  // A host with several addresses fails with an AggregateError, whose own message is empty.
  const reason = messageOf((cause as { errors?: unknown[] }).errors?.[0] ?? cause);
  return new CannotGetJdbcConnectionError(`Cannot connect to ${address.display}: ${reason}`, {
    code: 'DATABASE_UNAVAILABLE',
    cause,
  });
}
