import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { runInThread } from '@vernal/core';
import { failureOf, signal, testDialects, useDatabase } from '../datasource/database.fixture.js';
import {
  CannotGetJdbcConnectionError,
  currentTransactionStatus,
  DuplicateKeyError,
  IllegalTransactionStateError,
  TransactionSynchronizationManager,
  TransactionTemplate,
  TransactionTimedOutError,
  UnexpectedRollbackError,
} from '../index.js';
import { pinTransaction } from '../internal.js';

const NESTED = { propagation: 'NESTED' } as const;
const REQUIRES_NEW = { propagation: 'REQUIRES_NEW' } as const;
const { registerSynchronization, isActualTransactionActive } = TransactionSynchronizationManager;

class Refusal extends Error {}
class HardRefusal extends Refusal {}

describe.each(testDialects)('on %s', (dialect) => {
  const suite = useDatabase(dialect);
  const addAndThrow =
    (name: string, error: unknown = new Refusal(name)) =>
    async () => {
      await suite.db.add(name);
      throw error;
    };

  describe('ending', () => {
    test('it commits on return, and rolls back on anything thrown', async () => {
      const template = new TransactionTemplate(suite.db.manager);
      expect(await template.execute(() => suite.db.add('a'))).toBe(1);
      await expect(template.execute(addAndThrow('b'))).rejects.toThrow('b');
      await expect(template.execute(addAndThrow('c', null))).rejects.toBeNull();
      expect(await suite.db.names()).toEqual(['a']);
    });

    test('the rule for the nearest error class decides', async () => {
      const rules = { noRollbackFor: Refusal, rollbackFor: ['HardRefusal'] };
      await expect(suite.db.inTransaction(addAndThrow('soft'), rules)).rejects.toBeInstanceOf(Refusal);
      await expect(suite.db.inTransaction(addAndThrow('hard', new HardRefusal()), rules)).rejects.toBeInstanceOf(
        HardRefusal,
      );
      await expect(suite.db.inTransaction(addAndThrow('other', new RangeError()), rules)).rejects.toBeInstanceOf(
        RangeError,
      );
      expect(await suite.db.names()).toEqual(['soft']);
    });

    test("a transaction's own rollback-only mark is quiet, and a participant's is reported", async () => {
      const { db } = suite;
      const mark = async () => (await db.add('a'), currentTransactionStatus().setRollbackOnly(), 'done');
      expect(await db.inTransaction(mark)).toBe('done');
      await expect(db.inTransaction(() => db.inTransaction(mark))).rejects.toBeInstanceOf(UnexpectedRollbackError);
      await expect(
        db.inTransaction(() => failureOf(db.inTransaction(addAndThrow('b'), { name: 'Stock.add' }))),
      ).rejects.toThrow('because Stock.add failed, which marked it rollback-only, though the error was caught: b');
      expect(await db.names()).toEqual([]);
    });

    test('the propagations that need or forbid a transaction say so', async () => {
      const { db } = suite;
      await expect(db.inTransaction(() => 1, { propagation: 'MANDATORY' })).rejects.toBeInstanceOf(
        IllegalTransactionStateError,
      );
      await expect(db.inTransaction(() => db.inTransaction(() => 1, { propagation: 'NEVER' }))).rejects.toThrow(
        'there is a transaction',
      );
      expect(await db.inTransaction(isActualTransactionActive, { propagation: 'SUPPORTS' })).toBe(false);
      expect(
        await db.inTransaction(() => db.inTransaction(isActualTransactionActive, { propagation: 'SUPPORTS' })),
      ).toBe(true);
      expect(
        await db.inTransaction(() => db.inTransaction(isActualTransactionActive, { propagation: 'NOT_SUPPORTED' })),
      ).toBe(false);
      expect(await db.inTransaction(() => runInThread(isActualTransactionActive))).toBe(false);
    });

    test('the database refuses a write in a read-only transaction, and only there', async () => {
      for (const db of [
        suite.connect({ maximumPoolSize: 1 }),
        ...(dialect === 'sqlite' ? [suite.connect({}, 'sqlite::memory:')] : []),
      ]) {
        await db.jdbc.execute('create table if not exists item (name text)');
        await expect(db.inTransaction(() => db.add('a'), { readOnly: true })).rejects.toMatchObject({
          code: 'READ_ONLY_TRANSACTION',
        });
        expect(await db.inTransaction(() => db.names(), { readOnly: true })).toEqual([]);
        expect(await db.add('b')).toBe(1);
      }
    });

    test('catching a failed statement never ends in a false report of success', async () => {
      const { db } = suite;
      const attempt = db.inTransaction(async () => {
        await db.add('a');
        await failureOf(db.add('a'));
      });
      if (dialect === 'postgres') {
        await expect(attempt).rejects.toMatchObject({
          code: 'UNEXPECTED_ROLLBACK',
          cause: expect.any(DuplicateKeyError),
        });
      } else await attempt;
      expect(await db.names()).toEqual(dialect === 'postgres' ? [] : ['a']);
    });

    test('a timeout rolls back, also when no statement is running', async () => {
      const { db } = suite;
      const slow = async () => (await db.add('a'), await sleep(60));
      await expect(db.inTransaction(slow, { timeout: '30ms' })).rejects.toBeInstanceOf(TransactionTimedOutError);
      await expect(db.inTransaction(async () => (await sleep(40), db.add('b')), { timeout: 0.02 })).rejects.toThrow(
        'timeout of 20 ms',
      );
      await db.inTransaction(() => db.add('c'), { timeout: 60 });
      expect(await db.names()).toEqual(['c']);
    });

    test('a test can hold a transaction that unrelated tasks join', async () => {
      const { db } = suite;
      const pin = await pinTransaction(db.manager);
      await db.add('a');
      await runInThread(() => db.inTransaction(() => db.add('b'), { isolation: 'SERIALIZABLE' }));
      expect(await db.names()).toEqual(['a', 'b']);
      expect(await suite.connect().names()).toEqual([]);
      await pin.rollback();
      expect(await db.names()).toEqual([]);
    });
  });

  describe('work that is not awaited', () => {
    test('is refused once its transaction has ended', async () => {
      const { db } = suite;
      const ended = signal();
      const late = await db.inTransaction(async () => {
        await db.add('a');
        const write = async () => (await ended.fired, db.add('late'));
        const join = async () => (await ended.fired, db.inTransaction(() => db.add('later')));
        return [write(), join(), db.inTransaction(write), db.inTransaction(write, NESTED)].map(failureOf);
      });
      ended.fire();
      expect((await Promise.all(late)).map(({ code }) => code)).toEqual(Array(4).fill('TRANSACTION_ENDED'));
      expect(await db.names()).toEqual(['a']);
    });

    test('is drained, if it was already queued, and shares the outcome', async () => {
      const { db } = suite;
      await Promise.all(await db.inTransaction(() => [db.add('a'), db.add('b'), db.add('c')]));
      await failureOf(db.inTransaction(() => Promise.all([db.add('d'), db.add('e'), Promise.reject(new Refusal())])));
      expect(await db.names()).toEqual(['a', 'b', 'c']);
    });

    test.each(['REQUIRED', 'NESTED'] as const)('is never committed by halves under %s', async (propagation) => {
      const { db } = suite;
      const [half, ended] = [signal(), signal()];
      let transfer!: Promise<{ code: string }>;
      const outer = db.inTransaction(async () => {
        await db.add('outer');
        transfer = failureOf(
          db.inTransaction(async () => (await db.add('debit'), half.fire(), await ended.fired, db.add('credit')), {
            propagation,
          }),
        );
        await half.fired;
      });
      if (propagation === 'REQUIRED') await expect(outer).rejects.toThrow('was not awaited');
      else await outer;
      ended.fire();
      expect((await transfer).code).toBe('TRANSACTION_ENDED');
      expect(await db.names()).toEqual(propagation === 'REQUIRED' ? [] : ['outer']);
    });
  });

  describe('NESTED', () => {
    const five = () =>
      Promise.allSettled([
        ...[1, 2, 3, 4, 5].map((n) =>
          suite.db.inTransaction(async () => {
            await suite.db.add(`n${n}`);
            await nextTurn();
            if (n === 3) throw new Refusal();
          }, NESTED),
        ),
      ]);

    test('five at once, one failing, leave four rows', async () => {
      await suite.db.inTransaction(five);
      expect(await suite.db.names()).toEqual(['n1', 'n2', 'n4', 'n5']);
    });

    test('an outer rollback removes them all', async () => {
      await failureOf(suite.db.inTransaction(() => five().then(addAndThrow('outer'))));
      expect(await suite.db.names()).toEqual([]);
    });

    test("its rollback spares a sibling's plain write, and undoes a participant's failure", async () => {
      const { db } = suite;
      await db.inTransaction(async () => {
        const nested = db.inTransaction(async () => (await nextTurn(), db.inTransaction(addAndThrow('inner'))), NESTED);
        await Promise.all([failureOf(nested), db.add('sibling')]);
        await expect(db.inTransaction(() => db.add('sibling'), NESTED)).rejects.toBeInstanceOf(DuplicateKeyError);
        await db.inTransaction(async (status) => (await db.add('unwanted'), status.setRollbackOnly()), NESTED);
        await db.inTransaction(() => db.inTransaction(() => db.add('deep'), NESTED), NESTED);
      });
      expect(await db.names()).toEqual(['deep', 'sibling']);
    });

    test('a scope that awaits a statement queued behind it times out', async () => {
      const db = suite.connect({ connectionTimeout: 700 });
      const error = await failureOf(
        db.inTransaction(() => {
          const nested: Promise<unknown> = db.inTransaction(() => queued, NESTED);
          const queued = db.add('a');
          return nested;
        }),
      );
      expect(error.code).toBe('NESTED_SCOPE_TIMEOUT');
    });
  });

  describe('REQUIRES_NEW', () => {
    const promptly = { connectionTimeout: '1h' };

    test('against the only connection or writer, it fails at once and says why', async () => {
      const db = suite.connect({ ...promptly, maximumPoolSize: dialect === 'sqlite' ? 5 : 1 });
      for (const propagation of ['REQUIRES_NEW', 'NOT_SUPPORTED'] as const) {
        const error = await failureOf(db.inTransaction(() => db.inTransaction(() => db.add('a'), { propagation })));
        expect(error).toBeInstanceOf(CannotGetJdbcConnectionError);
        expect(error.message).toMatch(dialect === 'sqlite' ? /single writer/ : /exhausted \(maximumPoolSize is 1\)/);
      }
    });

    test('a suspended transaction is not seen', async () => {
      const { db } = suite;
      await db.inTransaction(async () => {
        await db.add('a');
        expect(await db.inTransaction(() => db.names(), { ...REQUIRES_NEW, readOnly: true })).toEqual([]);
        expect(await db.inTransaction(() => db.names(), { propagation: 'NOT_SUPPORTED' })).toEqual([]);
        expect(await db.names()).toEqual(['a']);
      });
    });

    if (dialect === 'sqlite') return;

    test('it commits though the outer transaction rolls back', async () => {
      const { db } = suite;
      await failureOf(
        db.inTransaction(() => db.inTransaction(() => db.add('audit'), REQUIRES_NEW).then(addAndThrow('order'))),
      );
      expect(await db.names()).toEqual(['audit']);
    });

    test('when every connection waits for another, one caller fails and the rest finish', async () => {
      const db = suite.connect({ ...promptly, maximumPoolSize: 3 });
      const allBegun = signal();
      let begun = 0;
      const outcomes = await Promise.allSettled(
        ['a', 'b', 'c'].map((name) =>
          db.inTransaction(async () => {
            if (++begun === 3) allBegun.fire();
            await allBegun.fired;
            await db.inTransaction(() => db.add(name), REQUIRES_NEW);
          }),
        ),
      );
      expect(outcomes.filter(({ status }) => status === 'rejected')).toMatchObject([
        { reason: { code: 'CONNECTION_DEADLOCK' } },
      ]);
      expect(await db.names()).toHaveLength(2);
    });
  });

  describe('synchronizations', () => {
    const record = (calls: unknown[], label = '') => ({
      beforeCommit: () => calls.push(`${label}beforeCommit`),
      beforeCompletion: () => calls.push(`${label}beforeCompletion`),
      afterCommit: () => calls.push(`${label}afterCommit`),
      afterCompletion: (status: string) => calls.push(label + status),
    });

    test('they are called in order, and those of an undone NESTED scope see a rollback', async () => {
      const { db } = suite;
      const calls: string[] = [];
      await db.inTransaction(async () => {
        registerSynchronization(record(calls));
        await failureOf(
          db.inTransaction(() => (registerSynchronization(record(calls, 'nested ')), addAndThrow('a')()), NESTED),
        );
      });
      expect(calls.splice(0)).toEqual([
        'beforeCommit',
        'beforeCompletion',
        'nested beforeCompletion',
        'afterCommit',
        'COMMITTED',
        'nested ROLLED_BACK',
      ]);
      await failureOf(db.inTransaction(() => (registerSynchronization(record(calls)), addAndThrow('a')())));
      expect(calls).toEqual(['beforeCompletion', 'ROLLED_BACK']);
      expect(() => registerSynchronization({})).toThrow('there is none');
    });

    test('a failure before the commit undoes it, and one after does not', async () => {
      const { db } = suite;
      const attempt = (name: string, hook: string) =>
        db.inTransaction(async () => {
          await db.add(name);
          registerSynchronization({ [hook]: () => Promise.reject(new Refusal(hook)) });
        });
      await expect(attempt('a', 'beforeCommit')).rejects.toThrow('beforeCommit');
      await expect(attempt('b', 'afterCommit')).rejects.toThrow('afterCommit');
      await attempt('c', 'afterCompletion');
      expect(db.logger.lines).toMatchObject([{ error: { message: 'afterCompletion' } }]);
      expect(await db.names()).toEqual(['b', 'c']);
    });
  });
});

test('a wrong definition is refused when the template is made', () => {
  const make = (definition: object) => () => new TransactionTemplate({} as never, definition);
  expect(make({ propagation: 'required' })).toThrow('Use one of REQUIRED');
  expect(make({ readonly: true })).toThrow("unknown option 'readonly'");
  expect(make({ timeout: 0 })).toThrow('positive number of seconds');
  expect(make({ propagation: 'NEVER', timeout: 5 })).toThrow('can have no effect');
});
