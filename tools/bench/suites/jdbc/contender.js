// Gives one contender a database of its own, and repeats one of its three kinds of work.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { createTestDatabase } from '../../../testing/databases.js';

const ACCOUNTS = 1000;
const WARM_UP_CALLS = 8000;

export default async function setUp({ module, work }) {
  const database = await createTestDatabase('postgres');
  const client = new pg.Client(database.url);
  await client.connect();
  // Unlogged, so that waiting for the disk does not hide what each contender adds.
  await client.query(`
    create unlogged table account (id integer primary key, owner text not null, balance integer not null);
    insert into account select n, 'Owner ' || n, 1000 from generate_series(0, ${ACCOUNTS - 1}) n;
    analyze account`);
  await client.end();

  const { open } = await import(isAbsolute(module) ? pathToFileURL(module).href : module);
  const { bank, close } = await open(database.url);
  const runs = {
    find: (index) => bank.find(index % ACCOUNTS),
    page: (index) => bank.page(index % (ACCOUNTS - 50)),
    transfer: (index) => bank.transfer((index * 2) % ACCOUNTS, ((index * 2) % ACCOUNTS) + 1, 1),
  };
  // V8 needs a number of calls to optimise either contender, which a warm-up of fixed length may not reach.
  let next = 0;
  const warmUp = async () => {
    while (next < WARM_UP_CALLS) await runs[work](next++);
  };
  await Promise.all(Array.from({ length: 16 }, warmUp));
  return { run: runs[work], close: () => close().then(database.drop) };
}
