import { createDataSource, JdbcTemplate } from '@vernal/jdbc';
import { createTestDatabase } from '../../../testing/databases.js';
import { operation, project } from '../../harness/index.js';

const here = (path) => new URL(path, import.meta.url);

async function fill(url) {
  const dataSource = createDataSource(url);
  const jdbc = new JdbcTemplate(dataSource);
  await jdbc.execute(`create table owners (id serial primary key, first_name text not null, last_name text not null,
    city text not null, active boolean not null, joined timestamptz not null)`);
  await jdbc.update(`insert into owners select n, 'First ' || n, 'Last ' || n, 'City ' || n % 20, n % 2 = 0,
    timestamptz '2020-01-01 00:00Z' + n * interval '1 hour' from generate_series(1, 1000) n`);
  await jdbc.execute('analyze owners');
  await dataSource.close();
}

/** Each contender has a table of its own with the same rows, for as long as it runs. */
function contender(name, compiler, query) {
  return {
    async start(options) {
      const file = project(`repository-${name}`, { compiler, from: here(name) }).dist('owners.js');
      const { url, drop } = await createTestDatabase('postgres');
      try {
        await fill(url);
        const running = await operation({ file, args: { url, query } }).start(options);
        return { ...running, stop: () => Promise.resolve(running.stop()).finally(drop) };
      } catch (error) {
        await drop();
        throw error;
      }
    },
  };
}

export default function suite() {
  return Object.entries({ one: 'findById', page: 'A page of 50, with its count' }).map(([query, title]) => ({
    title: `${title}, on PostgreSQL`,
    skip: process.env.TEST_POSTGRES_URL ? undefined : 'TEST_POSTGRES_URL is not set',
    contenders: { vernal: contender('vernal', 'vernal', query), typeorm: contender('typeorm', 'tsc', query) },
    targets: ['wall', 'cpu'].map((metric) => ({ to: 'typeorm', metric, costAtMost: 1 })),
  }));
}
