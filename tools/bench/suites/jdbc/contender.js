// Gives one contender a database of its own, and repeats one of its three kinds of work.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import pg from 'pg';
import { createTestDatabase } from '../../../testing/databases.js';

const ACCOUNTS = 1000;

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
  return { run: runs[work], close: () => close().then(database.drop) };
}
