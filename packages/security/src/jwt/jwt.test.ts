import { createHmac, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, afterEach, beforeAll, describe, expect, it, jest } from '@jest/globals';
import { createJwtDecoder, createJwtEncoder, type JwtDecoderOptions } from '../index.js';

const secret = 'a secret of at least thirty-two bytes';
const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const pem = (key: KeyObject) => key.export({ type: key.type === 'public' ? 'spki' : 'pkcs8', format: 'pem' }) as string;
const part = (value: unknown) => Buffer.from(JSON.stringify(value)).toString('base64url');
const hmacToken = (key: string, claims: object) => {
  const signed = `${part({ alg: 'HS256' })}.${part(claims)}`;
  return `${signed}.${createHmac('sha256', key).update(signed).digest('base64url')}`;
};
const now = () => Math.floor(Date.now() / 1000);
const refusal = (text: string) => ({ code: 'INVALID_BEARER_TOKEN', message: expect.stringContaining(text) });

afterEach(() => void jest.restoreAllMocks());

describe('JWTs', () => {
  const names = { issuer: 'https://issuer.example', audience: 'shop' };
  const encoder = createJwtEncoder({ secret, ...names });
  const decoder = createJwtDecoder({ secret, ...names });

  it('round-trip, frozen, and without showing the token', async () => {
    const token = await encoder.encode({ sub: 'ada', groups: ['a'] });
    const jwt = await decoder.decode(token);
    expect(jwt).toMatchObject({ subject: 'ada', claims: { aud: 'shop', exp: Number(jwt.claims.iat) + 3600 } });
    expect(jwt.tokenValue).toBe(token);
    expect(JSON.stringify(jwt)).not.toContain(token);
    expect(Object.isFrozen(jwt.claims.groups)).toBe(true);
  });

  it.each([
    ['RS256', rsa],
    ['ES256', ec],
    ['EdDSA', generateKeyPairSync('ed25519')],
  ])('are signed with %s, from PEM text as editors save it', async (alg, keys) => {
    const token = await createJwtEncoder({ privateKey: pem(keys.privateKey) }).encode({ sub: 'ada' });
    const publicKey = `\uFEFF${pem(keys.publicKey).replaceAll('\n', '\r\n  ')}`;
    expect((await createJwtDecoder({ publicKey }).decode(token)).headers.alg).toBe(alg);
  });

  it('are refused with alg none', async () => {
    const token = `${part({ alg: 'none' })}.${part({ sub: 'ada', exp: now() + 60 })}.`;
    await expect(createJwtDecoder({ secret }).decode(token)).rejects.toMatchObject(refusal('algorithm'));
  });

  it('are refused when signed with the public key as an HMAC secret', async () => {
    const publicKey = pem(rsa.publicKey);
    const token = hmacToken(publicKey, { sub: 'ada', exp: now() + 60 });
    await expect(createJwtDecoder({ publicKey }).decode(token)).rejects.toMatchObject(refusal('algorithm'));
  });

  it.each([
    [{ exp: now() - 1 }, 'expired'],
    [{ nbf: now() + 600 }, 'nbf'],
    [{ aud: 'bank' }, 'aud'],
    [{ iss: 'https://other.example' }, 'iss'],
  ])('are refused with the claims %j', async (claims, reason) => {
    await expect(decoder.decode(await encoder.encode(claims))).rejects.toMatchObject(refusal(reason));
  });

  it('are refused with no expiry, with a foreign signature, and when malformed', async () => {
    const lenient = createJwtDecoder({ secret });
    await expect(lenient.decode(hmacToken(secret, { sub: 'ada' }))).rejects.toMatchObject(refusal('exp'));
    await expect(lenient.decode(hmacToken('other', { exp: now() + 60 }))).rejects.toMatchObject(refusal('signature'));
    for (const text of ['', 'a.b.c', '..'])
      await expect(lenient.decode(text)).rejects.toMatchObject(refusal('malformed'));
    await expect(lenient.decode('a'.repeat(20_000))).rejects.toMatchObject(refusal('too long'));
  });

  it('expire even when they were accepted a moment before', async () => {
    const token = await encoder.encode({ exp: now() + 30 });
    await decoder.decode(token);
    jest.useFakeTimers({
      now: Date.now() + 31_000,
      doNotFake: ['nextTick', 'setImmediate', 'setTimeout', 'performance'],
    });
    try {
      await expect(decoder.decode(token)).rejects.toMatchObject(refusal('expired'));
    } finally {
      jest.useRealTimers();
    }
  });

  it.each<[JwtDecoderOptions, string]>([
    [{}, 'exactly one'],
    [{ secret: 'short' }, 'at least 32'],
    [{ secret: pem(rsa.publicKey) }, 'PEM key'],
    [{ secret, audience: '' }, 'empty'],
    [{ publicKey: 'nonsense' }, 'PEM form'],
    [{ publicKey: rsa.publicKey, algorithms: ['RS256', 'HS256'] }, 'do not fit'],
    [{ jwkSetUri: 'file:///keys.json' }, 'HTTP'],
  ])('cannot be set up wrongly (%#)', (options, problem) => {
    expect(() => createJwtDecoder(options)).toThrow(problem);
  });
});

describe('a key set', () => {
  let fetches = 0;
  let base: string;
  const server = createServer((request, response) => {
    fetches++;
    response.writeHead(request.url === '/keys' ? 200 : 500, { connection: 'close' });
    response.end(JSON.stringify({ keys: [{ ...rsa.publicKey.export({ format: 'jwk' }), kid: 'one' }] }));
  });
  const sign = (keyId: string, sub = 'ada') => createJwtEncoder({ privateKey: rsa.privateKey, keyId }).encode({ sub });

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => void server.close());

  it('is fetched once, however many unknown keys are named', async () => {
    const decoder = createJwtDecoder({ jwkSetUri: `${base}/keys` });
    expect((await decoder.decode(await sign('one'))).subject).toBe('ada');
    expect((await decoder.decode(await sign('one', 'bob'))).subject).toBe('bob');
    for (const kid of ['two', 'three'])
      await expect(decoder.decode(await sign(kid))).rejects.toMatchObject(refusal('key'));
    expect(fetches).toBe(1);
  });

  it("that cannot be read is the server's fault, not the token's", async () => {
    await expect(createJwtDecoder({ jwkSetUri: `${base}/broken` }).decode(await sign('one'))).rejects.toMatchObject({
      code: 'AUTHENTICATION_UNAVAILABLE',
    });
  });
});
