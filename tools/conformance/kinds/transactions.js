import { isDeepStrictEqual } from 'node:util';
import { createDataSource, DataSourceTransactionManager, JdbcTemplate } from '@vernal/jdbc';
import { createTestDatabase, testDialects } from '../../testing/databases.js';

const STEPS = ['outer-before', 'inner', 'outer-after'];

class InnerError extends Error {
  name = 'InnerError';
}

class OuterError extends Error {
  name = 'OuterError';
}

export default async function prepare() {
  const databases = new Map();
  for (const dialect of testDialects) {
    const database = await createTestDatabase(dialect);
    const jdbc = new JdbcTemplate(createDataSource(database.url));
    databases.set(dialect, { database, jdbc });
    await jdbc.execute('create table step (name varchar(20))');
  }
  return {
    variants: testDialects,
    run: (testCase, dialect) => run(testCase, databases.get(dialect).jdbc),
    async close() {
      for (const { database, jdbc } of databases.values()) {
        await jdbc.dataSource.close();
        await database.drop();
      }
    },
  };
}

async function run({ outer, inner, innerThrows, outerCatches, outerThrows }, jdbc) {
  const manager = new DataSourceTransactionManager(jdbc.dataSource);
  const insert = (name) => jdbc.update('insert into step values (?)', [name]);
  await jdbc.update('delete from step');
  let caught = null;
  let error = null;
  try {
    await manager.execute({ propagation: outer }, async () => {
      await insert('outer-before');
      try {
        await manager.execute({ propagation: inner }, async () => {
          await insert('inner');
          if (innerThrows) throw new InnerError();
        });
      } catch (thrown) {
        if (!outerCatches) throw thrown;
        caught = thrown.name;
      }
      await insert('outer-after');
      if (outerThrows) throw new OuterError();
    });
  } catch (thrown) {
    error = thrown.name;
  }
  const names = await jdbc.query('select name from step', (row) => row.name);
  return { committed: names.sort((a, b) => STEPS.indexOf(a) - STEPS.indexOf(b)), caught, error };
}

export function check(testCase, { value }, dialect) {
  return isDeepStrictEqual(
    value,
    dialect === 'sqlite' && needsTwoWriters(testCase) ? refused(testCase) : testCase.expected,
  );
}

function needsTwoWriters({ outer, inner }) {
  return ['REQUIRED', 'REQUIRES_NEW', 'NESTED'].includes(outer) && ['REQUIRES_NEW', 'NOT_SUPPORTED'].includes(inner);
}

/** SQLite has one writer, so there the inner block must be refused, and the outer must go on as after any error. */
function refused({ outerCatches, outerThrows }) {
  const refusal = 'CannotGetJdbcConnectionError';
  if (!outerCatches) return { committed: [], caught: null, error: refusal };
  if (outerThrows) return { committed: [], caught: refusal, error: 'OuterError' };
  return { committed: ['outer-before', 'outer-after'], caught: refusal, error: null };
}
