// The kinds of client that the soak sets on the clinic. Each makes one visit, and gives the statuses that it met.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Visitor } from '../../apps/clinic/test/clinic-process.js';

const YEAR = new Date().getUTCFullYear() + 2;
const JSON_AS_STAFF = { authorization: `Basic ${btoa('staff:staff-demo')}`, 'content-type': 'application/json' };
const PNG = Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), Buffer.alloc(30_000)]);
const OWNER = {
  firstName: 'Ada',
  lastName: 'Zuse',
  address: '1 Loom Street',
  city: 'Fenwick',
  telephone: '01632 960999',
};
const ODD = [
  '',
  ' ',
  '0',
  '-1',
  '1.5',
  '1e99',
  '2147483648',
  '9007199254740993',
  'NaN',
  'abc',
  '\0',
  'a\0b',
  '\ud800',
  '🐾'.repeat(30),
  "'; --",
  '%',
  '<b>',
  '${a}',
  '{0',
  '__proto__',
  'x'.repeat(3000),
  '0000-01-01',
  '9999-12-31',
  '+275760-09-13',
  '2024-02-30',
  'id,sideways',
  'pets',
  'pets.name',
];
const BAD_BODIES = [
  '',
  '{',
  'null',
  '[]',
  '['.repeat(15_000),
  `"${'x'.repeat(1_100_000)}"`,
  '{"__proto__":{"a":1}}',
  '\uFEFF{}',
];
const BAD_PATHS = [
  '/%',
  '/%ff',
  '//owners',
  '/owners/%2e%2e/audit',
  '/owners;a=b',
  '/%00',
  '/clinic.css/x',
  '/OWNERS',
  '/nowhere',
];

