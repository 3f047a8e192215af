import { randomBytes } from 'node:crypto';
import { createJwtEncoder } from '@vernal/security';
import { operation, project, server } from '../../harness/index.js';

const here = (path) => new URL(path, import.meta.url);

export default async function suite() {
  const jwt = { secret: randomBytes(32).toString('hex'), issuer: 'https://shop.example', audience: 'shop' };
  const env = Object.fromEntries(
    Object.entries(jwt).map(([name, value]) => [`VERNAL_SECURITY_JWT_${name.toUpperCase()}`, value]),
  );
  const order = async (claims) => ({
    path: '/orders/42',
    headers: {
      authorization: `Bearer ${await createJwtEncoder(jwt).encode({ sub: 'ada', scope: 'profile orders', ...claims })}`,
    },
  });

  const app = project('security-vernal', {
    from: here('vernal'),
    dependencies: ['@vernal/starter-web', '@vernal/starter-security'],
  });
  const nestApp = project('security-nest', { compiler: 'tsc', from: here('nest') });
  const vernal = (name, work) => server({ cwd: app.cwd, file: app.dist(`${name}/main.js`), env, ...work });
  const guarded = {
    request: await order({}),
    refusals: [
      { path: '/orders/42', status: 401 },
      { ...(await order({ aud: 'bank' })), status: 401 },
      { ...(await order({ scope: 'profile' })), status: 403 },
    ],
  };
  return [
    {
      title: 'A permitAll route, with the security headers',
      contenders: {
        vernal: vernal('secured', { request: { path: '/items/42' }, refusals: [{ path: '/admin', status: 401 }] }),
        unsecured: vernal('open', { request: { path: '/items/42' }, refusals: [{ path: '/admin', status: 404 }] }),
      },
      targets: [{ to: 'unsecured', rateAtLeast: 0.7 }],
    },
    {
      title: 'A JWT route with a guard, for a client that keeps its token',
      contenders: {
        vernal: vernal('secured', guarded),
        'nest-fastify': server({ file: nestApp.dist('main.js'), env, ...guarded }),
      },
      targets: [{ to: 'nest-fastify', rateAtLeast: 1.3 }],
    },
    {
      // The route above gains from the decoder's memory of good tokens. This is what a token costs the first time.
      title: 'Checking a JWT that has not been seen before',
      contenders: Object.fromEntries(
        ['vernal', 'nest'].map((name) => [
          name,
          operation({ file: here('new-token.js'), args: { name, jwt }, concurrency: 32 }),
        ]),
      ),
      targets: [{ to: 'nest' }],
    },
  ];
}
