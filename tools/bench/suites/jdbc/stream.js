// Reports how far the process's resident memory rises above its level before the stream.
import { createDataSource, JdbcTemplate } from '@vernal/jdbc';
import { createTestDatabase } from '../../../testing/databases.js';

const ROWS = 1_000_000;
const dialect = process.argv[2];
const sql = {
  sqlite: `with recursive c(n) as (select 1 union all select n + 1 from c where n < ${ROWS}) select n, printf('%100d', n) as text from c`,
  postgres: `select n, lpad(n::text, 100) as text from generate_series(1, ${ROWS}) n`,
  mysql: `select seq as n, lpad(seq, 100, ' ') as text from seq_1_to_${ROWS}`,
}[dialect];

const database = await createTestDatabase(dialect);
const jdbc = new JdbcTemplate(createDataSource(database.url));
// Loads the driver and connects.
for await (const row of jdbc.stream('select 1')) void row;

const before = process.memoryUsage.rss();
let peak = before;
let count = 0;
for await (const { n, text } of jdbc.stream(sql)) {
  if (n !== ++count || text.length !== 100) throw new Error(`Row ${count} is wrong.`);
  if (count % 2000 === 0) peak = Math.max(peak, process.memoryUsage.rss());
}
await jdbc.dataSource.close();
await database.drop();
if (count !== ROWS) throw new Error(`Only ${count} rows arrived.`);
process.send({ answer: count, memory: peak - before });