export function createClients(origin, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const upTo = (count) => 1 + Math.floor(random() * count);
  const spoil = (fields) => ({ ...fields, [pick(Object.keys(fields))]: pick(ODD) });
  const query = (fields) => new URLSearchParams(fields).toString();
  const slot = () => new Date(Date.UTC(YEAR, 0, upTo(300), 9, pick([0, 30])));
  const send = async (path, init) => (await new Visitor().request(origin + path, init)).status;
  const post = (path, body) => send(path, { method: 'POST', headers: { ...JSON_AS_STAFF, accept: '*/*' }, body });

  async function loggedIn(steps) {
    const visitor = new Visitor();
    const statuses = [(await visitor.logIn(origin, 'admin')).status];
    const note = async (pending) => {
      const reply = await pending;
      statuses.push(reply.status);
      return reply;
    };
    await steps({
      get: (path) => note(visitor.request(origin + path)),
      submit: (path, fields) => note(visitor.submit(origin + path, fields)),
      visitor,
      note,
    });
    return statuses;
  }

  /** Writes the pieces with a pause after each, and then reads the reply or hangs up. */
  async function raw(pieces, { pause = 0, hangUp = false } = {}) {
    const socket = connect(Number(new URL(origin).port), '127.0.0.1').on('error', () => {});
    let reply = '';
    socket.on('data', (chunk) => (reply += chunk));
    const closed = new Promise((resolve) => socket.on('close', resolve));
    await once(socket, 'connect');
    for (const piece of pieces) {
      socket.write(piece);
      await sleep(pause);
    }
    if (hangUp) socket[pick(['destroy', 'resetAndDestroy'])]();
    await closed;
    return reply ? [Number(reply.slice(9, 12))] : [];
  }
  const head = (line, headers = {}) =>
    [
      line,
      ...Object.entries({ host: 'clinic', connection: 'close', ...headers }).map((pair) => pair.join(': ')),
      '',
      '',
    ].join('\r\n');

  return {
    reader: () =>
      Promise.all(
        ['/', '/vets?lang=de', '/clinic.css', '/api/owners', `/api/owners/${upTo(11)}`].map((path) => send(path)),
      ),

    apiWriter: async () => [
      await post('/api/owners', JSON.stringify(OWNER)),
      await post('/api/visits', JSON.stringify({ petId: upTo(13), vetId: upTo(5), startsAt: slot(), reason: 'Soak' })),
    ],

    // It never logs out, and half the time it leaves the booking unfinished.
    booker: () =>
      loggedIn(async ({ get, submit }) => {
        const startsAt = slot().toISOString();
        await submit(`/booking/pets/${upTo(13)}`);
        await submit('/booking/details', { vetId: upTo(5), day: startsAt.slice(0, 10), reason: 'Soak' });
        await submit('/booking/time', { startsAt });
        const { text } = await get('/booking/confirm');
        if (random() < 0.5) await submit('/booking/confirm', { shown: /name="shown" value="([^"]+)"/.exec(text)?.[1] });
        await get('/audit');
      }),

    badApi: async () => [
      await post('/api/owners', pick(BAD_BODIES)),
      await post('/api/owners', JSON.stringify(spoil({ ...OWNER, version: 0 }))),
      await post('/api/visits', JSON.stringify(spoil({ petId: 1, vetId: 1, startsAt: slot(), reason: 'Soak' }))),
      await post(
        '/api/visits',
        JSON.stringify({ petId: Number(pick(ODD)), vetId: 1, startsAt: slot(), reason: 'Soak' }),
      ),
      await send(`/api/owners?${query(spoil({ page: 0, size: 5, sort: 'id', lastName: 'a' }))}`),
      await send(`/api/owners/${query({ '': pick(ODD) }).slice(1)}`),
      await send(`/vets?${query({ lang: pick(ODD) })}`, {
        headers: { cookie: 'vernal.sid=%zz; lang=%', 'accept-language': '*;q=x,,-' },
      }),
      ...(await raw([head(`${pick(['GET', 'POST', 'TRACE'])} ${pick(BAD_PATHS)} HTTP/1.1`)])),
    ],

    badForms: () =>
      loggedIn(async ({ get, submit }) => {
        await submit('/owners/new', spoil(OWNER));
        await submit('/owners/11/edit', spoil({ ...OWNER, version: 0 }));
        await submit('/owners/11/pets/13/edit', spoil({ name: 'Praline', kind: 'other', birthDate: '2024-04-04' }));
        await submit('/booking/pets/1');
        await submit('/booking/details', spoil({ vetId: 1, day: `${YEAR}-03-03`, reason: 'Soak' }));
        await submit('/booking/time', { startsAt: pick(ODD) });
        await get('/booking/confirm');
        await submit('/vets', { name: '', specialties: pick(ODD) });
        await get(`/audit?${query(spoil({ page: 0, size: 5, sort: 'id' }))}`);
      }),

    uploader: () =>
      loggedIn(async ({ get, visitor, note }) => {
        const path = '/owners/2/pets/3/edit';
        const body = new FormData();
        const token = /name="_csrf" value="([^"]+)"/.exec((await get(path)).text)?.[1];
        for (const pair of Object.entries({ _csrf: token, name: 'Sixten', kind: 'dog', birthDate: '2016-11-30' }))
          body.append(...pair);
        body.append('photo', new Blob([PNG]), 'photo.png');
        await note(visitor.request(origin + path, { method: 'POST', body }));
        await get('/pets/3/photo');

        const headers = {
          cookie: visitor.cookie,
          'content-type': 'multipart/form-data; boundary=b',
          'content-length': 900_000,
        };
        const part = '--b\r\ncontent-disposition: form-data; name="photo"; filename="photo.png"\r\n\r\n';
        await raw([head(`POST ${path} HTTP/1.1`, headers), part, PNG, PNG], { pause: 20, hangUp: true });
      }),

    slowClient: async () => {
      const body = JSON.stringify(OWNER);
      const request = head('POST /api/owners HTTP/1.1', { ...JSON_AS_STAFF, 'content-length': body.length }) + body;
      const pieces = request.match(/[^]{1,40}/g);
      return random() < 0.5
        ? raw(pieces, { pause: 100 })
        : raw(pieces.slice(0, upTo(pieces.length)), { pause: 100, hangUp: true });
    },

    impatient: () => raw([head('GET /api/owners HTTP/1.1')], { hangUp: true }),
  };
}
