// Drives the clinic on loopback with good and bad clients, and checks that it ends as it began: `npm run soak [minutes]`.
// It needs TEST_POSTGRES_URL, where it works in a schema of its own.
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startClinic, Visitor } from '../../apps/clinic/test/clinic-process.js';
import { createTestDatabase } from '../testing/databases.js';
import { seededRandom } from '../testing/seeded-random.js';
import { breakableLink } from './breakable-link.js';
import { createClients } from './clients.js';

const MINUTES = Number(process.argv[2] ?? 10);
const WARM_UP_MILLIS = 45_000;
// Long enough for sessions to expire and be swept, and for idle sockets and database connections to close.
const SETTLE_MILLIS = 70_000;
const HEAP_ALLOWANCE = 1.1;
const LOST_CONNECTION = /DataAccessResourceFailureError|CannotGetJdbcConnectionError/;

const database = await createTestDatabase('postgres');
const link = await breakableLink(database.url);
const uploads = mkdtempSync(join(tmpdir(), 'vernal-soak-'));
const properties = {
  'vernal.datasource.url': link.url,
  'vernal.datasource.idle-timeout': '5s',
  'vernal.servlet.multipart.location': uploads,
  'server.servlet.session.timeout': '10s',
  'server.keep-alive-timeout': '10s',
  'management.endpoints.web.exposure.include': 'health,prometheus',
  'clinic.reminder-cron': '-',
};
const clinic = await startClinic(properties, ['--expose-gc', '--import', new URL('probe.js', import.meta.url).href]);
const clients = createClients(clinic.url, seededRandom(1));
const statuses = new Map();
let cuts = 0;

async function drive(millis) {
  const end = Date.now() + millis;
  const cutter = setInterval(() => (cuts += link.cut()), 7000);
  const repeat = async (visit) => {
    while (Date.now() < end) {
      for (const status of await visit()) statuses.set(status, (statuses.get(status) ?? 0) + 1);
      await sleep(10);
    }
  };
  await Promise.all(Object.values(clients).map(repeat)).finally(() => clearInterval(cutter));
}

async function measureAtRest() {
  await sleep(SETTLE_MILLIS);
  clinic.child.send('measure');
  const [held] = await once(clinic.child, 'message');
  const admin = new Visitor();
  await admin.logIn(clinic.url, 'admin');
  const { text } = await admin.request(`${clinic.url}/actuator/prometheus`, { headers: { accept: '*/*' } });
  const gauge = (name) => Number(new RegExp(`^jdbc_connections_${name}\\S* (\\d+)`, 'm').exec(text)[1]);
  return { ...held, borrowed: gauge('active') + gauge('pending'), files: readdirSync(uploads).length };
}

try {
  await drive(WARM_UP_MILLIS);
  const before = await measureAtRest();
  await drive(MINUTES * 60_000);
  const after = await measureAtRest();
  const exitCode = await clinic.stop();

  const errors = clinic.lines.filter((line) => !line.startsWith('{') || /"level":"(error|fatal)"/.test(line));
  const unexplained = errors.filter((line) => !LOST_CONNECTION.test(line));
  const serverErrors = [...statuses].reduce((sum, [status, count]) => sum + (status >= 500 ? count : 0), 0);
  const checks = {
    'it stopped cleanly': exitCode === 0,
    'connections were cut': cuts > 0,
    'it logged no error but lost connections': unexplained.length === 0,
    'each 5xx was a lost connection':
      serverErrors <= errors.filter((line) => LOST_CONNECTION.test(line) && line.includes('A request failed')).length,
    'the heap came back': after.heap <= before.heap * HEAP_ALLOWANCE,
    'the handles came back': after.handles <= before.handles,
    'no connection is borrowed': after.borrowed === 0,
    'no upload is left': after.files === 0,
  };
  console.table({ before, after });
  console.log('Replies by status:', Object.fromEntries(statuses), `Connections cut: ${cuts}`);
  const kinds = new Map(unexplained.map((line) => [line.replace(/\d+/g, '').slice(0, 260), line]));
  for (const line of [...kinds.values()].slice(0, 20)) console.log(line.slice(0, 700));
  for (const [claim, holds] of Object.entries(checks)) console.log(holds ? 'ok    ' : 'FAILED', claim);
  if (Object.values(checks).includes(false)) process.exitCode = 1;
} finally {
  await clinic.stop('SIGKILL');
  link.close();
  await database.drop();
  rmSync(uploads, { recursive: true, force: true });
}
