import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { JdbcTemplate } from '@vernal/jdbc';
import { AccessDeniedError } from '@vernal/security';
import { startTestApplication } from '@vernal/test';
import { bootTest } from '@vernal/test/jest';
import { createTestDatabase, testDialects } from '../../../tools/testing/databases.js';
import { ClinicApplication } from '../src/clinic-application.js';
import { VetService } from '../src/vets/vet-service.js';
import { ReminderJob } from '../src/visits/reminder-job.js';

const home = process.cwd();
beforeAll(() => process.chdir(fileURLToPath(new URL('..', import.meta.url))));
afterAll(() => process.chdir(home));

const QUIET = { 'logging.level.root': 'error', 'clinic.reminder-cron': '-' };
const ADA = {
  firstName: 'Ada',
  lastName: 'Zuse',
  address: '1 Loom Street',
  city: 'Fenwick',
  telephone: '01632 960999',
};
const PNG = Buffer.from('89504e470d0a1a0a00000000', 'hex');
const DAY = `${new Date().getUTCFullYear() + 2}-05-06`;

describe.each(testDialects)('the clinic on %s', (dialect) => {
  let database;
  const app = bootTest(ClinicApplication, async () => {
    database = await createTestDatabase(dialect);
    return { profiles: ['demo'], properties: { ...QUIET, 'vernal.datasource.url': database.url } };
  });
  afterAll(() => database.drop());

  const as = (role: string) => app.mockMvc.withUser({ username: role.toLowerCase(), roles: [role] }).withCsrf();
  const page = async (client, path: string) => (await client.get(path).accept('html').expect(200)).text;
  const submit = (client, path: string, fields = {}) => client.post(path).accept('html').type('form').send(fields);
  const count = (table: string) => app.getBean(JdbcTemplate).queryForValue(`select count(*) from ${table}`);

  async function prepareBooking(petId: number, time: string) {
    const client = as('STAFF').withSession();
    await submit(client, `/booking/pets/${petId}`).expect('Location', '/booking/details');
    await submit(client, '/booking/details', { vetId: 1, day: DAY, reason: 'Limping' }).expect(
      'Location',
      '/booking/time',
    );
    await submit(client, '/booking/time', { startsAt: `${DAY}T${time}:00.000Z` }).expect(
      'Location',
      '/booking/confirm',
    );
    const [, shown] = /name="shown" value="([^"]+)"/.exec(await page(client, '/booking/confirm'));
    return { client, confirm: () => submit(client, '/booking/confirm', { shown }) };
  }

  test('the home page and the vets are public, in English and German, and the owners are not', async () => {
    expect(await page(app.mockMvc, '/')).toContain('Opening hours');
    expect(await page(app.mockMvc, '/vets?lang=de')).toMatch(/Amara Okafor[^]*Chirurgie/);
    expect(await page(app.mockMvc, '/login')).toContain('staff-demo');
    await app.mockMvc.get('/owners').accept('html').expect(302).expect('Location', '/login');
  });

  test('owners are searched and paged, and a wildcard is only text', async () => {
    expect(await page(as('STAFF'), '/owners?lastName=dun')).toMatch(/2 owners[^]*Owen Dunmore[^]*Lucia Dunmore/);
    expect(await page(as('STAFF'), '/owners?lastName=%25')).toContain('No owners');
    expect(await page(as('STAFF'), '/owners?page=1')).toMatch(/Elodie Perrin[^]*Page 2 of 2/);
    await as('STAFF')
      .get('/owners/9999')
      .accept('html')
      .expect(404, /There is no such page/);
  });

  test('a form shows its errors beside the fields, keeps text as text, and refuses a stale edit', async () => {
    const client = as('STAFF').withSession();
    const { text } = await submit(client, '/owners/new', { ...ADA, city: '', telephone: '<b>' }).expect(200);
    expect(text).toMatch(
      /id="city-error">Please fill this in[^]*value="&lt;b&gt;"[^]*id="telephone-error">Use 6 to 20/,
    );

    const { location } = (await submit(client, '/owners/new', { ...ADA, firstName: '<i>Ada', id: 1 }).expect(302))
      .headers;
    expect(location).not.toBe('/owners/1');
    expect(await page(client, location)).toMatch(/has been saved[^]*&lt;i&gt;Ada Zuse/);
    await submit(client, `${location}/edit`, { ...ADA, city: 'Larkfield', version: 0 }).expect(302);
    await submit(client, `${location}/edit`, { ...ADA, version: 0 }).expect(200, /Someone else has changed/);
    expect(await page(client, location)).toContain('Street, Larkfield');
    expect((await submit(client, `${location}/edit`, { ...ADA, version: '' })).status).toBeLessThan(500);
  });

  test("a pet takes a photo that is an image, and stays its owner's", async () => {
    const upload = (path: string, photo: Buffer) =>
      as('STAFF')
        .post(path)
        .accept('html')
        .field({ name: 'Pip', kind: 'bird', birthDate: '2024-02-29', ownerId: 2 })
        .attach('photo', photo, { filename: 'pip.png', contentType: 'image/png' });
    await upload('/owners/3/pets/new', Buffer.from('<script>')).expect(200, /id="photo-error">Choose a PNG/);
    await upload('/owners/3/pets/new', PNG).expect('Location', '/owners/3');
    const pip = (await app.mockMvc.get('/api/owners/3')).body.pets.find(({ name }) => name === 'Pip');
    expect(pip).toMatchObject({ birthDate: '2024-02-29T00:00:00.000Z', hasPhoto: true });

    const another = Buffer.concat([PNG, Buffer.alloc(100_000, 7)]);
    await upload(`/owners/2/pets/${pip.id}/edit`, another).expect(404);
    await upload(`/owners/3/pets/${pip.id}/edit`, another).expect(302);
    const { body } = await as('STAFF').get(`/pets/${pip.id}/photo`).expect('Content-Type', 'image/png');
    expect(body.equals(another)).toBe(true);
  });

  test('of two bookings of one slot only one succeeds, and the other chooses again', async () => {
    const bookings = [await prepareBooking(1, '09:30'), await prepareBooking(2, '09:30')];
    const replies = await Promise.all(bookings.map(({ confirm }) => confirm()));
    const targets = replies.map(({ headers }) => headers.location);
    expect(targets.toSorted()).toEqual(['/booking/time', '/owners/1']);
    const retry = await page(bookings[targets.indexOf('/booking/time')].client, '/booking/time');
    expect(retry).toMatch(/no longer free[^]*T09:00/);
    expect(retry).not.toContain('T09:30');
    expect([await count('visits'), await count('reminders')]).toEqual([5, 1]);
    expect((await page(as('ADMIN'), '/audit')).match(/Booked visit/g)).toHaveLength(1);
  });

  test('a confirmation page that another tab has outdated books nothing', async () => {
    const { client, confirm } = await prepareBooking(1, '14:00');
    await submit(client, '/booking/time', { startsAt: `${DAY}T15:00:00.000Z` });
    await confirm().expect('Location', '/booking/confirm');
    expect(await count('visits')).toBe(5);
  });

  test('a reminder that is due is sent once', async () => {
    await app.getBean(ReminderJob).sendDue();
    expect(await page(as('ADMIN'), '/audit')).not.toContain('Sent the reminder');
    await app.getBean(JdbcTemplate).update('update reminders set due_at = ?', [new Date(Date.now() - 60_000)]);
    await app.getBean(ReminderJob).sendDue();
    await app.getBean(ReminderJob).sendDue();
    expect((await page(as('ADMIN'), '/audit')).match(/The clinic<\/td>\s*<td>Sent the reminder/g)).toHaveLength(1);
  });

  test('the vets are cached until an admin adds one, which staff may not', async () => {
    await page(app.mockMvc, '/vets');
    await app.getBean(JdbcTemplate).update("update vets set name = 'Renamed' where id = 5");
    expect(await page(app.mockMvc, '/vets')).not.toContain('Renamed');
    const vet = { name: 'Kit Marlow', specialties: ['surgery'] };
    await submit(as('STAFF'), '/vets', vet).expect(403);
    await expect(app.runAs({ roles: ['STAFF'] }, () => app.getBean(VetService).add(vet))).rejects.toThrow(
      AccessDeniedError,
    );
    await as('STAFF').get('/audit').expect(403);
    await submit(as('ADMIN'), '/vets', vet).expect(302);
    expect(await page(app.mockMvc, '/vets')).toMatch(/Kit Marlow[^]*Renamed/);
    expect(await page(as('ADMIN'), '/audit')).toMatch(/admin<\/td>\s*<td>Added vet/);
  });

  test('the JSON API lists, gets, creates and books, and describes itself', async () => {
    const post = (path: string, body: object | string) => app.mockMvc.post(path).auth('staff', 'staff-demo').send(body);
    expect((await app.mockMvc.get('/api/owners?size=2').expect(200)).body.content.map(({ id }) => id)).toEqual([1, 2]);
    await app.mockMvc.get('/api/owners/abc').expect(400);
    await app.mockMvc.get('/api/owners/2147483648').expect(404);
    await app.mockMvc.get('/api/owners?lastName=%00').expect(dialect === 'mysql' ? 200 : 400);
    await app.mockMvc.post('/api/owners').send(ADA).expect(401);
    const { body: problem } = await post('/api/owners', { ...ADA, city: 5 }).expect(400);
    expect(problem.errors).toMatchObject([{ field: 'city' }]);
    await post('/api/owners', new URLSearchParams(ADA).toString()).expect(415);
    const { location } = (await post('/api/owners', ADA).expect(201)).headers;
    expect((await app.mockMvc.get(location)).body).toMatchObject({ ...ADA, pets: [] });

    const visit = { petId: 3, vetId: 2, startsAt: `${DAY}T10:00:00Z`, reason: 'Teeth' };
    await post('/api/visits', visit).expect(201);
    await post('/api/visits', visit).expect(409);
    await post('/api/visits', { ...visit, startsAt: `${DAY}T03:00:00Z` }).expect(409);
    await post('/api/visits', { ...visit, petId: 9999 }).expect(404);
    const { paths } = (await app.mockMvc.get('/v3/api-docs').expect(200)).body;
    expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/api/owners', '/api/owners/{id}', '/api/visits']));
  });
});

test('without the demo profile there is no demo login, and the API needs one', async () => {
  const password = 'a long first password';
  const properties = { ...QUIET, 'vernal.datasource.url': 'sqlite::memory:', 'clinic.admin-password': password };
  const app = await startTestApplication(ClinicApplication, { properties });
  try {
    expect((await app.mockMvc.get('/login')).text).not.toContain('demo');
    await app.mockMvc.get('/api/owners').expect(401);
    await app.mockMvc.get('/api/owners').auth('admin', 'admin-demo').expect(401);
    await app.mockMvc.get('/api/owners').auth('admin', password).expect(200);
  } finally {
    await app.close();
  }
});
