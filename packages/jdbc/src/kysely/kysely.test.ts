import { describe, expect, test } from '@jest/globals';
import { type Generated, sql } from 'kysely';
import { failureOf, testDialects, useDatabase } from '../datasource/database.fixture.js';
import { DuplicateKeyError, TransactionSynchronizationManager, UnexpectedRollbackError } from '../index.js';
import { createKysely } from '../kysely.js';

interface Schema {
  item: { name: string; amount: Generated<number> };
}

describe.each(testDialects)('Kysely on %s', (dialect) => {
  const suite = useDatabase(dialect);
  const kysely = () => createKysely<Schema>(suite.db.dataSource);
  const insert = (name: string, db = kysely()) => db.insertInto('item').values({ name }).executeTakeFirstOrThrow();

  test('it reads, writes, counts and streams, and its errors are translated', async () => {
    const db = kysely();
    expect((await insert('a')).numInsertedOrUpdatedRows).toBe(1n);
    await insert('b');
    expect((await db.updateTable('item').set({ amount: 0 }).executeTakeFirstOrThrow()).numUpdatedRows).toBe(2n);
    expect(
      await db
        .selectFrom('item')
        .select((eb) => eb.fn.countAll().as('n'))
        .execute(),
    ).toEqual([{ n: 2 }]);
    const names = [];
    for await (const { name } of db.selectFrom('item').select('name').orderBy('name').stream(1)) names.push(name);
    expect(names).toEqual(['a', 'b']);
    await expect(insert('a')).rejects.toBeInstanceOf(DuplicateKeyError);
    await db.destroy();
    expect(await suite.db.names()).toEqual(['a', 'b']);
  });

  test('it runs in the current transaction, beside JdbcTemplate', async () => {
    const { db } = suite;
    await failureOf(
      db.inTransaction(async () => {
        await Promise.all([insert('a'), db.add('b')]);
        expect(await kysely().selectFrom('item').select('name').orderBy('name').execute()).toEqual([
          { name: 'a' },
          { name: 'b' },
        ]);
        await insert('a');
      }),
    ).then((error) => expect(error).toBeInstanceOf(DuplicateKeyError));
    expect(await db.names()).toEqual([]);
  });

  test('its own transaction takes in JdbcTemplate and the outer instance', async () => {
    const { db } = suite;
    const write = (prefix: string, fail: boolean) =>
      kysely()
        .withoutPlugins()
        .transaction()
        .setIsolationLevel('serializable')
        .execute(async (transaction) => {
          await Promise.all([insert(`${prefix}1`, transaction), insert(`${prefix}2`), db.add(`${prefix}3`)]);
          if (fail) throw new RangeError('declined');
          return TransactionSynchronizationManager.isActualTransactionActive();
        });
    expect(await Promise.all([write('a', false), failureOf(write('b', true))])).toEqual([
      true,
      new RangeError('declined'),
    ]);
    expect(await db.names()).toEqual(['a1', 'a2', 'a3']);
  });

  test('its own transaction joins a current one', async () => {
    const attempt = suite.db.inTransaction(async () => {
      await suite.db.add('a');
      await failureOf(
        kysely()
          .transaction()
          .execute((transaction) => insert('a', transaction)),
      );
    });
    await expect(attempt).rejects.toBeInstanceOf(UnexpectedRollbackError);
    expect(await suite.db.names()).toEqual([]);
  });

  test('a controlled transaction has savepoints', async () => {
    const transaction = await kysely().startTransaction().execute();
    await insert('a', transaction);
    const saved = await transaction.savepoint('mark').execute();
    await failureOf(insert('a', saved));
    await saved.rollbackToSavepoint('mark').execute();
    await insert('b', saved);
    expect(await suite.db.names()).toEqual([]);
    await transaction.commit().execute();
    expect(await suite.db.names()).toEqual(['a', 'b']);
  });

  if (dialect !== 'sqlite') {
    test('connection() keeps one session, through a transaction too', async () => {
      const id = sql<{
        id: number;
      }>`select ${sql.raw(dialect === 'postgres' ? 'pg_backend_pid()' : 'connection_id()')} as id`;
      const ids = await kysely()
        .connection()
        .execute(async (db) => {
          const first = await id.execute(db);
          const elsewhere = await suite.db.connectionId();
          const second = await db.transaction().execute((transaction) => id.execute(transaction));
          return [first.rows[0]!.id, second.rows[0]!.id, elsewhere];
        });
      expect(ids[1]).toBe(ids[0]);
      expect(ids[2]).not.toBe(ids[0]);
    });
  }

  if (dialect === 'postgres') {
    test('a commit that the server turns into a rollback is reported', async () => {
      const attempt = kysely()
        .transaction()
        .execute(async (transaction) => (await insert('a', transaction), failureOf(insert('a', transaction))));
      await expect(attempt).rejects.toBeInstanceOf(UnexpectedRollbackError);
    });

    test("PostgreSQL's ? operators pass through", async () => {
      expect((await sql`select '{"a":1}'::jsonb ? ${'a'} as found`.execute(kysely())).rows).toEqual([{ found: true }]);
    });
  }
});
