import { createSecretKey } from 'node:crypto';
import { JwtService } from '@nestjs/jwt';
import { createJwtDecoder } from '@vernal/security';

/** More than the decoder remembers, so that each has been forgotten when its turn comes again. */
const TOKENS = 30_000;

export default function setUp({ name, jwt: { secret, issuer, audience } }) {
  const nest = new JwtService({
    secret: createSecretKey(Buffer.from(secret)),
    signOptions: { issuer, audience, expiresIn: '1h' },
    verifyOptions: { issuer, audience, algorithms: ['HS256'] },
  });
  const vernal = createJwtDecoder({ secret, issuer, audience });
  const tokens = Array.from({ length: TOKENS }, (_, index) => nest.sign({ sub: `user${index}`, scope: 'orders' }));
  let next = 0;
  const take = () => tokens[next++ % TOKENS];
  return { run: name === 'nest' ? () => nest.verify(take()).sub : async () => (await vernal.decode(take())).subject };
}
