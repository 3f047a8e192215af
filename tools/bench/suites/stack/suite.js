import { randomBytes } from 'node:crypto';
import { createDataSource, JdbcTemplate } from '@vernal/jdbc';
import { createJwtEncoder } from '@vernal/security';
import { createTestDatabase } from '../../../testing/databases.js';
import { project, server } from '../../harness/index.js';

const ORDER = { productId: 7, quantity: 3, note: 'Leave at the door' };

async function createTables(url) {
  const dataSource = createDataSource(url);
  const jdbc = new JdbcTemplate(dataSource);
  await jdbc.execute('create table products (id serial primary key, name text not null, cents integer not null)');
  await jdbc.execute(`create table purchases (id serial primary key, customer text not null,
    product_id integer not null, quantity integer not null, cents integer not null, note text not null)`);
  await jdbc.update(`insert into products select n, 'Product ' || n, n * 100 from generate_series(1, 1000) n`);
  await dataSource.close();
}

/** Each contender has tables of its own, and a pool of ten connections. */
function contender(name, build, env, work) {
  return {
    async start(options) {
      const app = project(`stack-${name}`, { from: new URL(name, import.meta.url), ...build });
      const { url, drop } = await createTestDatabase('postgres');
      try {
        await createTables(url);
        const settings = { ...env, VERNAL_DATASOURCE_URL: url, VERNAL_DATASOURCE_MAXIMUM_POOL_SIZE: '10' };
        const running = await server({ cwd: app.cwd, file: app.dist('main.js'), env: settings, ...work }).start(
          options,
        );
        return { ...running, stop: () => running.stop().finally(drop) };
      } catch (error) {
        await drop();
        throw error;
      }
    },
  };
}

export default async function suite() {
  const jwt = { secret: randomBytes(32).toString('hex'), issuer: 'https://shop.example', audience: 'shop' };
  const env = {
    VERNAL_SECURITY_JWT_SECRET: jwt.secret,
    VERNAL_SECURITY_JWT_ISSUER: jwt.issuer,
    VERNAL_SECURITY_JWT_AUDIENCE: jwt.audience,
  };
  const post = async (order, signer = jwt) => ({
    method: 'POST',
    path: '/purchases',
    headers: {
      'content-type': 'application/json',
      authorization: `Bearer ${await createJwtEncoder(signer).encode({ sub: 'ada' })}`,
    },
    body: JSON.stringify(order),
  });
  const work = {
    request: await post(ORDER),
    refusals: [
      { ...(await post(ORDER, { ...jwt, secret: randomBytes(32).toString('hex') })), status: 401 },
      { ...(await post({ ...ORDER, quantity: 0 })), status: 400 },
      { ...(await post({ ...ORDER, productId: 5000 })), status: 404 },
    ],
  };
  const dependencies = ['web', 'jdbc', 'security'].map((concern) => `@vernal/starter-${concern}`);
  return [
    {
      title: 'A JWT, a validated body, and two queries in a transaction, on PostgreSQL',
      skip: process.env.TEST_POSTGRES_URL ? undefined : 'TEST_POSTGRES_URL is not set',
      contenders: {
        vernal: contender('vernal', { dependencies }, env, work),
        'nest-fastify-typeorm': contender('nest', { compiler: 'tsc' }, env, work),
      },
      targets: [
        { to: 'nest-fastify-typeorm', rateAtLeast: 1.5 },
        { to: 'nest-fastify-typeorm', metric: 'wall' },
      ],
    },
  ];
}
