import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { createDataSource, JdbcTemplate } from '@vernal/jdbc';
import { eventually, RedisServer } from '../../../packages/starter-redis/src/connection/redis-server.fixture.js';
import { createTestDatabase } from '../../../tools/testing/databases.js';
import { startClinic, Visitor } from './clinic-process.js';

const YEAR = new Date().getUTCFullYear() + 2;
const hasServers = process.env.TEST_POSTGRES_URL && process.env.TEST_REDIS_URL;

(hasServers ? describe : describe.skip)('three clinic processes on one PostgreSQL and one Redis', () => {
  const redis = new RedisServer();
  const clinics = [];
  let database, dataSource, jdbc;

  beforeAll(async () => {
    database = await createTestDatabase('postgres');
    await redis.start();
    const properties = {
      'vernal.datasource.url': database.url,
      'vernal.redis.url': redis.url(),
      'clinic.reminder-cron': '* * * * * *',
      'logging.level.ReminderJob': 'debug',
    };
    const starts = await Promise.allSettled([1, 2, 3].map(async () => clinics.push(await startClinic(properties))));
    for (const { reason } of starts) if (reason) throw reason;
    dataSource = createDataSource(database.url);
    jdbc = new JdbcTemplate(dataSource);
  }, 120_000);

  afterAll(async () => {
    await Promise.all(clinics.map((clinic) => clinic.stop()));
    await dataSource?.close();
    await redis.remove();
    await database.drop();
  });

  const logged = (text: string) => clinics.flatMap(({ lines }) => lines.filter((line) => line.includes(text)));
  const status = async (url: string) => (await new Visitor().request(url, { headers: { accept: '*/*' } })).status;

  test('migrations run once', async () => {
    expect(logged('Applied the migration')).toHaveLength(2);
    expect(await jdbc.queryForValue('select count(*) from owners')).toBe(11);
  });

  test('each scheduled run happens on one process', async () => {
    const runs = () => logged('Looking for reminders').length;
    const [before, began] = [runs(), Date.now()];
    await eventually(() => expect(runs() - before).toBeGreaterThanOrEqual(6));
    // One run is due each second. One more may have been under way when the count began.
    expect(runs() - before).toBeLessThanOrEqual(Math.ceil((Date.now() - began) / 1000) + 1);
  });

  test('a login and a half-finished booking carry over from one process to another', async () => {
    const [a, b, c] = clinics.map(({ url }) => url);
    const staff = new Visitor();
    await staff.logIn(a, 'staff');
    await staff.submit(`${b}/booking/pets/1`);
    await staff.submit(`${c}/booking/details`, { vetId: 5, day: `${YEAR}-01-02`, reason: 'Sore paw' });
    await staff.submit(`${a}/booking/time`, { startsAt: `${YEAR}-01-02T09:00:00Z` });
    const { text } = await staff.request(`${b}/booking/confirm`);
    expect(text).toMatch(/Biscuit[^]*Rowan Hale[^]*Sore paw/);
    const shown = /name="shown" value="([^"]+)"/.exec(text)[1];
    expect((await staff.submit(`${c}/booking/confirm`, { shown })).location).toBe('/owners/1');
    expect((await staff.request(`${a}/owners/1`)).text).toMatch(/The visit is booked[^]*Sore paw/);
  });

  const vetPages = () => Promise.all(clinics.map(async ({ url }) => (await new Visitor().request(`${url}/vets`)).text));
  const everywhere = (text: string) => clinics.map(() => expect.stringContaining(text));

  test('an eviction on one is seen by all', async () => {
    await vetPages();
    await jdbc.update("update vets set name = 'Mei Renamed' where id = 4");
    expect(await vetPages()).toEqual(everywhere('Mei Tanaka'));
    const admin = new Visitor();
    await admin.logIn(clinics[0].url, 'admin');
    await admin.submit(`${clinics[0].url}/vets`, { name: 'Kit Marlow' });
    expect(await vetPages()).toEqual(everywhere('Mei Renamed'));
  });

  test('while Redis is down, caches are passed by, sessions get 503 and readiness says so; then all recover', async () => {
    const staff = new Visitor();
    await staff.logIn(clinics[0].url, 'staff');
    await redis.kill();
    await jdbc.update("update vets set name = 'Mei Uncached' where id = 4");
    expect(await vetPages()).toEqual(everywhere('Mei Uncached'));
    for (const { url } of clinics) {
      expect((await staff.request(`${url}/owners`, { signal: AbortSignal.timeout(5000) })).status).toBe(503);
      expect(await status(`${url}/actuator/health/readiness`)).toBe(503);
      expect(await status(`${url}/actuator/health/liveness`)).toBe(200);
    }

    await redis.start();
    for (const { url } of clinics) {
      await eventually(async () => expect(await status(`${url}/actuator/health/readiness`)).toBe(200));
      expect((await staff.request(`${url}/owners`)).status).toBe(200);
    }
    const cached = await vetPages();
    await jdbc.update("update vets set name = 'Mei Again' where id = 4");
    expect(await vetPages()).toEqual(cached);
  });

  test('after kill -9 of one under load, every acknowledged booking exists, and none is half written', async () => {
    const acknowledged: number[] = [];
    const headers = { authorization: `Basic ${btoa('staff:staff-demo')}`, 'content-type': 'application/json' };
    let day = 0;
    let lost = 0;
    let killed: Promise<unknown> | undefined;
    const work = async ({ url }) => {
      while (acknowledged.length < 150) {
        const visit = { petId: 2, vetId: 1, startsAt: new Date(Date.UTC(YEAR, 0, ++day, 9)), reason: 'Load' };
        const reply = await fetch(`${url}/api/visits`, { method: 'POST', headers, body: JSON.stringify(visit) })
          .then(async (response) => ({ status: response.status, body: await response.json() }))
          .catch(() => undefined);
        if (!reply) return void lost++;
        expect(reply.status).toBe(201);
        if (acknowledged.push(reply.body.id) >= 60) killed ??= clinics[0].stop('SIGKILL');
      }
    };
    await Promise.all(clinics.flatMap((clinic) => [1, 2, 3, 4].map(() => work(clinic))));
    await killed;

    expect(lost).toBe(4);
    const rows = await jdbc.query(
      "select v.id, r.id as reminder from visits v left join reminders r on r.visit_id = v.id where v.reason = 'Load'",
    );
    expect(rows.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
    expect(rows.filter(({ reminder }) => reminder === null)).toEqual([]);
  });
});
